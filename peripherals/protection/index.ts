import type { Trap } from '../../core/bus/bus';
import type { Register } from '../../core/bus/register';
import { SFR_SPACE } from '../../core/bus/register-file';
import type { Needs } from '../services';

type ProtectionNeeds = Needs<'config' | 'bus' | 'registers'>;

const WRITE_ENABLE = { 0: 'writes disabled', 1: 'writes enabled' };

/**
 * Setting and lifting a trap over all of RAM costs about as much as this many trapped writes, so
 * it stays that long, in case firmware sets PRC2 again.
 */
const TRAP_LINGER_WRITES = 2000;

/** The protect register (chapter 10). */
export class Protection {
  private readonly prcr: Register<'PRC0' | 'PRC1' | 'PRC2' | 'PRC3'>;
  private readonly trap: Trap;
  private readonly ramEnd: number;
  private trappedWritesLeft = 0;

  constructor({ block: createBlock, config, bus, registers }: ProtectionNeeds) {
    const block = createBlock('protection', '10');
    this.prcr = block.register({
      name: 'PRCR',
      about: 'Protect register',
      address: 0x0a,
      reset: 0,
      fields: {
        PRC0: { bits: 0, about: 'Guards CM0, CM1, CM2, MCD, PLC0, PLC1', values: WRITE_ENABLE },
        PRC1: { bits: 1, about: 'Guards PM0, PM1, PM2, INVC0, INVC1', values: WRITE_ENABLE },
        PRC2: { bits: 2, about: 'Guards PD9, PS3, for one write', values: WRITE_ENABLE },
        PRC3: { bits: 3, about: 'Guards VCR2, D4INT', values: WRITE_ENABLE },
      },
      onWrite: () => this.awaitNextWrite(),
    });
    this.ramEnd = SFR_SPACE + config.ramBytes;
    this.trap = bus.createTrap({ onWrite: (address, size) => this.trapped(address, size) });
    registers.mayWrite = (register, bit) => this.allows(register, bit);
    block.scope.afterRestore(() => this.awaitNextWrite());
  }

  /** PRC2 lasts until the next write to any address. The external bus reports its own here. */
  noteWrite(): void {
    this.prcr.set('PRC2', 0);
  }

  private allows(register: Register, bit: NonNullable<Register['protect']>): boolean {
    if (this.prcr.is(bit)) return true;
    const when = bit === 'PRC2' ? 'in the write just before' : 'first';
    register.warn(`Write ignored: set ${bit} in PRCR ${when}`, '10');
    return false;
  }

  private awaitNextWrite(): void {
    if (!this.prcr.is('PRC2')) return;
    if (this.trappedWritesLeft === 0) this.trap.cover(0, this.ramEnd);
    this.trappedWritesLeft = TRAP_LINGER_WRITES;
  }

  private trapped(address: number, size: number): void {
    if (address <= this.prcr.address && this.prcr.address < address + size) return;
    this.noteWrite();
    if (--this.trappedWritesLeft === 0) this.trap.uncover(0, this.ramEnd);
  }
}

export function createProtection(needs: ProtectionNeeds): Protection {
  return new Protection(needs);
}

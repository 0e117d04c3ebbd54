import type { Register } from '../../core/bus/register';
import type { RegisterWrite } from '../../core/bus/register-spec';
import type { Block } from '../block';
import type { Needs } from '../services';
import type { Sequencer } from './sequencer';

/** How soon after the 0 a 1 counts as "immediately": enough for unoptimised C, not for a handler. */
const IMMEDIATE_CYCLES = 64;

type GuardedBit = 'FMR01' | 'FMR02' | 'FMR11';

interface ControlEffects {
  /** FMR0 was written. */
  changed(): void;
  /** Whether the CPU's present instruction comes from the flash. */
  runningFromFlash(): boolean;
}

/** FMR0 and FMR1 (25.3.3). */
export class FlashControl {
  private readonly fmr0: Register<
    'FMR00' | 'FMR01' | 'FMR02' | 'FMSTP' | 'FMR05' | 'FMR06' | 'FMR07'
  >;
  private readonly fmr1: Register<'FMR11' | 'FMR16'>;
  /** The CPU cycle at which each bit was written with 0, if that was its register's last write. */
  private readonly zeroedAt: Record<GuardedBit, number | null>;

  constructor(
    private readonly needs: Needs<'cycles' | 'pins'>,
    block: Block,
    sequencer: Sequencer,
    private readonly effects: ControlEffects,
  ) {
    this.zeroedAt = block.state<typeof this.zeroedAt>(
      { FMR01: null, FMR02: null, FMR11: null },
      'zeroed-at',
    );
    const outcome = { 0: 'completed', 1: 'ended in error' };
    this.fmr0 = block.register({
      name: 'FMR0',
      about: 'Flash memory control 0',
      section: '25.3.3',
      address: 0x57,
      reset: 0x01,
      reserved: { mask: 0x10, value: 0 },
      fields: {
        FMR00: { bits: 0, access: 'RO', about: 'RY/BY status', values: { 0: 'busy', 1: 'ready' } },
        FMR01: { bits: 1, about: 'CPU rewrite mode', values: { 0: 'disabled', 1: 'enabled' } },
        FMR02: { bits: 2, about: 'Lock bits', values: { 0: 'enabled', 1: 'disabled' } },
        FMSTP: { bits: 3, about: 'Flash memory stop', values: { 0: 'running', 1: 'stopped' } },
        FMR05: { bits: 5, about: 'Area in boot mode', values: { 0: 'boot ROM', 1: 'user ROM' } },
        FMR06: { bits: 6, access: 'RO', about: 'Program status', values: outcome },
        FMR07: { bits: 7, access: 'RO', about: 'Erase status', values: outcome },
      },
      read: (stored) => {
        const ready = this.fmr0.with('FMR00', !sequencer.busy, stored);
        const programmed = this.fmr0.with('FMR06', sequencer.programError, ready);
        return this.fmr0.with('FMR07', sequencer.eraseError, programmed);
      },
      beforeWrite: (write) => this.filterFmr0(write),
      onWrite: () => {
        if (!this.rewriting) this.fmr1.set('FMR11', 0);
        effects.changed();
      },
    });
    this.fmr1 = block.register({
      name: 'FMR1',
      about: 'Flash memory control 1',
      section: '25.3.3',
      address: 0x55,
      reset: 0x05,
      reserved: { mask: 0xb0, value: 0 },
      fields: {
        FMR11: { bits: 1, about: 'EW mode', values: { 0: 'EW mode 0', 1: 'EW mode 1' } },
        FMR16: { bits: 6, access: 'RO', about: 'Lock bit', values: { 0: 'locked', 1: 'unlocked' } },
      },
      read: (stored) => this.fmr1.with('FMR16', sequencer.readAsUnlocked, stored),
      beforeWrite: ({ value }) => this.guard(this.fmr1, 'FMR11', value, this.rewriting),
    });
  }

  get rewriting(): boolean {
    return this.fmr0.is('FMR01');
  }

  /** EW mode 1, in which the CPU is held while the flash is busy. */
  get holdsCpu(): boolean {
    return this.fmr1.is('FMR11');
  }

  get locksEnabled(): boolean {
    return !this.fmr0.is('FMR02');
  }

  /** FMSTP acts only in CPU rewrite mode. */
  get stopped(): boolean {
    return this.rewriting && this.fmr0.is('FMSTP');
  }

  get userAreaSelected(): boolean {
    return this.fmr0.is('FMR05');
  }

  /** Back to the reset values, with no reset of the chip. */
  clear(): void {
    for (const register of [this.fmr0, this.fmr1]) register.value = register.spec.reset;
    this.effects.changed();
  }

  private filterFmr0({ previous, value }: RegisterWrite): number {
    const { fmr0 } = this;
    const outsideOnly = fmr0.mask('FMSTP') | fmr0.mask('FMR05');
    if ((previous ^ value) & outsideOnly && this.effects.runningFromFlash()) {
      fmr0.warn('FMSTP and FMR05 must be changed by code outside the flash memory');
    }
    const staysInRewriteMode = fmr0.is('FMR01', previous & value);
    if (!staysInRewriteMode && fmr0.is('FMR02', previous)) value = fmr0.with('FMR02', 0, value);
    return this.guard(fmr0, 'FMR02', this.guard(fmr0, 'FMR01', value, true), staysInRewriteMode);
  }

  /** Lets a bit become 1 only straight after a write of 0, both made while `allowed`. */
  private guard<Name extends string>(
    register: Register<Name>,
    bit: Name & GuardedBit,
    value: number,
    allowed: boolean,
  ): number {
    const { tick } = this.needs.cycles;
    const zeroedAt = this.zeroedAt[bit];
    const setting = register.is(bit, value);
    this.zeroedAt[bit] = allowed && !setting ? tick : null;
    if (!setting || register.is(bit)) return value;
    if (!allowed || zeroedAt === null || tick - zeroedAt > IMMEDIATE_CYCLES) {
      const condition = bit === 'FMR01' ? '' : ', with FMR01 at 1';
      register.warn(`${bit} stays 0: it is set by writing 0 and then at once 1${condition}`);
      return register.with(bit, 0, value);
    }
    if (bit !== 'FMR02' && this.needs.pins.pad('NMI').net.level === 0) {
      register.warn(`${bit} must be set while the NMI pin is high`);
    }
    return value;
  }
}

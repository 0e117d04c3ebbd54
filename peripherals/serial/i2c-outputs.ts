import { type Bit, bitOf, type Drive } from '../../core/signal/level';
import type { Alarm } from '../../core/time/alarm';
import type { Circuit } from './circuit';

/** What reaches SCLi and SDAi: two latches, the bits that override them, and the SDA delay. */
export class I2cOutputs {
  /** `SWC` and `SWC9` say that the bit of that name has taken hold of SCL. */
  private readonly state: { scl: Bit; sda: Bit; SWC: boolean; SWC9: boolean };
  private readonly delay: Alarm;

  constructor(private readonly circuit: Circuit) {
    const { block } = circuit;
    this.state = block.state<typeof this.state>(
      { scl: 1, sda: 1, SWC: false, SWC9: false },
      'i2c/outputs',
    );
    this.delay = block.alarm('i2c/sda-delay', () => circuit.txd.set(this.sdaDrive));
  }

  /** The internal SCL of 17.3.4. */
  get scl(): Bit {
    return this.state.scl;
  }

  /** SCL is being kept low until firmware lets go. */
  get holding(): boolean {
    return this.state.SWC || this.state.SWC9 || this.circuit.registers.smr2.is('SWC2');
  }

  setScl(level: Bit): void {
    this.state.scl = level;
    this.updateScl();
  }

  setSda(level: Bit): void {
    this.state.sda = level;
    this.updateSda();
  }

  hold(by: 'SWC' | 'SWC9'): void {
    this.state[by] = true;
    this.updateScl();
  }

  /** SDA goes first, so that one write can both set an ACK and end a wait. */
  configure(): void {
    const { smr2, smr4 } = this.circuit.registers;
    this.state.SWC &&= smr2.is('SWC');
    this.state.SWC9 &&= smr4.is('SWC9');
    this.updateSda();
    this.updateScl();
  }

  stop(): void {
    Object.assign(this.state, { scl: 1, sda: 1, SWC: false, SWC9: false });
    this.delay.cancel();
  }

  updateSda(): void {
    const { txd, countSource, registers } = this.circuit;
    const cycles = registers.smr3.get('DL');
    if (cycles === 0) txd.set(this.sdaDrive);
    else if (!this.delay.armed && txd.drive !== this.sdaDrive) {
      this.delay.afterTicks(countSource, cycles + 1);
    }
  }

  private updateScl(): void {
    const { scl, stxd, settings, index } = this.circuit;
    const drive = settings.drives[this.holding ? 0 : this.state.scl];
    scl.set(drive);
    // Table 17.16 selects SCL2 with the PSL1_1 that Table 24.4 gives to STxD2, so both work.
    if (index === 2) stxd.set(drive);
  }

  private get sdaDrive(): Drive {
    const { smr2, smr4, rb } = this.circuit.registers;
    const { drives } = this.circuit.settings;
    if (smr2.is('SDHI')) return 'z';
    if (smr4.is('STSPSEL')) return drives[this.state.sda];
    if (smr2.is('ALS') && rb.is('ABT')) return 'z';
    return drives[smr4.is('ACKC') ? bitOf(smr4.is('ACKD')) : this.state.sda];
  }
}

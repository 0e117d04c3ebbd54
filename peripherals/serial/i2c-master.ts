import type { Sensor } from '../../core/signal/sensor';
import type { Alarm } from '../../core/time/alarm';
import type { Circuit } from './circuit';
import type { I2cOutputs } from './i2c-outputs';
import type { I2cShifter } from './i2c-shifter';

type Move = 'scl-low' | 'scl-high' | 'sda-low' | 'sda-high' | 'stop-edge' | 'end-of-byte';

const CONDITIONS = ['STAREQ', 'RSTAREQ', 'STPREQ'] as const;
type Job = (typeof CONDITIONS)[number] | 'byte';

/** One move for each half cycle of the transfer clock. */
const MOVES: Readonly<Record<Job, readonly Move[]>> = {
  STAREQ: ['sda-high', 'scl-high', 'sda-low', 'scl-low'],
  RSTAREQ: ['scl-low', 'sda-high', 'scl-high', 'sda-low', 'scl-low'],
  STPREQ: ['scl-low', 'sda-low', 'scl-high', 'stop-edge'],
  byte: [...Array<Move[]>(9).fill(['scl-low', 'scl-high']).flat(), 'end-of-byte'],
};

/** The internal SCL (17.3.4) and the start and stop condition generator (17.3.2). */
export class I2cMaster {
  private readonly state: {
    job: Job | null;
    /** The move that is being made, or comes next. */
    index: number;
    /** That move released a line, and something still holds the line low. */
    waiting: boolean;
  };
  private readonly halfCycle: Alarm;

  constructor(
    private readonly circuit: Circuit,
    private readonly outputs: I2cOutputs,
    private readonly shifter: I2cShifter,
    private readonly lines: { readonly scl: Sensor; readonly sda: Sensor },
  ) {
    const { block } = circuit;
    this.state = block.state<typeof this.state>(
      { job: null, index: 0, waiting: false },
      'i2c/master',
    );
    this.halfCycle = block.alarm('i2c/half-cycle', () => this.move());
  }

  get generatingCondition(): boolean {
    return this.state.job !== null && this.state.job !== 'byte';
  }

  advance(): void {
    const { job } = this.state;
    const { smr4 } = this.circuit.registers;
    if (job !== null && job !== 'byte' && !(smr4.is('STSPSEL') && smr4.is(job))) this.stop();
    this.lineRose();
    if (this.state.job === null && !this.halfCycle.armed && this.nextJob() !== null) {
      this.halfCycle.afterTicks(this.circuit.brg, 1);
    }
  }

  stop(): void {
    Object.assign(this.state, { job: null, index: 0, waiting: false });
    this.halfCycle.cancel();
  }

  /** The high half cycle counts from when the line is really high. */
  lineRose(): void {
    if (!this.state.waiting || this.blocked) return;
    this.state.waiting = false;
    this.circuit.brg.restartPeriod();
    this.complete();
  }

  /** With CSC, another master that pulls SCL low ends our high half cycle too. */
  sclFell(): void {
    const { registers, brg } = this.circuit;
    const clockHigh = this.state.job === 'byte' && this.outputs.scl === 1 && !this.state.waiting;
    if (!clockHigh || !registers.smr2.is('CSC')) return;
    this.halfCycle.cancel();
    brg.restartPeriod();
    this.move();
  }

  private get present(): Move | undefined {
    return this.state.job === null ? undefined : MOVES[this.state.job][this.state.index];
  }

  private get blocked(): boolean {
    const { present } = this;
    if (present === 'stop-edge') return this.lines.sda.level === 0;
    if (present !== 'scl-high') return false;
    const stretched = this.circuit.registers.smr2.is('CSC') && this.lines.scl.level === 0;
    return stretched || this.outputs.holding;
  }

  private nextJob(): Job | null {
    const { smr4 } = this.circuit.registers;
    if (smr4.is('STSPSEL')) return CONDITIONS.find((request) => smr4.is(request)) ?? null;
    return this.shifter.canLoad ? 'byte' : null;
  }

  private move(): void {
    const { state } = this;
    if (state.job === null) {
      state.job = this.nextJob();
      if (state.job === null) return;
      if (state.job === 'byte') this.shifter.load();
    }
    this.drive();
    // What the move did to the bus may have ended the job: a stop condition with SCLHI.
    if (state.job === null) return;
    if (this.blocked) state.waiting = true;
    else this.complete();
  }

  private drive(): void {
    const { outputs, shifter, circuit, present } = this;
    const clockFalls =
      present === 'scl-low' || (present === 'end-of-byte' && circuit.registers.smr3.is('CKPH'));
    if (clockFalls) {
      outputs.setScl(0);
      if (this.state.job === 'byte') shifter.clockFell();
      else circuit.farSda.set('z');
    } else if (present === 'scl-high') outputs.setScl(1);
    else if (present !== 'end-of-byte') outputs.setSda(present === 'sda-low' ? 0 : 1);
  }

  private complete(): void {
    const { state, circuit } = this;
    const { job } = state;
    if (job === null) return;
    if (job === 'byte' && this.present === 'scl-high') this.shifter.clockRose(this.lines.sda.level);
    if (++state.index < MOVES[job].length) return this.halfCycle.afterTicks(circuit.brg, 1);
    this.stop();
    if (job === 'byte') return this.move();
    circuit.registers.smr4.set(job, 0);
    circuit.conflictLine.request();
    this.advance();
  }
}

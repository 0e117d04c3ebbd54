import type { Driver } from '../../core/signal/driver';
import type { Bit } from '../../core/signal/level';
import type { Clock } from '../../core/time/clock';
import { type Circuit, FAR_MASTER_HZ } from './circuit';
import { bitSequence, CLOCK_PATTERN, type Drives, HALF_CYCLES } from './frame';

/** Half cycles between selecting the slave and the first edge. */
const LEAD = 2;
const PULLS: Drives = ['pull-down', 'pull-up'];
const PULLS_INVERTED: Drives = ['pull-up', 'pull-down'];

/**
 * The master that clocks a queued byte into a synchronous slave. It only pulls CLK and SS, so a
 * real master that drives them has its way.
 */
export class FarClock {
  private readonly halfCycles: Clock;
  private readonly clk: Driver;
  private readonly ss: Driver;

  constructor(circuit: Circuit) {
    this.halfCycles = circuit.block.clock('far-half-cycles');
    this.clk = circuit.farEnd('far-clk', 'CLK');
    this.ss = circuit.farEnd('far-ss', 'SS');
  }

  clockByte(idle: Bit, selects: boolean): void {
    const { halfCycles } = this;
    halfCycles.oscillate(2 * FAR_MASTER_HZ);
    halfCycles.restartPeriod();
    const startTick = halfCycles.ticks;
    const pattern = (CLOCK_PATTERN << LEAD) | ((1 << LEAD) - 1);
    const length = LEAD + HALF_CYCLES;
    this.clk.play(
      halfCycles,
      bitSequence(startTick, 1, pattern, length, idle === 1 ? PULLS : PULLS_INVERTED),
    );
    if (!selects) return;
    this.ss.play(halfCycles, { startTick, offsets: [0, length], drives: ['pull-down', 'z'] });
  }

  release(): void {
    this.clk.set('z');
    this.ss.set('z');
  }
}

import type { Alarm } from '../../core/time/alarm';
import type { Clock } from '../../core/time/clock';
import type { Block } from '../block';

const IDLE_BITS = 11;

/**
 * Counts runs of 11 recessive bits. A node waits for one before it takes part, and for 128 to
 * recover from bus-off.
 */
export class BusWatch {
  private readonly state: { runsLeft: number; sinceTick: number };
  private readonly alarm: Alarm;

  constructor(
    private readonly block: Block,
    private readonly bitClock: Clock,
    private readonly onDone: () => void,
  ) {
    this.state = block.state({ runsLeft: 0, sinceTick: 0 }, 'bus-watch');
    this.alarm = block.alarm('bus-idle', () => this.count(Infinity, false));
  }

  /** False from the very nanosecond of the last bit, whichever chip's events come first in it. */
  get waiting(): boolean {
    const { alarm } = this;
    return this.state.runsLeft > 0 && !(alarm.armed && alarm.dueNs <= this.block.nowNs);
  }

  start(runs: number, busy: boolean): void {
    this.state.runsLeft = runs;
    this.count(0, busy);
  }

  cancel(): void {
    this.state.runsLeft = 0;
    this.alarm.cancel();
  }

  exchangeBegan(): void {
    if (this.waiting) this.count(Math.floor(this.elapsedBits / IDLE_BITS), true);
  }

  /** Every exchange ends in one such run. */
  exchangeEnded(): void {
    if (this.waiting) this.count(this.elapsedBits >= IDLE_BITS ? 1 : 0, false);
  }

  private get elapsedBits(): number {
    return this.bitClock.ticks - this.state.sinceTick;
  }

  private count(runs: number, busy: boolean): void {
    const { state } = this;
    // A node that misses the start of a frame has to see its end too.
    state.runsLeft = Math.max(state.runsLeft - runs, busy ? 1 : 0);
    state.sinceTick = this.bitClock.ticks;
    this.alarm.cancel();
    if (state.runsLeft === 0) this.onDone();
    else if (!busy) this.alarm.afterTicks(this.bitClock, state.runsLeft * IDLE_BITS);
  }
}

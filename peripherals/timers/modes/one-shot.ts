import { bitOf } from '../../../core/signal/level';
import { Mode } from './mode';

/** One-shot timer mode (15.1.3): a pulse of `count` ticks from `tick`, for each trigger. */
export class OneShotMode extends Mode {
  read(): number {
    const { triggered, count, tick } = this.state;
    if (!triggered) return this.counter.reloadValue;
    return Math.min(count, tick + count - this.counter.clock.ticks);
  }

  catchUp(): boolean {
    if (this.counter.clock.ticks < this.nextTick()) return false;
    this.state.triggered = false;
    return true;
  }

  nextTick(): number {
    const { triggered, count, tick } = this.state;
    return triggered ? tick + count : Infinity;
  }

  explain(): string {
    return `one-shot, pulse ${this.formatTicks(this.counter.reloadValue)}`;
  }

  /** Cutting a pulse short requests the interrupt (27.9.2.3). */
  override stop(): boolean {
    this.state.count = this.counter.reloadValue;
    return this.state.triggered;
  }

  /** A trigger during the pulse reloads the counter after one more count (27.9.2.3). */
  override trigger(): boolean {
    const state = this.state;
    const { clock, output, reloadValue } = this.counter;
    if (reloadValue === 0) return false;
    const isHigh = state.triggered && output?.drive === 1;
    state.tick = isHigh ? clock.ticks + 1 : this.firstTickFromNow();
    state.count = reloadValue;
    state.triggered = true;
    output?.play(clock, {
      startTick: state.tick,
      offsets: [0, 0, reloadValue],
      drives: [bitOf(isHigh), 1, 0],
    });
    return false;
  }
}

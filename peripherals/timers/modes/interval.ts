import { bitOf } from '../../../core/signal/level';
import { Mode } from './mode';

/** Timer mode (15.1.1 and 15.2.1): counts down, and reloads and toggles at each underflow. */
export class IntervalMode extends Mode {
  read(): number {
    const { count, tick } = this.state;
    const { clock, reloadValue } = this.counter;
    const sinceUnderflow = clock.ticks - tick - count - 1;
    return sinceUnderflow < 0
      ? -sinceUnderflow - 1
      : reloadValue - (sinceUnderflow % (reloadValue + 1));
  }

  catchUp(): boolean {
    const state = this.state;
    const now = this.counter.clock.ticks;
    const sinceUnderflow = now - state.tick - state.count - 1;
    state.tick = now;
    if (sinceUnderflow < 0) {
      state.count = -sinceUnderflow - 1;
      return false;
    }
    const period = this.counter.reloadValue + 1;
    const further = Math.floor(sinceUnderflow / period);
    state.count = (further + 1) * period - sinceUnderflow - 1;
    if (further % 2 === 0) state.toggle = bitOf(!state.toggle);
    return true;
  }

  nextTick(heeded: boolean): number {
    return heeded ? this.state.tick + this.state.count + 1 : Infinity;
  }

  explain(): string {
    return `timer, period ${this.formatTicks(this.counter.reloadValue + 1)}`;
  }

  override start(): void {
    this.settingsChanged();
  }

  override settingsChanged(): void {
    const { output, clock, reloadValue } = this.counter;
    const { toggle } = this.state;
    output?.play(clock, {
      startTick: this.nextTick(true),
      offsets: [0, 0, reloadValue + 1],
      drives: [toggle, bitOf(!toggle), toggle],
      periodTicks: 2 * (reloadValue + 1),
    });
  }
}

import { bitOf } from '../../../core/signal/level';
import { type Counter, COUNTER_MAX, Mode } from './mode';

export interface EventSettings {
  countsUp(): boolean;
  isFreeRunning(): boolean;
  /** What is counted, in words. */
  describeSource(): string;
}

/** Event counter mode (15.1.2 and 15.2.2). */
export class EventCounterMode extends Mode {
  constructor(
    counter: Counter,
    private readonly settings: EventSettings,
  ) {
    super(counter);
  }

  read(): number {
    return this.state.count;
  }

  catchUp(): boolean {
    return false;
  }

  nextTick(): number {
    return Infinity;
  }

  explain(): string {
    const ending = this.settings.isFreeRunning() ? 'free running' : 'reloading';
    return `counts ${this.settings.describeSource()}, ${ending}`;
  }

  override trigger(): boolean {
    return this.step(this.settings.countsUp());
  }

  /** Counts once, and returns whether that was an overflow or an underflow. */
  step(up: boolean): boolean {
    const { state, counter } = this;
    const next = state.count + (up ? 1 : -1);
    state.count = next & COUNTER_MAX;
    if (state.count === next) return false;
    if (!this.settings.isFreeRunning()) state.count = counter.reloadValue;
    state.toggle = bitOf(!state.toggle);
    counter.output?.set(state.toggle);
    return true;
  }
}

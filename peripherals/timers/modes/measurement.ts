import { type Counter, COUNTER_MAX, Mode } from './mode';

export interface MeasurementSettings {
  /** Takes the count at a valid edge into the reload register. */
  transfer(count: number): void;
  overflowed(): void;
  /** What is measured, in words. */
  describeQuantity(): string;
}

/** Pulse period and pulse width measurement (15.2.3): counts up, and restarts at each valid edge. */
export class MeasurementMode extends Mode {
  constructor(
    counter: Counter,
    private readonly settings: MeasurementSettings,
  ) {
    super(counter);
  }

  read(): number {
    return this.counter.reloadValue;
  }

  catchUp(): boolean {
    const state = this.state;
    const now = this.counter.clock.ticks;
    const count = state.count + now - state.tick;
    state.tick = now;
    state.count = count & COUNTER_MAX;
    if (count <= COUNTER_MAX) return false;
    this.settings.overflowed();
    return true;
  }

  nextTick(): number {
    return this.state.tick + COUNTER_MAX + 1 - this.state.count;
  }

  explain(): string {
    const result = this.formatTicks(this.counter.reloadValue);
    return `measures ${this.settings.describeQuantity()}, last ${result}`;
  }

  /** The manual leaves the count at the start indeterminate. */
  override start(): void {
    this.state.count = 0;
  }

  /** The first edge requests no interrupt (27.9.3.2). */
  override trigger(): boolean {
    const state = this.state;
    const isComplete = state.triggered;
    this.settings.transfer(state.count);
    state.count = 0;
    state.triggered = true;
    return isComplete;
  }
}

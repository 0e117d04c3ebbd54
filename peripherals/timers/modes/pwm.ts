import { type Counter, COUNTER_MAX, Mode } from './mode';

const STEPS_8_BIT = 0xff;

export interface PwmSettings {
  is8Bit(): boolean;
  waitsForTrigger(): boolean;
}

/** PWM mode (15.1.4). The cycle that began at `tick` is high for its first `count` ticks. */
export class PwmMode extends Mode {
  constructor(
    counter: Counter,
    private readonly settings: PwmSettings,
  ) {
    super(counter);
  }

  /** The manual leaves this indeterminate. */
  read(): number {
    return this.counter.reloadValue;
  }

  catchUp(): boolean {
    const state = this.state;
    if (!state.triggered) return false;
    const now = this.counter.clock.ticks;
    const fell = this.nextFallTick() <= now;
    const cycles = Math.floor((now - state.tick) / state.periodTicks);
    if (cycles > 0) {
      state.tick += cycles * state.periodTicks;
      if (this.reloadPending()) this.beginCycle();
    }
    state.toggle = now < state.tick + state.count ? 1 : 0;
    return fell;
  }

  nextTick(heeded: boolean): number {
    const { triggered, tick, periodTicks } = this.state;
    if (!triggered) return Infinity;
    if (this.reloadPending()) return Math.min(this.nextFallTick(), tick + periodTicks);
    return heeded ? this.nextFallTick() : Infinity;
  }

  explain(): string {
    const [high, period] = [this.highTicks(), this.periodTicks()];
    const duty = Number(((100 * high) / period).toFixed(2));
    const bits = this.settings.is8Bit() ? 8 : 16;
    return `${bits}-bit PWM, period ${this.formatTicks(period)}, ${duty}% high`;
  }

  /** Whether the setting is the one above the permitted range, which never goes low. */
  isAlwaysHigh(): boolean {
    return this.highTicks() === this.periodTicks();
  }

  override start(): void {
    if (!this.settings.waitsForTrigger()) this.trigger();
  }

  /** Stopping while the output is high requests the interrupt (27.9.2.4). */
  override stop(): boolean {
    this.state.count = this.counter.reloadValue;
    return this.counter.output?.drive === 1;
  }

  override settingsChanged(): void {
    if (this.state.triggered) this.play();
  }

  override trigger(): boolean {
    const state = this.state;
    if (state.triggered) return false;
    state.triggered = true;
    state.tick = this.firstTickFromNow();
    this.beginCycle();
    return false;
  }

  private highTicks(): number {
    const value = this.counter.reloadValue;
    return this.settings.is8Bit() ? (value >> 8) * ((value & 0xff) + 1) : value;
  }

  private periodTicks(): number {
    const prescale = (this.counter.reloadValue & 0xff) + 1;
    return this.settings.is8Bit() ? STEPS_8_BIT * prescale : COUNTER_MAX;
  }

  private reloadPending(): boolean {
    return this.state.count !== this.highTicks() || this.state.periodTicks !== this.periodTicks();
  }

  private nextFallTick(): number {
    const { tick, count, periodTicks, toggle } = this.state;
    if (count === 0 || count === periodTicks) return Infinity;
    return tick + count + (toggle ? 0 : periodTicks);
  }

  private beginCycle(): void {
    this.state.count = this.highTicks();
    this.state.periodTicks = this.periodTicks();
    this.state.toggle = 1;
    this.play();
  }

  /** With a new setting waiting, only this cycle is played: the next may have no pulse at all. */
  private play(): void {
    const { tick, count, periodTicks } = this.state;
    this.counter.output?.play(this.counter.clock, {
      startTick: tick,
      offsets: [0, 0, count % periodTicks],
      drives: [0, 1, count === periodTicks ? 1 : 0],
      periodTicks: this.reloadPending() ? undefined : periodTicks,
    });
  }
}

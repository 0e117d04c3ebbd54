import { formatDuration } from '../../../core/format';
import type { Driver } from '../../../core/signal/driver';
import type { Bit } from '../../../core/signal/level';
import type { Clock } from '../../../core/time/clock';
import { NS_PER_SECOND } from '../../../core/time/units';

export const COUNTER_MAX = 0xffff;

export function formatTicks(ticks: number, hz: number): string {
  return hz > 0
    ? formatDuration((ticks * NS_PER_SECOND) / hz)
    : `${ticks} counts of a stopped clock`;
}

/** The modes of a timer take turns with one set of flip-flops, as they do in the chip. */
export interface CounterState {
  started: boolean;
  /** The counter at `tick`. One-shot and PWM modes keep the width of their pulse here. */
  count: number;
  tick: number;
  /** The toggle flip-flop at `tick`. In PWM mode, 1 until the pulse of this cycle has ended. */
  toggle: Bit;
  /** Whether the trigger, the Z phase or the first edge to be measured has come. */
  triggered: boolean;
  /** The length of the PWM cycle that began at `tick`. */
  periodTicks: number;
}

/** A timer, as its modes see it. */
export interface Counter {
  readonly state: CounterState;
  /** Ticks with the count source, but only while the timer counts. */
  readonly clock: Clock;
  readonly output: Driver | undefined;
  readonly reloadValue: number;
  readonly nowNs: number;
  /** The frequency of the selected count source. */
  readonly sourceHz: number;
}

/** One way of counting. The timer has caught up before it calls anything that changes state. */
export abstract class Mode {
  protected readonly state: CounterState;

  constructor(protected readonly counter: Counter) {
    this.state = counter.state;
  }

  /** What the timer register reads while the timer is started. */
  abstract read(): number;

  /** Brings the state up to now, and returns whether an interrupt fell due on the way. */
  abstract catchUp(): boolean;

  /** When to catch up next, or Infinity. Events that repeat may be skipped unless `heeded`. */
  abstract nextTick(heeded: boolean): number;

  abstract explain(): string;

  start(): void {}

  /** Returns whether stopping requests an interrupt. */
  stop(): boolean {
    return false;
  }

  /** The reload register or a mode bit changed while the timer is started. */
  settingsChanged(): void {}

  /** The selected event came, from a pin or another timer. Returns as `catchUp` does. */
  trigger(): boolean {
    return false;
  }

  /** The output is in step with the count source, so a trigger waits for its next edge (27.9.2.3). */
  protected firstTickFromNow(): number {
    const { clock, nowNs } = this.counter;
    const tick = clock.ticks;
    return clock.timeOfTick(tick) === nowNs ? tick : tick + 1;
  }

  protected formatTicks(ticks: number): string {
    return formatTicks(ticks, this.counter.sourceHz);
  }
}

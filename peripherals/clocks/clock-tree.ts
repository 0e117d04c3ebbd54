import type { Scope } from '../../core/state/scope';
import { Clock } from '../../core/time/clock';

/** The clocks that other blocks use, by the manual's names. The clock block decides what drives each. */
export interface ClockTree {
  /** The main oscillator, on XIN. */
  readonly main: Clock;
  /** The on-chip oscillator. */
  readonly onChip: Clock;
  /** The CPU and bus clock. */
  readonly bclk: Clock;
  readonly f1: Clock;
  readonly f8: Clock;
  readonly f32: Clock;
  readonly f2n: Clock;
  readonly fAD: Clock;
  readonly fC32: Clock;
  /** What PM25 selects for the CAN module. */
  readonly can: Clock;
}

export function createClockTree(scope: Scope): ClockTree {
  const clock = (name: keyof ClockTree): Clock => new Clock(scope, name);
  return {
    main: clock('main'),
    onChip: clock('onChip'),
    bclk: clock('bclk'),
    f1: clock('f1'),
    f8: clock('f8'),
    f32: clock('f32'),
    f2n: clock('f2n'),
    fAD: clock('fAD'),
    fC32: clock('fC32'),
    can: clock('can'),
  };
}

import { z } from 'zod';
import { formatDuration, formatFrequency } from '../../../core/format';
import type { Level } from '../../../core/signal/level';
import { NS_PER_SECOND } from '../../../core/time/units';
import { bit, duration, frequency, percentage, pin, within } from '../fields';
import { describeRange, isIn, rangeOf } from '../range';
import {
  type Action,
  defineStep,
  describeLimit,
  findPin,
  type StepContext,
  type StepTypes,
  whileWatching,
} from './step';

const TOLERANCE = 0.01;

const formatDuty = (part: number): string => `${Number((100 * part).toFixed(2))}%`;

interface Meter<T> {
  readonly expected: string;
  /** Gives a measurement at the edge that completes one. */
  edge(level: Level, timeNs: number): T | undefined;
  fits(measured: T): boolean;
  show(measured: T): string;
}

/** The first measurement decides; with `within`, any in that time will do. */
function measure<T>(
  args: { pin: string; within?: number },
  context: StepContext,
  meter: Meter<T>,
): Action {
  const { net } = findPin(context, args.pin);
  const { timeline } = context;
  let latest: T | undefined;
  let verdict: boolean | undefined;
  let edges = 0;

  function hear(level: Level): void {
    if (verdict !== undefined) return;
    edges++;
    const measured = meter.edge(level, timeline.nowNs);
    if (measured === undefined) return;
    latest = measured;
    const fits = meter.fits(measured);
    if (!fits && args.within !== undefined) return;
    verdict = fits;
    timeline.wake();
  }

  return {
    expected: `${meter.expected} on ${args.pin}${describeLimit(args.within)}`,
    run: () => {
      whileWatching(net.watch(hear), () =>
        timeline.until(() => verdict !== undefined, args.within),
      );
      return verdict === true;
    },
    actual: () =>
      latest === undefined
        ? `too few edges to measure (${edges}); the pin is at ${net.level}`
        : meter.show(latest),
  };
}

export const WAVEFORM_STEPS: StepTypes = {
  'expect-pulse': defineStep(
    'Measures the next whole pulse',
    z.strictObject({ pin, level: bit.optional(), width: rangeOf(duration, TOLERANCE), within }),
    (args, context) => {
      const { level: active = 1, width } = args;
      const kind = active ? 'a high pulse of' : 'a low pulse of';
      let startNs: number | undefined;
      return measure(args, context, {
        expected: `${kind} ${describeRange(width, formatDuration)}`,
        edge: (level, timeNs) => {
          const widthNs = startNs === undefined ? undefined : timeNs - startNs;
          startNs = level === active ? timeNs : undefined;
          return widthNs;
        },
        fits: (widthNs) => isIn(width, widthNs),
        show: (widthNs) => `${kind} ${formatDuration(widthNs)}`,
      });
    },
  ),

  'expect-frequency': defineStep(
    'Measures the frequency and the duty cycle from the next rising edge',
    z
      .strictObject({
        pin,
        frequency: rangeOf(frequency, TOLERANCE).optional(),
        duty: rangeOf(percentage, TOLERANCE).optional(),
        periods: z.int().min(1).optional().describe('How many to average over; 1 by default'),
        within,
      })
      .refine((args) => args.frequency ?? args.duty, 'give frequency, duty or both'),
    (args, context) => {
      const { frequency: hzRange, duty: dutyRange, periods = 1 } = args;
      let gate: { startNs: number; periods: number; highNs: number } | undefined;
      let roseNs: number | undefined;
      const wanted = [
        hzRange && describeRange(hzRange, formatFrequency),
        dutyRange && `a duty of ${describeRange(dutyRange, formatDuty)}`,
      ];
      return measure(args, context, {
        expected: wanted.filter(Boolean).join(' with '),
        edge: (level, timeNs) => {
          if (gate && roseNs !== undefined) gate.highNs += timeNs - roseNs;
          roseNs = level === 1 ? timeNs : undefined;
          if (level !== 1 || (gate && ++gate.periods < periods)) return undefined;
          const closed = gate;
          gate = { startNs: timeNs, periods: 0, highNs: 0 };
          if (!closed || timeNs === closed.startNs) return undefined;
          const spanNs = timeNs - closed.startNs;
          return { hz: (periods * NS_PER_SECOND) / spanNs, duty: closed.highNs / spanNs };
        },
        fits: ({ hz, duty }) =>
          (!hzRange || isIn(hzRange, hz)) && (!dutyRange || isIn(dutyRange, duty)),
        show: ({ hz, duty }) => `${formatFrequency(hz)} with a duty of ${formatDuty(duty)}`,
      });
    },
  ),
};

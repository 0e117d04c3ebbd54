import { z } from 'zod';
import { clockSignal } from '../../../peripherals/pins/signals';
import { voltage } from '../../files/quantities';
import { bit, duration, frequency, level, percentage, pin } from '../fields';
import { describeRange, isIn, rangeOf } from '../range';
import { expectState, TIMING_KEYS } from './state';
import { defineStep, findPin, type StepTypes } from './step';

const VOLTAGE_TOLERANCE = 0.01;

const formatVolts = (volts: number): string => `${Number(volts.toFixed(4))} V`;

export const PIN_STEPS: StepTypes = {
  'set-pin': defineStep(
    'Drives a pin; z lets go',
    z.strictObject({ pin, level }),
    (args, context) => {
      const { name } = findPin(context, args.pin);
      return { run: () => context.chip.pins.set(name, args.level) };
    },
  ),

  'pulse-pin': defineStep(
    'Drives a pin to a level for a time, and then to the other level',
    z.strictObject({ pin, level: bit, width: duration }),
    (args, context) => {
      const { name } = findPin(context, args.pin);
      const { chip, timeline } = context;
      return {
        run: () => {
          chip.pins.set(name, args.level);
          timeline.pass(args.width);
          chip.pins.set(name, args.level ? 0 : 1);
        },
      };
    },
  ),

  'set-clock': defineStep(
    'Plays a square wave onto a pin, until the pin is set',
    z.strictObject({
      pin,
      frequency,
      duty: percentage.optional(),
      count: z.int().min(1).max(1e9).optional().describe('Of periods; endless by default'),
    }),
    (args, context) => {
      const { name } = findPin(context, args.pin);
      return {
        run: () => context.chip.pins.play(name, clockSignal(args.frequency, args.duty, args.count)),
      };
    },
  ),

  'expect-pin': defineStep(
    'Checks the level of a pin',
    z.strictObject({ pin, level, ...TIMING_KEYS }),
    (args, context) => {
      const { net } = findPin(context, args.pin);
      const show = (found: typeof args.level): string =>
        `${args.pin} ${found === 'z' ? 'floating' : `at ${found}`}`;
      return expectState(context.timeline, args, {
        expected: show(args.level),
        read: () => net.level,
        fits: (found) => found === args.level,
        show,
        watch: (changed) => net.watch(changed),
      });
    },
  ),

  'set-analog': defineStep(
    'Puts a voltage on a pin',
    z.strictObject({ pin, volts: voltage }),
    (args, context) => {
      const { name } = findPin(context, args.pin);
      return { run: () => context.chip.pins.setVolts(name, args.volts) };
    },
  ),

  'expect-analog': defineStep(
    'Checks the voltage of a pin',
    z.strictObject({ pin, volts: rangeOf(voltage, VOLTAGE_TOLERANCE), ...TIMING_KEYS }),
    (args, context) => {
      const { net, analog } = findPin(context, args.pin);
      return expectState(context.timeline, args, {
        expected: `${args.pin} to be ${describeRange(args.volts, formatVolts)}`,
        read: () => analog.volts,
        fits: (volts) => isIn(args.volts, volts),
        show: (volts) => `${args.pin} is ${formatVolts(volts)}`,
        watch: (changed) => {
          // A pin with no voltage set follows its digital level.
          const stops = [analog.observed.watch(changed), net.watch(changed)];
          return () => stops.forEach((stop) => stop());
        },
      });
    },
  ),
};

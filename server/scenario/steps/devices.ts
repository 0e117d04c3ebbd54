import { z } from 'zod';
import { UserError } from '../../../core/user-error';
import type { Device } from '../../../peripherals/devices';
import { duration, oneOf, orShort, percentage, text } from '../fields';
import { quote } from '../wording';
import { expectState, TIMING_KEYS } from './state';
import { defineStep, type StepContext, type StepTypes } from './step';

const device = z.string().describe('Its name in the board file');

function findDevice(context: StepContext, name: string, type: string): Device {
  return context.at('device', () => {
    const found = context.session.board.find(name);
    if (found.type === type) return found;
    throw new UserError(`${name} has the type ${found.type}, and this step needs ${type}`);
  });
}

export const DEVICE_STEPS: StepTypes = {
  press: defineStep(
    'Presses a button, for a time or until release',
    orShort('device', z.strictObject({ device, for: duration.optional() })),
    (args, context) => {
      const button = findDevice(context, args.device, 'button');
      return {
        run: () => {
          button.act({ action: 'press' });
          if (args.for === undefined) return;
          context.timeline.pass(args.for);
          button.act({ action: 'release' });
        },
      };
    },
  ),

  release: defineStep(
    'Releases a button',
    orShort('device', z.strictObject({ device })),
    (args, context) => {
      const button = findDevice(context, args.device, 'button');
      return { run: () => button.act({ action: 'release' }) };
    },
  ),

  turn: defineStep(
    'Turns a potentiometer to a position, or starts turning an encoder by some steps',
    z
      .strictObject({ device, to: percentage.optional(), by: z.int().optional() })
      .refine(...oneOf('to', 'by')),
    ({ device: name, to, by }, context) => {
      const [type, action] = to === undefined ? ['encoder', 'turn'] : ['potentiometer', 'set'];
      const knob = findDevice(context, name, type);
      return { run: () => knob.act({ action, value: to ?? by }) };
    },
  ),

  'expect-led': defineStep(
    'Checks an LED',
    z.strictObject({ device, lit: z.boolean(), ...TIMING_KEYS }),
    (args, context) => {
      const led = findDevice(context, args.device, 'led');
      const show = (lit: boolean): string => `${args.device} ${lit ? 'lit' : 'dark'}`;
      return expectState(context.timeline, args, {
        expected: show(args.lit),
        read: () => led.view().on === true,
        fits: (lit) => lit === args.lit,
        show,
        watch: (changed) => led.changed.watch(changed),
      });
    },
  ),

  'expect-display': defineStep(
    'Checks that a display shows a text',
    z.strictObject({
      device,
      text,
      row: z.int().min(0).max(3).optional().describe('From 0; any row by default'),
      ...TIMING_KEYS,
    }),
    (args, context) => {
      const display = findDevice(context, args.device, 'hd44780');
      const wanted = context.textOf('text', args.text);
      const { row } = args;
      return expectState(context.timeline, args, {
        expected: `${quote(wanted)} on ${args.device}${row === undefined ? '' : `, row ${row}`}`,
        read: () => {
          const { on, lines } = display.view();
          return on ? (lines as readonly string[]) : [];
        },
        fits: (lines) => lines.some((line, i) => i === (row ?? i) && line.includes(wanted)),
        show: (lines) => lines.map(quote).join(', ') || 'the display is off',
        watch: (changed) => display.changed.watch(changed),
      });
    },
  ),
};

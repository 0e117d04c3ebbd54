import { z } from 'zod';
import { CAN_ERROR_KINDS } from '../../../peripherals/can';
import { LIMITS } from '../limits';
import {
  at,
  byte,
  data,
  level,
  method,
  noParams,
  nothing,
  ns,
  pin,
  port,
  repeat,
  uart,
  volts,
} from './values';

const hz = z.number().min(0.001).max(100e6);

const canFrame = z.strictObject({
  id: z.int().min(0),
  data: z.array(byte).max(8).default([]),
  extended: z.boolean().optional(),
  remote: z.boolean().optional(),
  dlc: z.int().min(0).max(15).optional().describe('The length that a remote frame asks for'),
});

/** The methods that drive and read the chip's pins and buses. */
export const SIGNAL_METHODS = {
  'pin.set': method(
    'Drives a pin, or with "z" lets go of it',
    z.strictObject({ pin, level, at }),
    nothing,
  ),
  'pin.get': method(
    'The level of a pin; "z" if nothing drives or pulls it',
    z.strictObject({ pin }),
    z.object({ level }),
  ),
  'pin.list': method(
    'Every port pin, with its level and what the chip is using it for',
    noParams,
    z.object({
      pins: z.array(
        z.object({
          pin: z.string(),
          level,
          direction: z.enum(['in', 'out']),
          function: z.string().optional(),
          pullUp: z.boolean(),
          driven: z.boolean().describe('Whether something outside drives it'),
          label: z.string().optional(),
        }),
      ),
    }),
  ),
  'pin.clock': method(
    'Plays a square wave onto a pin, high part first, until the pin is set or `count` periods are over',
    z.strictObject({
      pin,
      hz,
      duty: z.number().gt(0).lt(1).optional().describe('The part that is high; 0.5 by default'),
      count: z.int().min(1).optional(),
      at,
    }),
    nothing,
  ),
  'pin.pulses': method(
    'Plays levels onto a pin, each for its time. The last one stays',
    z.strictObject({
      pin,
      steps: z
        .array(z.strictObject({ level, ns: ns.min(1) }))
        .min(1)
        .max(LIMITS.signalSteps),
      repeat,
      at,
    }),
    nothing,
  ),
  'port.set': method(
    'Drives the pins of a port that `mask` selects, or with "z" lets go of them',
    z.strictObject({ port, value: z.union([byte, z.literal('z')]), mask: byte.optional(), at }),
    nothing,
  ),
  'port.get': method(
    'The levels of a port, and a mask of its floating pins',
    z.strictObject({ port }),
    z.object({ value: byte, floating: byte }),
  ),
  'analog.set': method(
    'Puts a voltage on a pin, or with null lets go of it',
    z.strictObject({ pin, volts: volts.nullable(), at }),
    z.object({ volts }),
  ),
  'analog.get': method('The voltage on a pin', z.strictObject({ pin }), z.object({ volts })),
  'analog.wave': method(
    'Plays a periodic voltage onto a pin, until the pin is set',
    z.strictObject({
      pin,
      shape: z.enum(['sine', 'triangle', 'sawtooth', 'square']),
      hz,
      low: volts.default(0),
      high: volts.default(5),
      samples: z
        .int()
        .min(2)
        .max(LIMITS.signalSteps)
        .optional()
        .describe('In a period; 64 by default'),
      at,
    }),
    nothing,
  ),
  'analog.samples': method(
    'Plays voltages onto a pin, `hz` of them a second. The last one stays',
    z.strictObject({ pin, volts: z.array(volts).min(1).max(LIMITS.signalSteps), hz, repeat, at }),
    nothing,
  ),
  'uart.write': method(
    "Sends bytes to a serial channel, at the channel's own rate and format",
    z.strictObject({ uart, data, at }),
    nothing,
  ),
  'console.write': method(
    'Types into the console, as stdin does',
    z.strictObject({ data }),
    nothing,
  ),
  'can.send': method(
    'Sends a frame from another node on the bus',
    canFrame.extend({ at }),
    nothing,
  ),
  'can.injectErrors': method(
    'Destroys the next `count` frames on the bus',
    z.strictObject({
      count: z.int().min(0).max(1e6),
      kind: z.enum(CAN_ERROR_KINDS).optional(),
      at,
    }),
    nothing,
  ),
  'can.acknowledge': method(
    'Whether the other nodes acknowledge frames',
    z.strictObject({ on: z.boolean(), at }),
    nothing,
  ),
  'crystal.set': method(
    'Stops or restarts the main crystal',
    z.strictObject({ running: z.boolean(), at }),
    nothing,
  ),
};

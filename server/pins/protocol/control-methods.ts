import { z } from 'zod';
import { LIMITS } from '../limits';
import {
  address,
  data,
  level,
  method,
  name,
  noParams,
  nothing,
  ns,
  pin,
  time,
  uart,
} from './values';

export const PROTOCOL_VERSION = 1;

const speed = z.enum(['realtime', 'max']);
const topics = z.array(name).max(LIMITS.topics);

const status = z.object({ time, running: z.boolean() });

const stop = z.object({
  reason: z.enum([
    'time',
    'condition',
    'paused',
    'breakpoint',
    'watchpoint',
    'step',
    'history-start',
    'caught',
    'exit',
  ]),
  address: z.int().optional(),
  message: z.string().optional(),
  status: z.int().optional(),
});

const register = z.object({
  name: z.string(),
  address: z.int(),
  size: z.int(),
  block: z.string(),
  about: z.string(),
  fields: z.array(
    z.object({
      name: z.string(),
      lsb: z.int(),
      width: z.int(),
      about: z.string().optional(),
      values: z.record(z.string(), z.string()).optional(),
    }),
  ),
});

/** The methods that run the chip and look inside it. */
export const CONTROL_METHODS = {
  hello: method(
    'What this server is',
    z.object({}),
    z.object({
      protocol: z.literal(PROTOCOL_VERSION),
      chip: z.string(),
      pins: z.array(z.string()),
      functions: z
        .record(z.string(), z.string())
        .describe('The pin that each function name stands for'),
      xtalHz: z.number(),
      firmware: z.string().optional(),
      version: z.string(),
    }),
  ),
  subscribe: method(
    'Adds topics to those whose events this client is sent',
    z.strictObject({ topics }),
    nothing,
  ),
  unsubscribe: method(
    'Ends the given topics, or all',
    z.strictObject({ topics: topics.optional() }),
    nothing,
  ),

  'sim.status': method('The time, and whether the chip runs', noParams, status),
  'sim.pause': method('Pauses the chip', noParams, status),
  'sim.resume': method('Lets the chip run freely', noParams, status),
  'sim.reset': method('Pulses RESET. The chip keeps running if it was', noParams, status),
  'sim.runFor': method(
    'Runs for that long, then pauses. Answers after all events up to then',
    z.strictObject({ ns }),
    stop.extend({ time }),
  ),
  'sim.runUntil': method(
    'Runs until one condition is met (a pin, a text or an address), or for `timeoutNs`, then pauses',
    z
      .strictObject({
        pin: pin.optional(),
        level: level.optional().describe('With `pin`. Without it, any change'),
        text: z.string().min(1).max(4096).optional(),
        uart: uart.optional().describe('With `text`. Without it, the console'),
        address: address.optional(),
        timeoutNs: ns.optional(),
      })
      .refine(
        ({ pin, text, address }) =>
          [pin, text, address].filter((key) => key !== undefined).length === 1,
        'give exactly one of pin, text and address',
      ),
    stop.extend({ time }),
  ),
  'sim.speed': method(
    'Sets the pacing, or without `speed` tells it',
    z.strictObject({ speed: speed.optional() }),
    z.object({ speed }),
  ),
  'sim.recent': method(
    'What a client that came late has missed: the end of the console output, and the last warnings',
    noParams,
    z.object({ console: data, warnings: z.array(z.string()) }),
  ),
  'cpu.get': method(
    'Where the CPU is, and its clock',
    noParams,
    z.object({
      pc: z.int(),
      symbol: z.string().optional(),
      hz: z.number(),
      waiting: z.boolean(),
      debugger: z.boolean(),
    }),
  ),

  'memory.read': method(
    'Reads with no side effects',
    z.strictObject({ address, length: z.int().min(0).max(LIMITS.dataBytes) }),
    z.object({ data }),
  ),
  'memory.write': method(
    'Writes as a debugger does',
    z.strictObject({ address, data, at: time.optional() }),
    nothing,
  ),
  'register.list': method(
    'Every special function register and its fields',
    noParams,
    z.object({ registers: z.array(register) }),
  ),
  'register.get': method(
    'Reads registers by name, with no side effects',
    z.strictObject({ names: z.array(name).max(1000) }),
    z.object({
      registers: z.array(
        z.object({
          name: z.string(),
          value: z.int(),
          fields: z.record(z.string(), z.int()),
          meaning: z.string().optional(),
        }),
      ),
    }),
  ),
};

import { z } from 'zod';
import { durationNs, frequencyHz } from '../files/quantities';
import { SCENARIO_LIMITS } from './limits';

/** Schemas for the values that several steps take. */

const MOST_BYTES = 0x1_0000;
const FASTEST_HZ = 100e6;

/** Marks, in the JSON Schema, an object that may be written as the value of this one key. */
export const SHORT_KEY = 'x-short-key';

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * Lets `expect-serial: ready` stand for `expect-serial: {text: ready}`. A union would do the same,
 * but could not say which key of the long form is wrong.
 */
export function orShort<S extends z.ZodType>(key: string, long: S): z.ZodType<z.output<S>> {
  const lengthen = (given: unknown): unknown =>
    isMapping(given) || given === undefined ? given : given === null ? {} : { [key]: given };
  return z.preprocess(lengthen, long).meta({ [SHORT_KEY]: key });
}

/** The arguments of `refine` for an object that needs exactly one of these keys. */
export function oneOf(...keys: string[]): [(value: object) => boolean, string] {
  return [
    (value) => keys.filter((key) => key in value).length === 1,
    `give one of ${keys.join(', ')}`,
  ];
}

/** Has a missing key reported as that, and any other misfit as `message`. */
function orElse(message: string): { error: (issue: { input?: unknown }) => string } {
  return { error: ({ input }) => (input === undefined ? 'this key is missing' : message) };
}

export const duration = durationNs.refine(
  (ns) => ns <= SCENARIO_LIMITS.longestNs,
  'the longest time is 24h',
);
export const frequency = frequencyHz.refine((hz) => hz <= FASTEST_HZ, 'the limit is 100MHz');
export const within = duration.optional().describe('How long it may take');

export const pin = z
  .string()
  .min(1)
  .describe('By port, such as P8_2, by function, such as INT0, or by label');

const BIT_NAMES = { 0: 0, 1: 1, low: 0, high: 1 } as const;
const LEVEL_NAMES = { ...BIT_NAMES, z: 'z' } as const;

function named<T>(names: Readonly<Record<string, T>>, message: string): z.ZodType<T> {
  const spellings = new Set(Object.keys(names).flatMap((name) => [name, name.toUpperCase()]));
  return z
    .literal([0, 1, ...spellings], orElse(message))
    .transform((name) => names[String(name).toLowerCase()]);
}

export const bit = named(BIT_NAMES, 'expected 0, 1, low or high');
export const level = named(LEVEL_NAMES, 'expected 0, 1, low, high or z');

/** As a part of 1. */
export const percentage = z
  .string(orElse('expected a percentage, such as 5%'))
  .regex(/^(100|\d\d?(\.\d+)?) ?%$/, 'expected a percentage from 0% to 100%')
  .transform((given) => parseFloat(given) / 100);

const words = z
  .string()
  .min(1, 'the text is empty')
  .refine(
    (given) => !given.includes('\uFFFD'),
    'the text is in an unknown encoding; save the file as UTF-8',
  );

/** YAML reads some words as numbers or booleans; `StepContext.textOf` has them as written. */
export const text = z.union(
  [words, z.number(), z.boolean()],
  orElse('expected a text; put it in quotes if it has a colon or brackets'),
);

export const byte = z.int().min(0).max(0xff);
export const bytes = z.array(byte).min(1).max(MOST_BYTES);

export const uart = z
  .union(
    [z.int().min(0).max(4), z.string().regex(/^([Uu][Aa][Rr][Tt])?[0-4]$/, 'expected 0 to 4')],
    orElse('expected 0 to 4'),
  )
  .transform((given) => Number(String(given).at(-1)));

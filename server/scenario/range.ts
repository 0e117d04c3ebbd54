import { z } from 'zod';
import { orShort, percentage } from './fields';

/** The values that a measurement may have, both ends included. */
export interface Range {
  readonly min: number;
  readonly max: number;
}

export type Format = (value: number) => string;

const ORDERED = [({ min, max }: Range): boolean => min <= max, 'min is above max'] as const;

/** `{min, max}`, of which one may be left out. */
export function boundsOf(quantity: z.ZodType<number>): z.ZodType<Range> {
  return z
    .strictObject({ min: quantity.optional(), max: quantity.optional() })
    .refine((given) => Object.keys(given).length > 0, 'give min, max or both')
    .transform(({ min = -Infinity, max = Infinity }) => ({ min, max }))
    .refine(...ORDERED);
}

/** A value, `{value, tolerance}` or `{min, max}`. */
export function rangeOf(quantity: z.ZodType<number>, usualTolerance: number): z.ZodType<Range> {
  const optional = quantity.optional();
  const long = z
    .strictObject({
      value: optional,
      tolerance: percentage.optional(),
      min: optional,
      max: optional,
    })
    .refine((given) => {
      const bounded = 'min' in given || 'max' in given;
      return 'value' in given ? !bounded : bounded && !('tolerance' in given);
    }, 'give a value with or without a tolerance, or else min, max or both')
    .transform(({ value, tolerance = usualTolerance, min = -Infinity, max = Infinity }) => {
      if (value === undefined) return { min, max };
      const margin = Math.abs(value) * tolerance;
      return { min: value - margin, max: value + margin };
    })
    .refine(...ORDERED);
  return orShort('value', long);
}

export function isIn({ min, max }: Range, value: number): boolean {
  return value >= min && value <= max;
}

export function describeRange({ min, max }: Range, format: Format): string {
  if (min === max) return format(min);
  if (min === -Infinity) return `at most ${format(max)}`;
  return max === Infinity ? `at least ${format(min)}` : `${format(min)} to ${format(max)}`;
}

import { z } from 'zod';
import { UserError } from '../../core/user-error';
import {
  parseAddress,
  parseDurationNs,
  parseFrequencyHz,
  parseSizeBytes,
  parseVolts,
  parseXtalHz,
} from '../values';

/** Schemas for the quantities in board and scenario files. Each gives a plain number. */

type Quantity = z.ZodType<number, string | number>;

function quantity(example: string, parse: (given: string | number) => number): Quantity {
  return z
    .union([z.string(), z.number()], { error: `expected a value such as ${example}` })
    .describe(`Such as ${example}`)
    .transform((given, context) => {
      try {
        return parse(given);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        context.addIssue({ code: 'custom', message: error.message });
        return z.NEVER;
      }
    });
}

export const addressValue = quantity('0x100000', parseAddress);
export const durationNs = quantity('10ms', parseDurationNs);
export const frequencyHz = quantity('20kHz', parseFrequencyHz);
export const sizeBytes = quantity('32K', parseSizeBytes);
export const voltage = quantity('2.5V', parseVolts);
export const xtalHz = quantity('32MHz', parseXtalHz);

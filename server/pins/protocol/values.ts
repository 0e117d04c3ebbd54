import { z } from 'zod';
import { ADDRESS_MASK } from '../../../core/bus/region';
import { END_OF_TIME_NS } from '../../../core/time/scheduler';
import { LIMITS } from '../limits';

/** The pieces that several methods share. */

export const name = z.string().min(1).max(256);
export const pin = name.describe('By port, such as P8_2, or by function, such as INT0');
export const port = z.union([name, z.int().min(0)]).describe('Such as P6');
export const level = z.literal([0, 1, 'z']);
export const volts = z.number().min(-100).max(100);
export const byte = z.int().min(0).max(0xff);
export const uart = z.int().min(0).max(4);
export const ns = z.int().min(0).max(END_OF_TIME_NS);
export const time = ns.describe('Emulated nanoseconds since power-on');
export const at = time.optional().describe('When it takes effect; at once without it');
export const address = z
  .union([z.int().min(0).max(ADDRESS_MASK), name], {
    error: 'expected an address below 0x1000000, or a symbol',
  })
  .describe('An address, or the name of a symbol');
export const data = z
  .string()
  .max(Math.ceil(LIMITS.dataBytes / 3) * 4)
  .regex(/^[A-Za-z0-9+/]*={0,2}$/, 'expected base64')
  .describe('Bytes in base64');
export const repeat = z
  .int()
  .min(0)
  .max(1e9)
  .optional()
  .describe('How many times; 0 is for ever. 1 by default');

export const nothing = z.object({});
export const noParams = z.strictObject({});

export function method<P extends z.ZodType, R extends z.ZodType>(
  about: string,
  params: P,
  result: R,
): { about: string; params: P; result: R } {
  return { about, params, result };
}

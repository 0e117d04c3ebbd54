import { UserError } from '../../core/user-error';
import { Random } from '../../test/core/cpu/random-code';

export { Random };

/** Tries one random input. Returns a word for how it went, to be counted, or throws a fault. */
export type Trial = (random: Random) => string;

export interface Target {
  /** How many cases the quick run in the test suite takes. */
  readonly quickCases: number;
  /** Reads samples and builds what all cases share. */
  prepare(): Trial;
}

export function check(holds: boolean, fault: string): asserts holds {
  if (!holds) throw new Error(fault);
}

/** A `UserError` is the proper answer to bad input. Anything else that is thrown is a fault. */
export function acceptedOrRefused(read: () => unknown): 'accepted' | 'refused' {
  try {
    read();
    return 'accepted';
  } catch (error) {
    if (error instanceof UserError) return 'refused';
    throw error;
  }
}

export function listOf<T>(length: number, make: (index: number) => T): T[] {
  return Array.from({ length }, (_, index) => make(index));
}

export function randomBytes(random: Random, length: number): Buffer {
  return Buffer.from(listOf(length, () => random.value(1)));
}

export function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

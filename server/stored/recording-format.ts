import { createHash } from 'node:crypto';
import type { Image } from '../../core/image/image';
import type { Input } from '../../core/machine/input-log';

/**
 * A recording is lines of JSON, written as the run goes, so that a killed run leaves a usable one.
 * The first line holds a snapshot of the start. Each later one ends in a check of all up to there.
 */
export const FORMAT = 'm32c-gdbserver recording';
export const VERSION = 1;
export const CHECK_DIGITS = 8;

export interface Header {
  readonly format: string;
  readonly version: number;
  /** Tells whether other firmware is given for the replay. */
  readonly firmware?: string;
  readonly start: Uint8Array;
}

/** `keep` follows reverse execution: only that many inputs still lead to what comes next. */
export type Entry = Input | { readonly keep: number } | { readonly endNs: number };

export function chainCheck(previous: string, line: string): string {
  return createHash('sha256').update(previous).update(line).digest('hex').slice(0, CHECK_DIGITS);
}

export function fingerprint(image: Image | undefined): string | undefined {
  const hash = createHash('sha256');
  for (const { address, data } of image?.segments ?? [])
    hash.update(`${address} ${data.length} `).update(data);
  return image && hash.digest('hex');
}

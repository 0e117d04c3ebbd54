/** A checksum shows that a file is as it was written, but not that it was written by this program. */
import { ADDRESS_SPACE } from '../../core/bus/region';
import type { Input } from '../../core/machine/input-log';
import { END_OF_TIME_NS } from '../../core/time/scheduler';
import type { Setup } from '../session/setup';
import { parseXtalHz } from '../values';

function isWholeUpTo(most: number, value: unknown): boolean {
  return Number.isInteger(value) && Number(value) >= 0 && Number(value) <= most;
}

export function isTime(value: unknown): boolean {
  return isWholeUpTo(END_OF_TIME_NS, value);
}

/** Throws for some values that are none. */
export function isInput({ atNs, sentNs, door }: Input): boolean {
  return isTime(atNs) && isTime(sentNs) && typeof door === 'string';
}

/** Throws for some values that are none. */
export function isSetup({ part, xtalHz, ramBytes, externalMemory, board }: Setup): boolean {
  const extents = externalMemory.flatMap(({ start, size }) => [start, size]);
  return (
    typeof part === 'string' &&
    parseXtalHz(xtalHz) === xtalHz &&
    [ramBytes, ...extents].every((value) => isWholeUpTo(ADDRESS_SPACE, value)) &&
    externalMemory.every(({ kind }) => kind === 'ram' || kind === 'rom') &&
    typeof board === 'object'
  );
}

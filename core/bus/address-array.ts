import { ADDRESS_SPACE } from './region';

/** So that an access of four bytes at the last address stays inside. */
const SPARE_BYTES = 4;
/** From this size up, glibc always maps fresh pages, and never clears a used block by touching it. */
const BUFFER_BYTES = 2 * ADDRESS_SPACE;

/** Those of one chip. */
let sharedArraysLeft = 4;

/**
 * A zeroed byte for every address. The host commits only the pages that are touched. V8 answers an
 * ordinary buffer of this size with a garbage collection, which start-up cannot afford. It does not
 * count shared ones at all, so they would pile up if every chip had them.
 */
export function createAddressArray(): Uint8Array {
  const buffer =
    sharedArraysLeft-- > 0 ? new SharedArrayBuffer(BUFFER_BYTES) : new ArrayBuffer(BUFFER_BYTES);
  return new Uint8Array(buffer, 0, ADDRESS_SPACE + SPARE_BYTES);
}

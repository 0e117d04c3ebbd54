import { ADDRESS_SPACE } from './region';

/** So that an access of four bytes at the last address stays inside. */
const SPARE_BYTES = 4;

/**
 * A zeroed byte for every address. The host commits only the pages that are touched. The buffer is
 * of the shared kind only because V8 answers an ordinary one of this size with a garbage collection.
 */
export function createAddressArray(): Uint8Array {
  return new Uint8Array(new SharedArrayBuffer(ADDRESS_SPACE + SPARE_BYTES));
}

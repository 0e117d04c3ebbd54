import { ADDRESS_SPACE, type AddressRange } from '../../core/bus/region';
import type { Part } from '../parts';

/** What one erase command clears, and one lock bit guards. */
export interface FlashBlock extends AddressRange {
  /** As in the manual: `0` to `12`, or `A`. */
  readonly name: string;
}

const KB = 1024;
/** Blocks 0 to 5, downwards from the last address. All below them have 64 KB (25.1). */
const SMALL_BLOCKS_KB = [4, 4, 8, 8, 8, 32];

export const BLOCK_A: FlashBlock = { name: 'A', start: 0xf000, end: 0x10000 };

/** Ascending by address; none for a part without flash. */
export function blocksOf({ kind, romBytes }: Part): FlashBlock[] {
  if (kind !== 'flash') return [];
  const blocks: FlashBlock[] = [];
  for (let end = ADDRESS_SPACE; end > ADDRESS_SPACE - romBytes; end = blocks[0].start) {
    const size = (SMALL_BLOCKS_KB.at(blocks.length) ?? 64) * KB;
    blocks.unshift({ name: String(blocks.length), start: end - size, end });
  }
  return [BLOCK_A, ...blocks];
}

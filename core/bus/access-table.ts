import { createAddressArray } from './address-array';
import { ADDRESS_SPACE, type Region } from './region';

/** The byte may be read from, or written to, `Bus.bytes` with nothing else to do. */
export const DIRECT_READ = 1;
export const DIRECT_WRITE = 2;
const DIRECT = DIRECT_READ | DIRECT_WRITE;

const PAGE_BITS = 12;
const PAGE_SIZE = 1 << PAGE_BITS;

/**
 * One byte of flags for every address: the two direct bits, and a bit for each trap that covers
 * it. One look-up as wide as the access tells the CPU whether it may skip the bus. The host
 * commits only the pages that are touched.
 */
export class AccessTable {
  /** Has a few spare bytes at the end, so that an access that wraps around is never direct. */
  readonly flags = createAddressArray();
  private readonly everTrapped = new Uint8Array(ADDRESS_SPACE >> PAGE_BITS);
  private readonly everDirect = new Uint8Array(ADDRESS_SPACE >> PAGE_BITS);
  private readTraps = 0;
  private writeTraps = 0;
  private nextTrapBit = 4;

  /** `regions` is live, with the one that wins an overlap first. */
  constructor(private readonly regions: readonly Region[]) {}

  allocateTrap(onRead: boolean, onWrite: boolean): number {
    const bit = this.nextTrapBit;
    if (bit > 0x80) throw new Error('The bus has no room for another kind of trap');
    this.nextTrapBit <<= 1;
    if (onRead) this.readTraps |= bit;
    if (onWrite) this.writeTraps |= bit;
    return bit;
  }

  setTrap(bit: number, start: number, end: number): void {
    const keep = ~this.blockedBy(bit);
    const flags = this.flags;
    for (let address = start; address < end; address++)
      flags[address] = (flags[address] & keep) | bit;
    this.everTrapped.fill(1, start >> PAGE_BITS, ((end - 1) >> PAGE_BITS) + 1);
  }

  clearTrap(bit: number, start: number, end: number): void {
    const flags = this.flags;
    for (let address = start; address < end; address++) flags[address] &= ~bit;
    this.refresh(start, end);
  }

  /** Works the direct bits out again from the regions and traps. */
  refresh(start: number, end: number): void {
    while (start < end) {
      let stop = end;
      let direct = 0;
      for (const region of this.regions) {
        if (region.start > start) stop = Math.min(stop, region.start);
        else if (start < region.end) {
          stop = Math.min(stop, region.end);
          direct = directBits(region);
          break;
        }
      }
      this.fill(direct, start, stop);
      start = stop;
    }
  }

  private fill(direct: number, start: number, end: number): void {
    const flags = this.flags;
    while (start < end) {
      const stop = Math.min(end, (start | (PAGE_SIZE - 1)) + 1);
      if (this.everTrapped[start >> PAGE_BITS]) {
        for (let address = start; address < stop; address++) {
          const traps = flags[address] & ~DIRECT;
          flags[address] = traps | (direct & ~this.blockedBy(traps));
        }
      } else if (direct !== 0 || this.everDirect[start >> PAGE_BITS]) {
        flags.fill(direct, start, stop);
        this.everDirect[start >> PAGE_BITS] = 1;
      }
      start = stop;
    }
  }

  private blockedBy(traps: number): number {
    return (
      (traps & this.readTraps ? DIRECT_READ : 0) | (traps & this.writeTraps ? DIRECT_WRITE : 0)
    );
  }
}

function directBits(region: Region): number {
  if (region.kind === 'device' || region.waits) return 0;
  return region.kind === 'ram' ? DIRECT : DIRECT_READ;
}

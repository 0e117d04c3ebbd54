import { createAddressArray } from '../bus/address-array';
import { type Bus, DIRECT_READ, DIRECT_WRITE } from '../bus/bus';
import { ADDRESS_MASK, ADDRESS_SPACE, type AddressRange } from '../bus/region';

export const LONGEST_RUN = 0xff;
const PAGE_BITS = 12;
const PAGE_SIZE = 1 << PAGE_BITS;

/**
 * For each address, how many bytes from there up may be accessed without the bus, so that one
 * look-up clears an access of any size, or a whole stack frame. Pages are worked out on first use
 * and are 0 until then. No run takes in the last address, so a direct access never wraps.
 */
export class DirectRuns {
  readonly readable = createAddressArray();
  /** Runs that may be both read and written. */
  readonly writable = createAddressArray();
  private readonly known = new Uint8Array(ADDRESS_SPACE >> PAGE_BITS);

  constructor(private readonly bus: Bus) {
    bus.accessChanged.watch((range) => this.update(range));
  }

  /** `runs` is `readable` or `writable`. */
  allows(runs: Uint8Array, address: number, length: number): boolean {
    for (const end = address + length; runs[address] < end - address; address += runs[address]) {
      const page = address >> PAGE_BITS;
      if (!this.known[page]) {
        this.known[page] = 1;
        this.measure(page << PAGE_BITS, (page + 1) << PAGE_BITS);
      }
      if (runs[address] === 0) return false;
    }
    return true;
  }

  private update({ start, end }: AddressRange): void {
    const reach = Math.max(0, start - LONGEST_RUN);
    for (let page = reach >> PAGE_BITS; page <= (end - 1) >> PAGE_BITS; page++) {
      if (!this.known[page]) continue;
      const base = page << PAGE_BITS;
      if (start > base || end < base + PAGE_SIZE) {
        this.measure(Math.max(reach, base), Math.min(end, base + PAGE_SIZE));
        continue;
      }
      this.known[page] = 0;
      this.readable.fill(0, base, base + PAGE_SIZE);
      this.writable.fill(0, base, base + PAGE_SIZE);
    }
  }

  private measure(start: number, end: number): void {
    const { readable, writable } = this;
    const reach = Math.min(end + LONGEST_RUN, ADDRESS_MASK);
    const access = this.bus.directAccess(start, Math.max(start, reach));
    let reads = 0;
    let writes = 0;
    for (let at = reach - 1; at >= start; at--) {
      const direct = access[at - start];
      if ((direct & DIRECT_READ) === 0) reads = 0;
      else if (reads < LONGEST_RUN) reads++;
      if ((direct & DIRECT_WRITE) === 0 || reads === 0) writes = 0;
      else if (writes < LONGEST_RUN) writes++;
      if (at >= end) continue;
      readable[at] = reads;
      writable[at] = writes;
    }
  }
}

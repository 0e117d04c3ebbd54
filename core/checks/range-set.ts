import type { AddressRange } from '../bus/region';

/** A set of addresses, as the ascending bounds of its ranges: start, end, start, end and so on. */
export class RangeSet {
  constructor(readonly bounds: number[] = []) {}

  add({ start, end }: AddressRange): void {
    if (start >= end) return;
    const first = this.countUpTo(start - 1);
    const last = this.countUpTo(end);
    const edges = [...(first % 2 === 0 ? [start] : []), ...(last % 2 === 0 ? [end] : [])];
    this.bounds.splice(first, last - first, ...edges);
  }

  /** The parts of a range that are not in the set. */
  *gapsIn({ start, end }: AddressRange): Generator<AddressRange> {
    for (let index = this.countUpTo(start); start < end; index++) {
      const next = Math.min(this.bounds[index] ?? end, end);
      if (index % 2 === 0) yield { start, end: next };
      start = next;
    }
  }

  private countUpTo(address: number): number {
    let low = 0;
    let high = this.bounds.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.bounds[middle] <= address) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

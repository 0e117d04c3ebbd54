import type { Plain } from '../state/plain';

export interface Input {
  readonly atNs: number;
  /** When it was asked for: earlier than `atNs` if it was scheduled ahead. */
  readonly sentNs: number;
  /** The path of the door it came through. */
  readonly door: string;
  readonly payload: Plain;
}

interface Entry {
  readonly input: Input;
  readonly order: number;
  readonly dataBytes: number;
}

const BYTES_PER_ELEMENT = 8;

/** The size of the byte strings and lists in a payload. The rest is small, and goes with the count. */
function dataBytesOf(value: Plain): number {
  if (typeof value !== 'object' || value === null) return 0;
  if (ArrayBuffer.isView(value)) return value.byteLength;
  if (Array.isArray(value)) return value.length * BYTES_PER_ELEMENT;
  let bytes = 0;
  for (const member of Object.values(value)) bytes += dataBytesOf(member);
  return bytes;
}

function compare(a: Entry, b: Entry): number {
  return a.input.atNs - b.input.atNs || a.order - b.order;
}

/** Inputs by time, and then by arrival. A binary heap, since they may be sent in any order. */
export class InputQueue {
  dataBytes = 0;
  private readonly heap: Entry[] = [];
  private arrivals = 0;

  get length(): number {
    return this.heap.length;
  }

  get first(): Input | undefined {
    return this.heap[0]?.input;
  }

  inOrder(): Input[] {
    return this.heap.toSorted(compare).map(({ input }) => input);
  }

  add(input: Input): void {
    const { heap } = this;
    const entry = { input, order: this.arrivals++, dataBytes: dataBytesOf(input.payload) };
    this.dataBytes += entry.dataBytes;
    let index = heap.length;
    while (index > 0) {
      const parent = (index - 1) >> 1;
      if (compare(heap[parent], entry) < 0) break;
      heap[index] = heap[parent];
      index = parent;
    }
    heap[index] = entry;
  }

  /** Of a queue that is not empty. */
  takeFirst(): Input {
    const { heap } = this;
    const [first] = heap;
    const last = heap.pop() as Entry;
    this.dataBytes -= first.dataBytes;
    if (last === first) return first.input;
    let index = 0;
    for (let child = 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && compare(heap[child + 1], heap[child]) < 0) child++;
      if (compare(last, heap[child]) < 0) break;
      heap[index] = heap[child];
      index = child;
    }
    heap[index] = last;
    return first.input;
  }
}

import { ERASED } from '../../core/bus/region';
import { Alarm } from '../../core/time/alarm';
import { BoardDevice, checkRange, type DeviceHost, LONGEST_DELAY_NS } from './device';

export interface MemoryOptions {
  readonly sizeBytes: number;
  /** By default, that of the usual part of this size. */
  readonly pageBytes?: number;
  /** How long a write keeps it busy; 5 ms by default. */
  readonly writeNs?: number;
  /** What it holds from address 0 at the start. The rest is FF. */
  readonly contents?: Uint8Array;
}

type MemoryView = {
  readonly sizeBytes: number;
  readonly busy: boolean;
  /** Write cycles so far. */
  readonly writes: number;
  /** The first bytes of the memory. */
  readonly head: readonly number[];
};

const SMALLEST_BYTES = 128;
const LARGEST_PAGE_BYTES = 256;
const HEAD_BYTES = 64;

/** What serial EEPROMs have in common: pages, a page buffer, an address counter and a write cycle. */
export abstract class MemoryDevice extends BoardDevice<MemoryView> {
  readonly sizeBytes: number;
  private readonly pageBytes: number;
  private readonly writeNs: number;
  /** By number; an erased page may be missing. A page is replaced whole, so saved states share it. */
  private pages: Record<number, Uint8Array> = {};
  private readonly cells: { address: number; buffer: number[] | null; writes: number };
  private readonly writeCycle: Alarm;

  constructor(
    host: DeviceHost,
    type: string,
    name: string,
    options: MemoryOptions & { readonly pageBytes: number },
    largestBytes: number,
  ) {
    super(host, type, name);
    const { sizeBytes, pageBytes, writeNs = 5_000_000, contents = new Uint8Array(0) } = options;
    const largestPage = Math.min(sizeBytes, LARGEST_PAGE_BYTES);
    this.sizeBytes = checkRange(
      `The size of ${name}`,
      sizeBytes,
      SMALLEST_BYTES,
      largestBytes,
      'power of two',
    );
    this.pageBytes = checkRange(
      `The page size of ${name}`,
      pageBytes,
      1,
      largestPage,
      'power of two',
    );
    this.writeNs = checkRange(`The write time of ${name}, in ns,`, writeNs, 0, LONGEST_DELAY_NS);
    checkRange(`The length of the contents of ${name}`, contents.length, 0, sizeBytes);
    for (let start = 0; start < contents.length; start += pageBytes) {
      const page = (this.pages[start / pageBytes] = new Uint8Array(pageBytes).fill(ERASED));
      page.set(contents.subarray(start, start + pageBytes));
    }
    this.scope.customState<Record<number, Uint8Array>>('pages', {
      save: () => ({ ...this.pages }),
      restore: (saved) => (this.pages = { ...saved }),
    });
    this.cells = this.scope.state<typeof this.cells>('cells', {
      address: 0,
      buffer: null,
      writes: 0,
    });
    this.writeCycle = new Alarm(this.scope, 'write-cycle', () => this.announce());
  }

  view(): MemoryView {
    const { sizeBytes, busy } = this;
    return { sizeBytes, busy, writes: this.cells.writes, head: [...this.peek(0, HEAD_BYTES)] };
  }

  /** With no effect on the device. */
  peek(address: number, length: number): Uint8Array {
    return Uint8Array.from({ length }, (_, i) => this.byteAt((address + i) % this.sizeBytes));
  }

  protected get busy(): boolean {
    return this.writeCycle.armed;
  }

  protected get address(): number {
    return this.cells.address;
  }

  protected seek(address: number): void {
    this.cells.address = address % this.sizeBytes;
  }

  /** Reading carries on through the whole memory, and round to its start. */
  protected readNext(): number {
    const byte = this.byteAt(this.address);
    this.seek(this.address + 1);
    return byte;
  }

  /** Writing wraps round within the page. Flash memory can only clear bits. */
  protected bufferNext(byte: number, clearsOnly: boolean = false): void {
    const { cells, pageBytes } = this;
    const offset = cells.address % pageBytes;
    const start = cells.address - offset;
    cells.buffer ??= [...this.peek(start, pageBytes)];
    cells.buffer[offset] = clearsOnly ? byte & this.byteAt(cells.address) : byte;
    cells.address = start + ((offset + 1) % pageBytes);
  }

  /** Writes the page buffer, if it holds anything, or with `allowed` false discards it. */
  protected closeBuffer(allowed: boolean): void {
    const { buffer, address } = this.cells;
    this.cells.buffer = null;
    if (!buffer || !allowed) return;
    this.pages[Math.floor(address / this.pageBytes)] = Uint8Array.from(buffer);
    this.startWriteCycle();
  }

  protected erase(start: number, length: number): void {
    for (let at = start; at < start + length; at += this.pageBytes) {
      delete this.pages[at / this.pageBytes];
    }
    this.startWriteCycle();
  }

  protected startWriteCycle(): void {
    this.cells.writes++;
    this.writeCycle.after(this.writeNs);
    this.announce();
  }

  private byteAt(address: number): number {
    return this.pages[Math.floor(address / this.pageBytes)]?.[address % this.pageBytes] ?? ERASED;
  }
}

/** The page size for `sizeBytes` from a table of the largest size that has each. */
export function usualPageBytes(
  sizeBytes: number,
  table: readonly (readonly [upToBytes: number, pageBytes: number])[],
): number {
  return table.find(([upToBytes]) => sizeBytes <= upToBytes)?.[1] ?? LARGEST_PAGE_BYTES;
}

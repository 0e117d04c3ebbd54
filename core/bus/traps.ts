import { createAddressArray } from './address-array';
import type { AddressRange } from './region';

/** Called after an access that touches a covered byte. */
export type TrapHandler = (address: number, size: number, value: number) => void;

export interface TrapHandlers {
  readonly onRead?: TrapHandler;
  readonly onWrite?: TrapHandler;
}

/** A set of addresses whose accesses someone wants to know of. Not part of the saved state. */
export interface Trap {
  cover(start: number, end: number): void;
  uncover(start: number, end: number): void;
  covers(address: number): boolean;
}

const MOST_TRAPS = 8;

/** A byte for every address, with a bit for each trap that covers it. */
export class Traps {
  /** The bits of the traps that hear of reads, and of writes. */
  readMask = 0;
  writeMask = 0;
  private readonly bits = createAddressArray();
  private readonly list: (TrapHandlers & { readonly bit: number })[] = [];

  constructor(private readonly changed: (range: AddressRange) => void) {}

  create(handlers: TrapHandlers): Trap {
    if (this.list.length === MOST_TRAPS) throw new Error('The bus has no room for another trap');
    const bit = 1 << this.list.length;
    this.list.push({ bit, onRead: handlers.onRead, onWrite: handlers.onWrite });
    if (handlers.onRead) this.readMask |= bit;
    if (handlers.onWrite) this.writeMask |= bit;
    const bits = this.bits;
    return {
      cover: (start, end) => {
        for (let address = start; address < end; address++) bits[address] |= bit;
        this.changed({ start, end });
      },
      uncover: (start, end) => {
        for (let address = start; address < end; address++) bits[address] &= ~bit;
        this.changed({ start, end });
      },
      covers: (address) => (bits[address] & bit) !== 0,
    };
  }

  /** The bits of the traps that cover any byte of an access. */
  over(address: number, size: number): number {
    let covering = 0;
    for (let i = 0; i < size; i++) covering |= this.bits[address + i];
    return covering;
  }

  afterRead(covering: number, address: number, size: number, value: number): void {
    for (const trap of this.list) if (covering & trap.bit) trap.onRead?.(address, size, value);
  }

  afterWrite(covering: number, address: number, size: number, value: number): void {
    for (const trap of this.list) if (covering & trap.bit) trap.onWrite?.(address, size, value);
  }
}

import { formatAddress } from '../format';
import type { Diagnostics } from '../machine/diagnostics';
import { Emitter } from '../signal/outlet';
import type { CycleCounter } from '../time/cycle-counter';
import { AccessTable } from './access-table';
import { createAddressArray } from './address-array';
import { ADDRESS_MASK, type AddressRange, type Region } from './region';

/** The manual does not say what a reserved address reads. */
const OPEN_BUS = 0xff;

/** Called after an access that touches a covered byte. */
export type TrapHandler = (address: number, size: number, value: number) => void;

/** A set of addresses whose accesses someone wants to know of. Not part of the saved state. */
export interface Trap {
  cover(start: number, end: number): void;
  uncover(start: number, end: number): void;
  covers(address: number): boolean;
}

/** The 16 MB address space. Accesses are little-endian, of 1 to 4 bytes, and values unsigned. */
export class Bus {
  /** The content of every RAM and ROM region, at its own address. */
  readonly bytes = createAddressArray();
  /** See `AccessTable`. Where it allows, the CPU uses `bytes` in place of `read` and `write`. */
  readonly flags: Uint8Array;
  /** Wait states run up by accesses. The bus master adds them to its time and clears this. */
  waitCycles = 0;
  /** Who is making the accesses: `cpu`, or a DMA channel for as long as it does. */
  master = 'cpu';
  /** Memory changed by other means than `write`, or the map did: decoded code there is stale. */
  readonly replaced = new Emitter<AddressRange>();
  /** `flags` changed for these addresses. */
  readonly accessChanged = new Emitter<AddressRange>();

  private readonly regionList: Region[] = [];
  private readonly table = new AccessTable(this.regionList);
  private readonly traps: { bit: number; onRead?: TrapHandler; onWrite?: TrapHandler }[] = [];

  constructor(
    private readonly cycles: CycleCounter,
    private readonly diagnostics: Diagnostics,
  ) {
    this.flags = this.table.flags;
  }

  /** Where regions overlap, the first one counts. */
  get regions(): readonly Region[] {
    return this.regionList;
  }

  /**
   * A region with a new name goes over those that are there, or with `beneath` under them. The map
   * is not saved: a block that changes it maps again after a restore.
   */
  map(region: Region, beneath: boolean = false): void {
    const index = this.regionList.findIndex(({ name }) => name === region.name);
    const old: Region | undefined = this.regionList[index];
    if (old === region) return;
    if (old) this.regionList[index] = region;
    else if (beneath) this.regionList.push(region);
    else this.regionList.unshift(region);
    if (old && (old.start !== region.start || old.end !== region.end)) this.remapped(old);
    this.remapped(region);
  }

  unmap(name: string): void {
    const index = this.regionList.findIndex((region) => region.name === name);
    if (index >= 0) this.remapped(this.regionList.splice(index, 1)[0]);
  }

  regionAt(address: number): Region | undefined {
    for (const region of this.regionList) {
      if (address >= region.start && address < region.end) return region;
    }
    return undefined;
  }

  /** There is room for six. */
  createTrap(handlers: { onRead?: TrapHandler; onWrite?: TrapHandler }): Trap {
    const bit = this.table.allocateTrap(Boolean(handlers.onRead), Boolean(handlers.onWrite));
    this.traps.push({ bit, ...handlers });
    return {
      cover: (start, end) => {
        this.table.setTrap(bit, start, end);
        this.accessChanged.emit({ start, end });
      },
      uncover: (start, end) => {
        this.table.clearTrap(bit, start, end);
        this.accessChanged.emit({ start, end });
      },
      covers: (address) => (this.flags[address] & bit) !== 0,
    };
  }

  /** An access by firmware or DMA, with all its effects. */
  read(address: number, size: number): number {
    this.cycles.sync();
    const region = this.regionAt(address);
    if (size > 1 && this.straddles(region, address, size)) {
      const low = this.read(address, 1);
      return low + this.read((address + 1) & ADDRESS_MASK, size - 1) * 0x100;
    }
    let value = 0;
    if (region?.waits) this.waitCycles += region.waits(address, size, false);
    if (region?.kind === 'device') value = region.device.read(address, size);
    else if (region)
      for (let i = size - 1; i >= 0; i--) value = value * 0x100 + this.bytes[address + i];
    else {
      this.reportReserved('Read of', address);
      value = OPEN_BUS;
    }
    const covering = this.flagsOver(address, size);
    for (const trap of this.traps) if (covering & trap.bit) trap.onRead?.(address, size, value);
    return value;
  }

  write(address: number, size: number, value: number): void {
    this.cycles.sync();
    const region = this.regionAt(address);
    if (size > 1 && this.straddles(region, address, size)) {
      this.write(address, 1, value);
      return this.write((address + 1) & ADDRESS_MASK, size - 1, value >>> 8);
    }
    value = (value & (-1 >>> (32 - 8 * size))) >>> 0;
    // Looked up first, so that a trap which this very write sets waits for the next one.
    const covering = this.flagsOver(address, size);
    if (region?.waits) this.waitCycles += region.waits(address, size, true);
    if (!region) this.reportReserved('Write to', address);
    else if (region.kind === 'device') region.device.write(address, size, value);
    else if (region.kind === 'rom') this.reportRomWrite(region, address);
    else for (let i = 0; i < size; i++) this.bytes[address + i] = value >>> (8 * i);
    for (const trap of this.traps) if (covering & trap.bit) trap.onWrite?.(address, size, value);
  }

  /** What `read` would give, with no effects at all: for debuggers and instruction fetch. */
  peek(address: number, size: number = 1): number {
    let value = 0;
    for (let i = size - 1; i >= 0; i--) {
      value = value * 0x100 + this.peekByte((address + i) & ADDRESS_MASK);
    }
    return value;
  }

  peekBytes(address: number, length: number): Uint8Array {
    const data = new Uint8Array(length);
    for (let i = 0; i < length; i++) data[i] = this.peekByte((address + i) & ADDRESS_MASK);
    return data;
  }

  /** Puts bytes straight into memory, ROM included, as a programmer or the flash itself does. */
  store(address: number, data: Uint8Array): void {
    this.bytes.set(data, address);
    this.replaced.emit({ start: address, end: address + data.length });
  }

  private peekByte(address: number): number {
    const region = this.regionAt(address);
    if (!region) return OPEN_BUS;
    return region.kind === 'device' ? region.device.peek(address) : this.bytes[address];
  }

  private straddles(region: Region | undefined, address: number, size: number): boolean {
    return !region || this.regionAt(address + size - 1) !== region;
  }

  private flagsOver(address: number, size: number): number {
    let flags = 0;
    for (let i = 0; i < size; i++) flags |= this.flags[address + i];
    return flags;
  }

  private remapped({ start, end }: AddressRange): void {
    this.table.refresh(start, end);
    this.accessChanged.emit({ start, end });
    this.replaced.emit({ start, end });
  }

  private reportReserved(access: string, address: number): void {
    this.diagnostics.report({
      kind: 'reserved-access',
      message: `${access} ${formatAddress(address)}, where this chip has no memory`,
      section: '3',
      key: `${access} ${address >> 16}`,
    });
  }

  private reportRomWrite(region: Region, address: number): void {
    this.diagnostics.report({
      kind: 'rom-write',
      message: `Write to ${formatAddress(address)} in ${region.name} has no effect`,
      section: '3',
      key: region.name,
    });
  }
}

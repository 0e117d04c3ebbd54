import { formatAddress } from '../format';
import type { Diagnostics } from '../machine/diagnostics';
import { Emitter } from '../signal/outlet';
import type { CycleCounter } from '../time/cycle-counter';
import { createAddressArray } from './address-array';
import {
  ADDRESS_MASK,
  ADDRESS_SPACE,
  type AddressRange,
  type BusDevice,
  type Region,
} from './region';
import { type Trap, type TrapHandlers, Traps } from './traps';

export type { Trap };

/** The manual does not say what a reserved address reads. */
const OPEN_BUS = 0xff;

/** The byte may be read from, or written to, `Bus.bytes` with nothing else to do. */
export const DIRECT_READ = 1;
export const DIRECT_WRITE = 2;

/** What accesses need of a region. Regions have too many shapes to be read quickly themselves. */
class Route {
  readonly start: number;
  readonly end: number;
  readonly waits: Region['waits'];
  readonly device: BusDevice | undefined;

  constructor(readonly region: Region) {
    this.start = region.start;
    this.end = region.end;
    this.waits = region.waits;
    this.device = region.kind === 'device' ? region.device : undefined;
  }
}

/** The 16 MB address space. Accesses are little-endian, of 1 to 4 bytes, and values unsigned. */
export class Bus {
  /** The content of every RAM and ROM region, at its own address. */
  readonly bytes = createAddressArray();
  /** Wait states run up by accesses. The bus master adds them to its time and clears this. */
  waitCycles = 0;
  /** Who is making the accesses: `cpu`, or a DMA channel for as long as it does. */
  master = 'cpu';
  /** Memory changed by other means than `write`, or the map did: decoded code there is stale. */
  readonly replaced = new Emitter<AddressRange>();
  /** `directAccess` changed for these addresses. */
  readonly accessChanged = new Emitter<AddressRange>();
  /** Bytes were put in by `store`. */
  readonly stored = new Emitter<AddressRange>();

  private readonly regionList: Region[] = [];
  private routes: readonly Route[] = [];
  /** The route of the last access, and the addresses around it that no other region covers. */
  private readonly recent = { route: undefined as Route | undefined, start: 0, end: 0 };
  private readonly traps = new Traps((range) => this.accessChanged.emit(range));

  constructor(
    private readonly cycles: CycleCounter,
    private readonly diagnostics: Diagnostics,
  ) {}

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
    return this.routeOver(address, 1)?.region;
  }

  createTrap(handlers: TrapHandlers): Trap {
    return this.traps.create(handlers);
  }

  /** For each address of a range, the accesses that may skip `read` and `write` and use `bytes`. */
  directAccess(start: number, end: number): Uint8Array {
    const direct = new Uint8Array(end - start);
    for (const region of this.regionList.toReversed()) {
      const from = Math.max(region.start - start, 0);
      direct.fill(directAccessIn(region), from, Math.max(region.end - start, 0));
    }
    const { traps } = this;
    for (let i = 0; i < direct.length; i++) {
      const covering = traps.over(start + i, 1);
      if (covering & traps.readMask) direct[i] &= ~DIRECT_READ;
      if (covering & traps.writeMask) direct[i] &= ~DIRECT_WRITE;
    }
    return direct;
  }

  /** An access by firmware or DMA, with all its effects. */
  read(address: number, size: number): number {
    this.cycles.sync();
    const route = this.routeOver(address, size);
    if (!route && size > 1) {
      const low = this.read(address, 1);
      return low + this.read((address + 1) & ADDRESS_MASK, size - 1) * 0x100;
    }
    let value = 0;
    if (route?.waits) this.waitCycles += route.waits(address, size, false);
    if (route?.device) value = route.device.read(address, size);
    else if (route)
      for (let i = size - 1; i >= 0; i--) value = value * 0x100 + this.bytes[address + i];
    else {
      this.reportReserved('Read of', address);
      value = OPEN_BUS;
    }
    const covering = this.traps.over(address, size);
    if (covering !== 0) this.traps.afterRead(covering, address, size, value);
    return value;
  }

  write(address: number, size: number, value: number): void {
    this.cycles.sync();
    const route = this.routeOver(address, size);
    if (!route && size > 1) {
      this.write(address, 1, value);
      return this.write((address + 1) & ADDRESS_MASK, size - 1, value >>> 8);
    }
    value = (value & (-1 >>> (32 - 8 * size))) >>> 0;
    // Looked up first, so that a trap which this very write sets waits for the next one.
    const covering = this.traps.over(address, size);
    if (route?.waits) this.waitCycles += route.waits(address, size, true);
    if (!route) this.reportReserved('Write to', address);
    else if (route.device) route.device.write(address, size, value);
    else if (route.region.kind === 'rom') this.reportRomWrite(route.region, address);
    else for (let i = 0; i < size; i++) this.bytes[address + i] = value >>> (8 * i);
    if (covering !== 0) this.traps.afterWrite(covering, address, size, value);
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
    const range = { start: address, end: address + data.length };
    this.replaced.emit(range);
    this.stored.emit(range);
  }

  private peekByte(address: number): number {
    const region = this.regionAt(address);
    if (!region) return OPEN_BUS;
    return region.kind === 'device' ? region.device.peek(address) : this.bytes[address];
  }

  /** To the region that has every byte of an access, if there is one. */
  private routeOver(address: number, size: number): Route | undefined {
    const { recent } = this;
    const end = address + size;
    return address >= recent.start && end <= recent.end ? recent.route : this.search(address, end);
  }

  private search(address: number, end: number): Route | undefined {
    let low = 0;
    let high = ADDRESS_SPACE;
    for (const route of this.routes) {
      if (end <= route.start) high = Math.min(high, route.start);
      else if (address >= route.end) low = Math.max(low, route.end);
      else if (address < route.start || end > route.end) return undefined;
      else {
        const { recent } = this;
        recent.start = Math.max(low, route.start);
        recent.end = Math.min(high, route.end);
        return (recent.route = route);
      }
    }
    return undefined;
  }

  private remapped({ start, end }: AddressRange): void {
    this.routes = this.regionList.map((region) => new Route(region));
    this.recent.end = 0;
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

function directAccessIn(region: Region): number {
  if (region.kind === 'device' || region.waits) return 0;
  return region.kind === 'ram' ? DIRECT_READ | DIRECT_WRITE : DIRECT_READ;
}

import { ADDRESS_SPACE, type Region } from '../core/bus/region';
import type { CpuRegister } from '../core/cpu/contract';
import { formatAddress } from '../core/format';
import type { Image, Segment } from '../core/image/image';
import type { Door } from '../core/machine/input-log';
import { UserError } from '../core/user-error';
import type { Needs } from './services';

type ProbeNeeds = Needs<'config' | 'bus' | 'cpu' | 'resets'>;

const DMA_CONTROL_REGISTERS = ['dmd0', 'dmd1', 'dct0', 'dct1'] as const;

interface RegisterChange {
  name: CpuRegister;
  value: number;
  bank: 0 | 1 | undefined;
}

/** What a programmer or a debug probe can do to the chip. Each change is a logged input. */
export class Probe {
  private readonly memoryDoor: Door<Segment>;
  private readonly registerDoor: Door<RegisterChange>;
  private readonly resetDoor: Door<'power-on' | 'pin'>;
  private readonly deferDoor: Door<number>;
  /** `gnu-sim` programs start at their ELF entry point, at every reset. */
  private readonly start: { entry: number | null };
  private readonly entryDoor: Door<number | null>;

  constructor(private readonly needs: ProbeNeeds) {
    const { cpu, resets } = needs;
    const block = needs.block('probe', '25');
    this.start = block.scope.state<{ entry: number | null }>('start', { entry: null });
    this.memoryDoor = block.door<Segment>('memory', (segment) => this.store(segment));
    this.registerDoor = block.door<RegisterChange>('register', ({ name, value, bank }) => {
      cpu.writeRegister(name, value, bank);
      const control = DMA_CONTROL_REGISTERS.find((register) => register === name);
      if (control) cpu.wiring.onDmaRegisterWrite(control);
    });
    this.resetDoor = block.door<'power-on' | 'pin'>('reset', (kind) => resets.apply(kind));
    this.deferDoor = block.door<number>('defer-interrupts', (count) => cpu.deferInterrupts(count));
    this.entryDoor = block.door<number | null>('entry', (entry) => (this.start.entry = entry));
    resets.completed.watch(() => {
      if (this.start.entry !== null) cpu.writeRegister('pc', this.start.entry);
    });
  }

  /** Programs an image and powers the chip on afresh. Refuses one that does not fit, untouched. */
  load(image: Image): void {
    this.checkFits(image);
    for (const segment of image.segments) this.memoryDoor(segment);
    if (this.needs.config.part.kind === 'simulator') this.entryDoor(image.entry || null);
    this.reset('power-on');
  }

  /** Whether anything answers at each of these addresses. */
  isMapped(address: number, length: number): boolean {
    return this.firstUnfit(address, length, (region) => region !== undefined) === undefined;
  }

  /** Reads with no side effects. Addresses with no memory read as FF. */
  readMemory(address: number, length: number): Uint8Array {
    const isRange = [address, length].every((value) => Number.isInteger(value) && value >= 0);
    if (!isRange || address + length > ADDRESS_SPACE) {
      throw new UserError(
        `length: ${length} bytes from address ${address} do not lie within 16 MB`,
      );
    }
    return this.needs.bus.peekBytes(address, length);
  }

  /** Writes RAM and ROM directly, and registers as firmware would. */
  writeMemory(address: number, data: Uint8Array, atNs?: number): void {
    if (!this.isMapped(address, data.length)) {
      throw new UserError(
        `There is no memory for ${data.length} bytes at ${formatAddress(address)}`,
      );
    }
    this.memoryDoor({ address, data: Uint8Array.from(data) }, atNs);
  }

  writeRegister(name: CpuRegister, value: number, bank?: 0 | 1): void {
    this.registerDoor({ name, value, bank });
  }

  reset(kind: 'power-on' | 'pin' = 'pin', atNs?: number): void {
    this.resetDoor(kind, atNs);
  }

  /** Holds interrupts off until so many more instructions have run; 0 lets them in again. */
  deferInterrupts(instructions: number = 1): void {
    this.deferDoor(instructions);
  }

  private store({ address, data }: Segment): void {
    const { bus } = this.needs;
    for (let done = 0, count: number; done < data.length; done += count) {
      const at = address + done;
      const region = bus.regionAt(at);
      count = Math.min(data.length - done, (region?.end ?? at + 1) - at);
      if (region?.kind !== 'device' || region.stored)
        bus.store(at, data.subarray(done, done + count));
      else {
        count = at % 2 === 0 && count > 1 ? 2 : 1;
        region.device.write(
          at,
          count,
          count === 2 ? data[done] | (data[done + 1] << 8) : data[done],
        );
      }
    }
  }

  private checkFits({ name, segments }: Image): void {
    const { config } = this.needs;
    const holdsData = (region: Region | undefined): boolean =>
      region !== undefined && (region.kind !== 'device' || region.stored === true);
    const external = config.externalMemory.map(({ start, size }) => ({ start, end: start + size }));
    for (const { address, data } of segments) {
      if (external.some(({ start, end }) => address >= start && address + data.length <= end))
        continue;
      const unfit = this.firstUnfit(address, data.length, holdsData);
      if (unfit === undefined) continue;
      const memories = this.needs.bus.regions
        .filter(holdsData)
        .sort((a, b) => a.start - b.start)
        .map(({ name, start, end }) => `${name} ${formatAddress(start)}-${formatAddress(end - 1)}`);
      throw new UserError(
        `${name} has data at ${formatAddress(unfit)}, outside the memory of the ${config.part.name} ` +
          `(${memories.join(', ')}). ${wayOut(unfit)}`,
      );
    }
  }

  private firstUnfit(
    address: number,
    length: number,
    fits: (region: Region | undefined) => boolean,
  ): number | undefined {
    // A difference, since a huge address swallows a length that is added to it.
    for (let at = address; at - address < length;) {
      const region = this.needs.bus.regionAt(at);
      if (!region || !fits(region)) return at;
      at = region.end;
    }
    return undefined;
  }
}

function wayOut(address: number): string {
  if (address < 0x400) return 'That is the register area; for a raw binary, check --base.';
  if (address < 0x8000) return 'For more RAM, use --ram 31K.';
  if (address >= 0xf80000) return 'Choose a part with more ROM with --chip.';
  return 'For a program built with -msim, use --chip gnu-sim; for external memory, --external-ram or --external-rom.';
}

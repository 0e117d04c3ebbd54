import { ADDRESS_SPACE, type BusDevice, ERASED, type Region } from '../../core/bus/region';
import { addStorage } from '../../core/bus/storage';
import { formatAddress } from '../../core/format';
import { UserError } from '../../core/user-error';
import type { Block } from '../block';
import type { ExternalMemory } from '../options';
import type { Ports } from '../ports';
import type { Protection } from '../protection';
import type { Needs } from '../services';
import { type ArbiterNeeds, BusArbiter } from './bus-arbiter';
import { BusPins } from './bus-pins';
import { BusTiming } from './bus-timing';
import { FIRST_EXTERNAL_ADDRESS, rangeOfSpace, SPACE_NUMBERS } from './external-spaces';
import type { ProcessorMode } from './processor-mode';
import { RegionSet } from './region-set';

export type ExternalNeeds = ArbiterNeeds & Needs<'config' | 'bus' | 'diagnostics'>;

export interface ExternalWiring {
  readonly ports: Ports;
  readonly protection: Protection;
}

/** A memory-mapped device of the user's own. Its state is not saved with the chip's. */
export interface ExternalDevice {
  readonly name: string;
  readonly start: number;
  readonly size: number;
  /** It is given whole addresses, not offsets. */
  readonly device: BusDevice;
}

/** The memories and devices outside the chip, mapped wherever an external space reaches them. */
export class ExternalBus {
  readonly arbiter: BusArbiter;
  private readonly timing: BusTiming;
  private readonly regions: RegionSet;
  private readonly attached: Region[] = [];
  /** The spaces whose settings have been held to the manual's rules since they last changed. */
  private readonly checked = new Set<number>();

  constructor(
    private readonly needs: ExternalNeeds,
    private readonly wiring: ExternalWiring,
    private readonly mode: ProcessorMode,
  ) {
    const block = needs.block('external-bus', '8');
    this.regions = new RegionSet(needs.bus);
    this.timing = new BusTiming(block, needs, mode);
    new BusPins(block, needs.pins, wiring.ports, mode, this.timing);
    this.arbiter = new BusArbiter(block, needs, wiring.ports, mode);
    for (const memory of needs.config.externalMemory) this.addMemory(block, memory);
    mode.changed.watch(() => this.remap());
    this.timing.changed.watch(() => this.remap());
    block.scope.afterRestore(() => this.remap());
  }

  attachDevice({ name, start, size, device }: ExternalDevice): void {
    this.attach({ name, kind: 'device', start, end: start + size, device });
    this.remap();
  }

  /** Each address has one content, so external ROM shares that of internal ROM, and RAM may not. */
  private addMemory(block: Block, { kind, start, size }: ExternalMemory): void {
    const { bus, config } = this.needs;
    const name = `external ${kind.toUpperCase()}`;
    const region = { name, kind, start, end: start + size };
    this.attach(region);
    const romStart = ADDRESS_SPACE - config.part.romBytes;
    if (kind === 'ram' && region.end > romStart) {
      throw new UserError(
        `${describe(region)} overlaps the internal ROM, which starts at ${formatAddress(romStart)}. ` +
          'Move it, or choose a ROMless part',
      );
    }
    const own = { start, end: Math.min(region.end, romStart) };
    if (own.end <= own.start) return;
    addStorage(block.scope, formatAddress(start), bus, own, kind === 'rom' ? ERASED : 0);
  }

  private attach(region: Region): void {
    const { part } = this.needs.config;
    const { name, start, end } = region;
    if (part.highReliability || part.kind === 'simulator') {
      throw new UserError(`The ${part.name} has no external bus for ${name}`);
    }
    if (!Number.isInteger(start) || !Number.isInteger(end) || start < 0 || end <= start) {
      throw new UserError(`${name} needs a whole start address and a size of at least one byte`);
    }
    if (start < FIRST_EXTERNAL_ADDRESS || end > ADDRESS_SPACE) {
      const space = describe({ name: 'the external space', start: FIRST_EXTERNAL_ADDRESS });
      throw new UserError(`${describe(region)} is not within ${space}`);
    }
    const other = this.attached.find((other) => other.start < end && start < other.end);
    if (other) throw new UserError(`${describe(region)} overlaps ${describe(other)}`);
    this.attached.push(region);
  }

  private remap(): void {
    const { PM0, PM1 } = this.mode;
    this.checked.clear();
    this.regions.update([PM0.value, PM1.value, this.attached.length, ...this.timing.settings], () =>
      SPACE_NUMBERS.flatMap((space) => this.regionsOf(space)),
    );
  }

  private regionsOf(space: number): Region[] {
    const range = rangeOfSpace(space, this.mode);
    if (!range) return [];
    const timing = this.timing.of(space);
    const waits = (address: number, size: number, isWrite: boolean): number => {
      this.startCycle(space, isWrite);
      return timing.waits(address, size, isWrite);
    };
    const vacant: Region = { name: 'nothing', kind: 'device', device: this.vacancy(), ...range };
    return [...this.attached, vacant].flatMap((region) => {
      const start = Math.max(region.start, range.start);
      const end = Math.min(region.end, range.end);
      if (end <= start) return [];
      const name =
        region === vacant ? `external space ${space}` : `${region.name} at ${formatAddress(start)}`;
      return [{ ...region, name, start, end, waits, fetchWaits: timing.fetchWaits }];
    });
  }

  private startCycle(space: number, isWrite: boolean): void {
    if (!this.checked.has(space)) {
      this.checked.add(space);
      this.mode.checkMultiplexing();
      this.timing.check(space);
    }
    if (isWrite) this.wiring.protection.noteWrite();
    this.arbiter.startCycle();
  }

  /** The part of a space that nothing answers in. It still takes its wait states. */
  private vacancy(): BusDevice {
    const report = (access: string, address: number): void =>
      this.needs.diagnostics.report({
        kind: 'reserved-access',
        message:
          `${access} ${formatAddress(address)}, where nothing is attached to the external bus ` +
          '(see --external-ram and --external-rom)',
        section: '8',
        key: `${access} ${address >> 16}`,
      });
    return {
      peek: () => ERASED,
      read: (address, size) => {
        report('Read of', address);
        return 2 ** (8 * size) - 1;
      },
      write: (address) => report('Write to', address),
    };
  }
}

function describe(area: { name: string; start: number; end?: number }): string {
  const { name, start, end = ADDRESS_SPACE } = area;
  return `${name} at ${formatAddress(start)}-${formatAddress(end - 1)}`;
}

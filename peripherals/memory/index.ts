import type { BusDevice } from '../../core/bus/region';
import type { BusArbiter } from './bus-arbiter';
import {
  ExternalBus,
  type ExternalDevice,
  type ExternalNeeds,
  type ExternalWiring,
} from './external-bus';
import { InternalMemory, type InternalNeeds } from './internal-memory';
import { type ModeNeeds, ProcessorMode } from './processor-mode';

export type { ExternalDevice };

type MemoryNeeds = ModeNeeds & InternalNeeds & ExternalNeeds;

/** What answers at each address, and how soon (chapters 3, 7 and 8). */
export class Memory {
  readonly processorMode: ProcessorMode;
  readonly arbiter: BusArbiter;
  /** `gnu-sim` brings its own RAM, and has neither ROM nor registers. */
  private readonly internal: InternalMemory | undefined;
  private readonly external: ExternalBus;

  constructor(needs: MemoryNeeds, wiring: ExternalWiring) {
    const mode = (this.processorMode = new ProcessorMode(needs));
    const isChip = needs.config.part.kind !== 'simulator';
    this.internal = isChip ? new InternalMemory(needs, mode) : undefined;
    this.external = new ExternalBus(needs, wiring, mode);
    this.arbiter = this.external.arbiter;
  }

  /** Whether the pins asked for the boot ROM at the last hardware reset. */
  get bootMode(): boolean {
    return this.processorMode.bootMode;
  }

  /** Maps the flash areas as this device in place of plain ROM, or with `undefined` as ROM again. */
  setFlashDevice(device: BusDevice | undefined): void {
    this.internal?.setFlashDevice(device);
  }

  /** Firmware sees the device in memory expansion and microprocessor mode. */
  attachDevice(device: ExternalDevice): void {
    this.external.attachDevice(device);
  }
}

export function createMemory(needs: MemoryNeeds, wiring: ExternalWiring): Memory {
  return new Memory(needs, wiring);
}

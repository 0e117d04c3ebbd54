import type { Bus } from '../../core/bus/bus';
import type { Door } from '../../core/machine/input-log';
import { Emitter } from '../../core/signal/outlet';
import type { Block } from '../block';
import type { FlashBlock } from './blocks';

/** What the flash keeps with the power off: its bytes, which live on the bus, and its lock bits. */
export class Cells {
  /** A lock bit may have changed. Changes to the bytes show in `Bus.replaced`. */
  readonly locksChanged = new Emitter<void>();
  private readonly locks: { locked: string[] };
  private readonly lockDoor: Door<{ name: string; locked: boolean }>;

  constructor(
    owner: Block,
    private readonly bus: Bus,
    readonly blocks: readonly FlashBlock[],
  ) {
    this.locks = owner.scope.state<typeof this.locks>('locks', { locked: [] });
    this.lockDoor = owner.door('lock', ({ name, locked }) => this.storeLock(name, locked));
  }

  blockAt(address: number): FlashBlock | undefined {
    return this.blocks.find(({ start, end }) => address >= start && address < end);
  }

  /** The stored bytes themselves, whatever the bus shows there now. Not a copy. */
  view(start: number, end: number): Uint8Array {
    return this.bus.bytes.subarray(start, end);
  }

  isLocked({ name }: FlashBlock): boolean {
    return this.locks.locked.includes(name);
  }

  /** From outside, as a parallel programmer does. */
  setLocked({ name }: FlashBlock, locked: boolean): void {
    this.lockDoor({ name, locked });
  }

  /** Programming only clears bits. Returns whether the cells now hold `data`. */
  program(address: number, data: Uint8Array): boolean {
    const result = this.view(address, address + data.length).map((old, i) => old & data[i]);
    this.bus.store(address, result);
    return result.every((byte, i) => byte === data[i]);
  }

  fill({ start, end }: FlashBlock, value: number): void {
    this.bus.store(start, new Uint8Array(end - start).fill(value));
  }

  storeLock(name: string, locked: boolean): void {
    const others = this.locks.locked.filter((other) => other !== name);
    this.locks.locked = locked ? [...others, name] : others;
    this.locksChanged.emit();
  }
}

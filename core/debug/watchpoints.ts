import type { Trap } from '../bus/bus';
import type { AddressRange } from '../bus/region';
import type { StopReason, WatchKind } from '../machine/stop-reason';
import { Emitter } from '../signal/outlet';
import type { Subject } from './subject';

type Direction = 'read' | 'write';

export interface Watchpoint extends AddressRange {
  readonly kind: WatchKind;
}

/** A place to stop at, found by replaying. */
export interface Hit {
  readonly reason: StopReason;
  /** The last moment before it happened. */
  readonly timeNs: number;
}

/** Stops the machine after an access, by the CPU or by DMA. A bus has room for only one of these. */
export class Watchpoints {
  readonly hits = new Emitter<Hit>();
  private readonly traps: Record<Direction, Trap>;
  private readonly byKey = new Map<string, Watchpoint>();

  constructor(private readonly subject: Subject) {
    const { bus } = subject;
    this.traps = {
      read: bus.createTrap({ onRead: (address, size) => this.accessed('read', address, size) }),
      write: bus.createTrap({ onWrite: (address, size) => this.accessed('write', address, size) }),
    };
  }

  get count(): number {
    return this.byKey.size;
  }

  set(watchpoint: Watchpoint): void {
    this.byKey.set(keyOf(watchpoint), watchpoint);
    for (const direction of directionsOf(watchpoint)) {
      this.traps[direction].cover(watchpoint.start, watchpoint.end);
    }
  }

  clear(watchpoint: Watchpoint): void {
    if (!this.byKey.delete(keyOf(watchpoint))) return;
    for (const direction of directionsOf(watchpoint)) {
      // Only the parts that no other watchpoint needs.
      let start = watchpoint.start;
      const others = this.touching(direction, watchpoint).sort((a, b) => a.start - b.start);
      for (const other of others) {
        if (other.start > start) this.traps[direction].uncover(start, other.start);
        start = Math.max(start, other.end);
      }
      if (start < watchpoint.end) this.traps[direction].uncover(start, watchpoint.end);
    }
  }

  clearAll(): void {
    for (const watchpoint of this.byKey.values()) this.clear(watchpoint);
  }

  holding(address: number): Watchpoint[] {
    return [...this.byKey.values()].filter(({ start, end }) => address >= start && address < end);
  }

  private touching(direction: Direction, { start, end }: AddressRange): Watchpoint[] {
    return [...this.byKey.values()].filter(
      (other) => other.start < end && start < other.end && directionsOf(other).includes(direction),
    );
  }

  private accessed(direction: Direction, address: number, size: number): void {
    const { machine, cycles, bus } = this.subject;
    const touched = this.touching(direction, { start: address, end: address + size });
    // The machine pauses before the instruction that starts at a time, but after the events.
    const timeNs = cycles.executing ? machine.nowNs : machine.nowNs - 1;
    for (const { kind, start } of touched) {
      // GDB knows the watchpoint by the address, so that has to lie inside it.
      const reason: StopReason = {
        kind: 'watchpoint',
        watch: kind,
        address: Math.max(address, start),
        master: bus.master,
      };
      machine.requestStop(reason);
      this.hits.emit({ reason, timeNs });
    }
  }
}

function keyOf({ kind, start, end }: Watchpoint): string {
  return `${kind} ${start} ${end}`;
}

function directionsOf({ kind }: Watchpoint): Direction[] {
  return kind === 'access' ? ['read', 'write'] : [kind];
}

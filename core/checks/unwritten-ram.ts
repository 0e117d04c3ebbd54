import type { Bus, Trap } from '../bus/bus';
import type { AddressRange } from '../bus/region';
import type { Cpu } from '../cpu/contract';
import { formatAddress } from '../format';
import type { Diagnostics } from '../machine/diagnostics';
import type { Scope } from '../state/scope';
import { isHarmlessRead } from './harmless-reads';
import { RangeSet } from './range-set';

export interface CheckNeeds {
  readonly scope: Scope;
  readonly bus: Bus;
  readonly cpu: Cpu;
  readonly diagnostics: Diagnostics;
  /** The memory whose content is undefined at power-on. */
  readonly rams: readonly AddressRange[];
}

interface SavedWrites {
  readonly poweredOnNs: number;
  readonly knowsAllWrites: boolean;
  readonly written: readonly number[];
  readonly loadedNs: number;
  readonly loaded: readonly number[];
}

/**
 * The `uninitialised-read` catch point. While it is on, a trap covers each byte of RAM until that is
 * first written. While it is off nothing is trapped, so firmware's writes go unseen.
 */
export class UnwrittenRam {
  poweredOnNs = 0;
  private trap: Trap | undefined = undefined;
  private isOn = false;
  private isComplete = false;
  private written = new RangeSet();
  /** What a loader stored at `loadedNs`. It counts for a power-on in that same nanosecond. */
  private loaded = new RangeSet();
  private loadedNs = 0;

  constructor(private readonly needs: CheckNeeds) {
    const { scope, bus, diagnostics } = needs;
    let restored: SavedWrites | undefined;
    scope.customState<SavedWrites>('written-ram', {
      save: () => this.save(),
      restore: (saved) => (restored = saved),
    });
    // Last, because restoring RAM itself looks like a loader's stores.
    scope.afterRestore(() => {
      this.restore(restored);
      restored = undefined;
    });
    bus.stored.watch((range) => this.noteStore(range));
    diagnostics.chosen.watch(() => this.setOn(diagnostics.caught.has('uninitialised-read')));
  }

  /** False if firmware has run unseen since power-on. Then no read is reported. */
  get knowsAllWrites(): boolean {
    return this.isComplete;
  }

  powerOn(): void {
    this.poweredOnNs = this.needs.scope.nowNs;
    this.written = new RangeSet(this.loadedNs === this.poweredOnNs ? [...this.loaded.bounds] : []);
    this.follow(true);
  }

  private setOn(isOn: boolean): void {
    if (isOn === this.isOn) return;
    this.isOn = isOn;
    this.follow(false);
  }

  /** Sets the traps afresh. `wasComplete` says that `written` lacks nothing. */
  private follow(wasComplete: boolean): void {
    const { bus, scope, rams } = this.needs;
    if (this.isComplete) for (const { start, end } of rams) this.trap?.uncover(start, end);
    this.isComplete = this.isOn && (wasComplete || scope.nowNs === this.poweredOnNs);
    if (!this.isComplete) return;
    this.trap ??= bus.createTrap({
      onRead: (address, size) => this.noteRead(address, size),
      onWrite: (address, size) => this.noteWrite({ start: address, end: address + size }),
    });
    for (const ram of rams) {
      for (const { start, end } of this.written.gapsIn(ram)) this.trap.cover(start, end);
    }
  }

  private noteStore(range: AddressRange): void {
    const { scope, rams } = this.needs;
    if (!rams.some(({ start, end }) => start < range.end && range.start < end)) return;
    if (this.loadedNs !== scope.nowNs) this.loaded = new RangeSet();
    this.loadedNs = scope.nowNs;
    this.loaded.add(range);
    this.noteWrite(range);
  }

  private noteWrite(range: AddressRange): void {
    this.written.add(range);
    if (this.isComplete) this.trap?.uncover(range.start, range.end);
  }

  private noteRead(address: number, size: number): void {
    const { bus, cpu, diagnostics } = this.needs;
    // Compilers read a whole word for the sake of one byte.
    for (let i = 0; i < size; i++) if (!this.trap?.covers(address + i)) return;
    const isCpu = bus.master === 'cpu';
    if (isCpu && isHarmlessRead((at) => bus.peek(at), cpu.pc, cpu.wiring.nameOf(cpu.pc))) return;
    // Each place is reported once, so that a loop can be continued.
    this.noteWrite({ start: address, end: address + size });
    const name = cpu.wiring.nameOf(address);
    const place = formatAddress(address) + (name === undefined ? '' : ` <${name}>`);
    diagnostics.report({
      kind: 'uninitialised-read',
      message: `Read of ${place}${isCpu ? '' : ` by ${bus.master}`}, never written since power-on`,
    });
  }

  private save(): SavedWrites {
    const { poweredOnNs, knowsAllWrites, loadedNs } = this;
    const [written, loaded] = [[...this.written.bounds], [...this.loaded.bounds]];
    return { poweredOnNs, knowsAllWrites, written, loadedNs, loaded };
  }

  /** A snapshot from before this check existed has nothing for it. */
  private restore(saved: SavedWrites | undefined): void {
    this.poweredOnNs = saved?.poweredOnNs ?? -1;
    this.written = new RangeSet([...(saved?.written ?? [])]);
    this.loadedNs = saved?.loadedNs ?? -1;
    this.loaded = new RangeSet([...(saved?.loaded ?? [])]);
    this.follow(saved?.knowsAllWrites ?? false);
  }
}

import type { Scope } from '../state/scope';
import { Emitter, Outlet } from './outlet';

/** The voltage on a pin. What the outside forces beats what the chip drives. */
export class AnalogNet {
  /** For parts of the machine. */
  readonly changed = new Emitter<number>();
  /** For the outside. */
  readonly observed: Outlet<number>;
  private readonly sources: { outside: number | null; chip: number | null };

  /** `restingVolts` gives the voltage while neither side sets one. */
  constructor(
    scope: Scope,
    readonly name: string,
    private readonly restingVolts: () => number,
  ) {
    this.observed = new Outlet(scope);
    this.sources = scope.state<typeof this.sources>(name, { outside: null, chip: null });
  }

  get volts(): number {
    return this.sources.outside ?? this.sources.chip ?? this.restingVolts();
  }

  /** `null` lets go. */
  set(side: 'outside' | 'chip', volts: number | null): void {
    const before = this.volts;
    this.sources[side] = volts;
    const after = this.volts;
    if (after === before) return;
    this.observed.emit(after);
    this.changed.emit(after);
  }
}

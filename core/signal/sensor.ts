import type { Scope } from '../state/scope';
import type { Bit } from './level';
import type { Net, NetListener } from './net';

export interface SensorOptions {
  /** What this input makes of a net that nothing drives: the line's idle level. */
  readonly floatingAs: Bit;
  /** Called at each edge, while the sensor is enabled. */
  readonly onEdge?: (level: Bit) => void;
}

/**
 * A digital input, on one of a fixed choice of nets. Its level can always be read. Enable it only
 * while edges matter: an enabled sensor turns every edge of a waveform into an event.
 */
export class Sensor implements NetListener {
  private readonly state: { enabled: boolean; selected: number; seen: Bit };

  constructor(
    scope: Scope,
    name: string,
    private readonly nets: readonly Net[],
    private readonly options: SensorOptions,
  ) {
    this.state = scope.state(name, { enabled: false, selected: 0, seen: options.floatingAs });
    for (const net of nets) net.addSensor(this);
  }

  get level(): Bit {
    const level = this.nets[this.state.selected]?.level ?? 'z';
    return level === 'z' ? this.options.floatingAs : level;
  }

  setEnabled(enabled: boolean): void {
    if (enabled === this.state.enabled) return;
    this.state.enabled = enabled;
    this.state.seen = this.level;
    this.nets[this.state.selected]?.listenersChanged();
  }

  /** Switches to another of its nets, or to none with -1. That may itself be an edge. */
  select(index: number): void {
    if (index === this.state.selected) return;
    this.state.selected = index;
    for (const net of this.nets) net.listenersChanged();
    if (this.state.enabled) this.notice();
  }

  listensTo(net: Net): boolean {
    return this.state.enabled && this.nets[this.state.selected] === net;
  }

  notice(): void {
    const level = this.level;
    // A listener that heard of this edge first may have disabled it.
    if (level === this.state.seen || !this.state.enabled) return;
    this.state.seen = level;
    this.options.onEdge?.(level);
  }
}

import type { Driver } from '../../core/signal/driver';
import { Emitter } from '../../core/signal/outlet';
import type { Sensor } from '../../core/signal/sensor';
import type { Alarm } from '../../core/time/alarm';
import { Hold } from '../../core/time/cycle-counter';
import type { Block } from '../block';
import type { Ports } from '../ports';
import type { Needs } from '../services';
import { rangeOfSpace, SPACE_NUMBERS } from './external-spaces';
import type { ProcessorMode } from './processor-mode';

export type ArbiterNeeds = Needs<'cpu' | 'cycles' | 'pins'>;

/** What stalls the CPU: RDY (8.2.6), HOLD (8.2.7), and a busy flash in EW mode 1. */
export class BusArbiter {
  /** A stall may have begun or ended. */
  readonly changed = new Emitter<void>();
  private readonly state: { inHoldState: boolean; awaitingReady: boolean };
  private readonly hold: Sensor;
  private readonly ready: Sensor;
  private readonly acknowledge: Driver;
  private readonly nextFetch: Alarm;

  constructor(
    block: Block,
    private readonly needs: ArbiterNeeds,
    private readonly ports: Ports,
    private readonly mode: ProcessorMode,
  ) {
    const { pins } = needs;
    this.state = block.state<typeof this.state>(
      { inHoldState: false, awaitingReady: false },
      'arbiter',
    );
    this.hold = pins.input(block.scope, 'HOLD', { floatingAs: 1, onEdge: () => this.refresh() });
    this.ready = pins.input(block.scope, 'RDY', { floatingAs: 1, onEdge: () => this.refresh() });
    this.acknowledge = pins.output('HLDA');
    this.nextFetch = block.alarm('next-fetch', () => this.checkFetch());
    mode.changed.watch(() => this.refresh());
    block.onReset(() => {
      needs.cycles.release(Hold.Flash);
      this.refresh();
    });
  }

  get inHoldState(): boolean {
    return this.state.inHoldState || this.needs.cycles.isHeld(Hold.Flash);
  }

  holdForFlash(held: boolean): void {
    if (held) this.needs.cycles.hold(Hold.Flash);
    else this.needs.cycles.release(Hold.Flash);
    this.changed.emit();
  }

  /** An external bus cycle starts. While RDY is low, it does not end. */
  startCycle(): void {
    if (this.ready.level === 1) return;
    this.state.awaitingReady = true;
    this.needs.cycles.hold(Hold.BusHold);
  }

  private refresh(): void {
    const { state } = this;
    const { busEnabled, alePin } = this.mode;
    this.hold.setEnabled(busEnabled);
    this.ready.setEnabled(busEnabled);

    if (busEnabled && this.ready.level === 0) this.nextFetch.after(0);
    else {
      this.nextFetch.cancel();
      state.awaitingReady = false;
    }
    state.inHoldState = busEnabled && this.hold.level === 0 && !state.awaitingReady;
    if (state.inHoldState || state.awaitingReady) this.needs.cycles.hold(Hold.BusHold);
    else this.needs.cycles.release(Hold.BusHold);

    this.acknowledge.set(state.inHoldState ? 0 : 1);
    this.ports.route('P5_4', 'HLDA', busEnabled && alePin !== 'P5_4');
    this.changed.emit();
  }

  /** Fetches do not pass through the bus, so while RDY is low each instruction is looked at. */
  private checkFetch(): void {
    const { cpu, cycles } = this.needs;
    if (this.state.awaitingReady || this.state.inHoldState) return;
    const fetchesOutside = SPACE_NUMBERS.some((space) => {
      const range = rangeOfSpace(space, this.mode);
      return range !== undefined && cpu.pc >= range.start && cpu.pc < range.end;
    });
    if (fetchesOutside) this.startCycle();
    else this.nextFetch.atTick(cycles.clock, Math.max(cycles.tick, cycles.clock.ticks) + 1);
  }
}

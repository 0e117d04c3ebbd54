import { type Bit, bitOf } from '../../core/signal/level';
import type { Sensor } from '../../core/signal/sensor';
import type { Alarm } from '../../core/time/alarm';
import type { Clock } from '../../core/time/clock';
import type { Pins } from '../pins/pins';
import type { SerialOutput } from './serial-output';
import { BYTE_BITS, type UnitCore } from './unit-core';
import { UnitMode } from './unit-registers';

const HALF_BITS = 2 * BYTE_BITS;
const CLOCK_BURST = Array.from({ length: HALF_BITS }, (_, half) => bitOf(half % 2));

/** The unit's output pins, which play their waveforms by `halfBits`. */
export interface UnitOutputs {
  readonly halfBits: Clock;
  readonly data: SerialOutput;
  readonly clock: SerialOutput;
}

interface Transfer {
  /** Empty between transfers. */
  sending: Bit[];
  received: Bit[];
  /** Clock edges so far: a falling and a rising one for each bit. */
  edges: number;
}

/** Clock synchronous mode (22.4.1): data changes on the falling edge and is read on the rising. */
export class SynchronousMode {
  private readonly dataIn: Sensor;
  private readonly clockIn: Sensor;
  private readonly start: Alarm;
  private readonly edge: Alarm;
  private readonly state: Transfer;

  constructor(
    private readonly core: UnitCore,
    pins: Pins,
    private readonly outputs: UnitOutputs,
  ) {
    const { block, index } = core;
    const scope = block.scope.child('synchronous');
    this.state = block.state<Transfer>({ sending: [], received: [], edges: 0 }, 'transfer');
    this.dataIn = pins.input(scope, `ISRxD${index}`, { floatingAs: 1 });
    this.clockIn = pins.input(scope, `ISCLK${index}`, {
      floatingAs: 1,
      onEdge: (level) => this.externalEdge(level),
    });
    this.start = block.alarm('transfer-start', () => this.sendOnOwnClock(true));
    this.edge = block.alarm('transfer-edge', () => this.ownEdge());
    core.changed.watch(() => this.update());
  }

  private get busy(): boolean {
    return this.state.sending.length > 0;
  }

  private update(): void {
    const { core } = this;
    const active = core.mode === UnitMode.Synchronous;
    const external = active && core.format.is('CKDIR');
    this.clockIn.setEnabled(external);
    const clockChanged = external === this.edge.armed;
    // Clearing TE is how a slave that has lost count of the clock starts over.
    const gaveUp = external && !core.control.is('TE');
    if (this.busy && (!active || clockChanged || gaveUp)) this.abandon();
    if (!active || this.busy || !core.hasByte) return this.start.cancel();
    if (!external) return core.clock.awaitEdge(this.start);
    this.start.cancel();
    this.load();
  }

  private abandon(): void {
    this.state.sending = [];
    this.edge.cancel();
    this.core.control.set('TXEPT', 1);
    this.outputs.data.set(1);
    this.outputs.clock.set(1);
  }

  private load(): void {
    Object.assign(this.state, { sending: this.core.takeBits(), received: [], edges: 0 });
  }

  private sendOnOwnClock(afresh: boolean): void {
    const { halfBits, data, clock } = this.outputs;
    if (this.core.clock.hz === 0) return this.update();
    this.core.clock.drive(halfBits, afresh);
    this.load();
    // With nothing to receive, the whole byte needs one event.
    this.state.edges = this.core.shiftsIn ? 1 : HALF_BITS;
    this.edge.afterTicks(halfBits, this.state.edges);
    data.play(this.state.sending, 2);
    clock.play(CLOCK_BURST, 1);
  }

  private ownEdge(): void {
    const { state, core } = this;
    if (state.edges < HALF_BITS) {
      const ahead = Math.min(2, HALF_BITS - state.edges);
      state.edges += ahead;
      this.edge.afterTicks(this.outputs.halfBits, ahead);
      return this.sample();
    }
    this.finish();
    if (core.hasByte) this.sendOnOwnClock(false);
  }

  private externalEdge(level: Bit): void {
    const { state } = this;
    if (!this.busy || level !== state.edges % 2) return;
    const bit = state.sending[state.edges++ >> 1];
    if (level === 0) return this.outputs.data.set(bit);
    this.sample();
    if (state.edges < HALF_BITS) return;
    this.finish();
    this.update();
  }

  private sample(): void {
    const { core, state } = this;
    if (!core.shiftsIn) return;
    state.received.push(bitOf(this.dataIn.level !== core.control.get('IPOL')));
    if (state.received.length === BYTE_BITS) core.deliver(state.received);
  }

  private finish(): void {
    this.state.sending = [];
    this.core.byteSent();
  }
}

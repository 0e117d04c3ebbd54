import type { Sensor } from '../../core/signal/sensor';
import type { Alarm } from '../../core/time/alarm';
import { NS_PER_SECOND } from '../../core/time/units';
import { type Circuit, FAR_MASTER_HZ } from './circuit';
import { bitAt, FAR_END } from './frame';

const HALF_CYCLE_NS = NS_PER_SECOND / (2 * FAR_MASTER_HZ);
const ACK_BIT = 8;

type Move = 'start' | 'clock-low' | 'clock-high' | 'stop';

/**
 * The master that sends queued bytes to an I2C slave: a start condition, all the bytes that there
 * are, and a stop condition. After an address that reads, it acknowledges each byte but the last.
 */
export class FarI2cMaster {
  private readonly state: {
    /** What the next half cycle does; null between transfers. */
    next: Move | null;
    /** How many bits of the first queued byte have gone by. */
    bit: number;
    phase: 'address' | 'writing' | 'reading' | 'stopping';
  };
  private readonly halfCycle: Alarm;

  constructor(
    private readonly circuit: Circuit,
    private readonly scl: Sensor,
  ) {
    const { block } = circuit;
    this.state = block.state<typeof this.state>(
      { next: null, bit: 0, phase: 'address' },
      'i2c/far-master',
    );
    this.halfCycle = block.alarm('i2c/far-half-cycle', () => this.move());
  }

  /** Begins a transfer on a free bus, or carries on once the slave has let go of SCL. */
  advance(): void {
    const { state } = this;
    const { queue, registers } = this.circuit;
    if (state.next === null && queue.length > 0) {
      const isReady = registers.c1.is('RE') && !registers.smr.is('BBS');
      if (isReady) Object.assign(state, { next: 'start', bit: 0, phase: 'address' });
    }
    if (state.next === null || this.halfCycle.armed) return;
    if (state.next === 'clock-high' || this.scl.level === 1) this.halfCycle.after(HALF_CYCLE_NS);
  }

  stop(): void {
    this.state.next = null;
    this.halfCycle.cancel();
    this.circuit.farRxd.set('z');
    this.circuit.farSda.set('z');
  }

  private move(): void {
    const { state } = this;
    const { farRxd: scl, farSda: sda } = this.circuit;
    switch (state.next) {
      case 'start':
        state.next = 'clock-low';
        sda.set(FAR_END[0]);
        break;
      case 'clock-low':
        state.next = 'clock-high';
        if (state.bit > ACK_BIT) this.endByte();
        scl.set(FAR_END[0]);
        sda.set(FAR_END[this.takeBit()]);
        break;
      case 'clock-high':
        state.next = state.phase === 'stopping' ? 'stop' : 'clock-low';
        scl.set(FAR_END[1]);
        break;
      default:
        state.next = null;
        sda.set(FAR_END[1]);
    }
    this.advance();
  }

  private endByte(): void {
    const { state } = this;
    const { queue } = this.circuit;
    if (state.phase === 'address') state.phase = bitAt(queue.first, 0) ? 'reading' : 'writing';
    state.bit = 0;
    queue.dropFirst();
    if (queue.length === 0) state.phase = 'stopping';
  }

  private takeBit(): number {
    const { phase } = this.state;
    const { queue } = this.circuit;
    const bit = this.state.bit++;
    if (phase === 'stopping') return 0;
    if (phase === 'reading') return bit === ACK_BIT && queue.length > 1 ? 0 : 1;
    return bit === ACK_BIT ? 1 : bitAt(queue.first, ACK_BIT - 1 - bit);
  }
}

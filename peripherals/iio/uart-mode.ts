import { type Bit, bitOf } from '../../core/signal/level';
import type { Sensor } from '../../core/signal/sensor';
import type { Alarm } from '../../core/time/alarm';
import type { Clock } from '../../core/time/clock';
import type { Pins } from '../pins/pins';
import type { UnitOutputs } from './synchronous-mode';
import { BYTE_BITS, type UnitCore } from './unit-core';
import { UnitMode } from './unit-registers';

const START = 0;
const STOP = 1;

/** UART mode of unit 1 (22.4.2). The lines have their usual levels with IPOL and OPOL at 1. */
export class UartMode {
  private readonly dataIn: Sensor;
  private readonly receiveHalfBits: Clock;
  private readonly start: Alarm;
  private readonly sent: Alarm;
  private readonly middleOfBit: Alarm;
  /** From the start bit on. */
  private readonly state: { received: Bit[] };

  constructor(
    private readonly core: UnitCore,
    pins: Pins,
    private readonly outputs: UnitOutputs,
  ) {
    const { block } = core;
    this.state = block.state<typeof this.state>({ received: [] }, 'character');
    this.dataIn = pins.input(block.scope.child('uart'), 'ISRxD1', {
      floatingAs: 1,
      onEdge: () => this.lineChanged(),
    });
    this.receiveHalfBits = block.clock('receive-half-bits');
    this.start = block.alarm('character-start', () => this.send(true));
    this.sent = block.alarm('character-sent', () => this.finish());
    this.middleOfBit = block.alarm('character-bit', () => this.sample());
    core.changed.watch(() => this.update());
  }

  private get lineLevel(): Bit {
    return bitOf(this.dataIn.level === this.core.control.get('IPOL'));
  }

  private update(): void {
    const { core } = this;
    const active = core.mode === UnitMode.Uart;
    const receives = active && core.control.is('RE');
    this.dataIn.setEnabled(receives);
    if (!receives) this.middleOfBit.cancel();
    if (!active && this.sent.armed) {
      this.sent.cancel();
      this.outputs.data.set(STOP);
    }
    if (active && core.hasByte && !this.sent.armed) core.clock.awaitEdge(this.start);
    else this.start.cancel();
  }

  /** The bits that follow these data bits: parity, if any, and stop. */
  private tailOf(data: readonly Bit[]): Bit[] {
    const { format } = this.core;
    const odd = data.filter((bit) => bit === 1).length % 2 === 1;
    const parity = format.is('PRYE') ? [bitOf(odd === format.is('PRY'))] : [];
    return format.is('STPS') ? [...parity, STOP, STOP] : [...parity, STOP];
  }

  private send(afresh: boolean): void {
    const { core, outputs } = this;
    if (core.clock.hz === 0) return this.update();
    core.clock.drive(outputs.halfBits, afresh);
    const data = core.takeBits();
    const bits: Bit[] = [START, ...data, ...this.tailOf(data)];
    this.sent.afterTicks(outputs.halfBits, 2 * bits.length);
    outputs.data.play(bits, 2);
  }

  private finish(): void {
    this.core.byteSent();
    if (this.core.hasByte) this.send(false);
  }

  private lineChanged(): void {
    const { clock } = this.core;
    if (this.middleOfBit.armed || this.lineLevel !== START || clock.hz === 0) return;
    this.state.received = [];
    clock.drive(this.receiveHalfBits, true);
    this.middleOfBit.afterTicks(this.receiveHalfBits, 1);
  }

  private sample(): void {
    const { received } = this.state;
    received.push(this.lineLevel);
    if (received[0] !== START) return;
    const data = received.slice(1, 1 + BYTE_BITS);
    const tail = received.slice(1 + BYTE_BITS);
    const expected = this.tailOf(data);
    if (tail.length < expected.length) return this.middleOfBit.afterTicks(this.receiveHalfBits, 2);
    const parityBits = this.core.format.get('PRYE');
    const errors: ('FER' | 'PER')[] = [];
    if (parityBits > 0 && tail[0] !== expected[0]) errors.push('PER');
    if (tail.slice(parityBits).includes(START)) errors.push('FER');
    this.core.deliver(data, errors);
  }
}

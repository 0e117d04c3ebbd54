import type { Bit } from '../../core/signal/level';
import type { Sensor } from '../../core/signal/sensor';
import type { Alarm } from '../../core/time/alarm';
import type { Block } from '../block';
import type { Pins } from '../pins/pins';
import type { BitTiming } from './bit-timing';
import {
  type BusError,
  ERROR_DELIMITER_BITS,
  ERROR_FLAG_BITS,
  INTERMISSION_BITS,
  type Outcome,
} from './exchange';
import { type DecodedFrame, decodeFrame, DOMINANT, RECESSIVE, STUFF_RUN } from './frame-bits';

/** Bits after the CRC, from its delimiter on. A receiver is content with six of end of frame. */
const Tail = { CrcDelimiter: 0, AckSlot: 1, AckDelimiter: 2, Valid: 8 } as const;

interface PinReceiverHost {
  /** A start of frame has come. */
  began(): void;
  hear(outcome: Outcome): void;
  /** Answers with that many dominant bits from a tick of the CAN clock on, if the module may. */
  answer(kind: 'ack' | 'error', startTick: number, bits: number): void;
  /** The line is idle again. */
  ended(): void;
}

interface Reception {
  phase: 'idle' | 'frame' | 'intermission' | 'error';
  /** The tick of the CAN clock at which the bit to be sampled next begins. */
  bitTick: number;
  /** From start of frame to the end of the CRC, without stuff bits. */
  fields: Bit[];
  /** The latest sample, and how many in a row have been like it. */
  last: Bit;
  run: number;
  tail: number;
}

/** Receives a frame that something outside the emulated bus plays on CAN0IN, sample by sample. */
export class PinReceiver {
  private readonly state: Reception;
  private readonly pin: Sensor;
  private readonly alarm: Alarm;

  constructor(
    block: Block,
    pins: Pins,
    private readonly timing: BitTiming,
    private readonly host: PinReceiverHost,
  ) {
    this.state = block.state<Reception>(
      { phase: 'idle', bitTick: 0, fields: [], last: RECESSIVE, run: 0, tail: 0 },
      'pin-receiver',
    );
    this.pin = pins.input(block.scope.child('pin-receiver'), 'CAN0IN', {
      floatingAs: RECESSIVE,
      onEdge: (level) => this.edge(level),
    });
    this.alarm = block.alarm('pin-sample', () =>
      this.state.phase === 'frame' ? this.sample() : this.end(),
    );
  }

  get busy(): boolean {
    return this.state.phase !== 'idle';
  }

  /** Whether a start of frame would be noticed. One that has been is heard out. */
  listen(listening: boolean): void {
    this.pin.setEnabled(listening || this.busy);
  }

  stop(): void {
    this.state.phase = 'idle';
    this.alarm.cancel();
    this.listen(false);
  }

  private edge(level: Bit): void {
    const { state, timing } = this;
    if (state.phase === 'error') return this.awaitIdleLine(timing.source.ticks);
    if (level === RECESSIVE) return;
    const tick = timing.source.ticks;
    if (state.phase !== 'frame') {
      Object.assign(state, { phase: 'frame', fields: [], last: RECESSIVE, run: 0, tail: 0 });
      state.bitTick = tick;
      this.host.began();
    } else if (state.last === RECESSIVE) {
      const { jumpClocks } = timing;
      state.bitTick += Math.min(Math.max(tick - state.bitTick, -jumpClocks), jumpClocks);
    }
    this.awaitSample();
  }

  private awaitSample(): void {
    this.alarm.atTick(this.timing.source, this.state.bitTick + this.timing.clocksToSample);
  }

  private sample(): void {
    const { state } = this;
    const level = this.pin.level;
    const isStuffBit = state.run === STUFF_RUN && state.tail === 0;
    const decoded = decodeFrame(state.fields);
    state.run = level === state.last ? state.run + 1 : 1;
    state.last = level;
    state.bitTick += this.timing.clocksPerBit;
    this.awaitSample();
    if (isStuffBit) {
      if (state.run > STUFF_RUN) this.fail('STFE');
    } else if (decoded) this.sampleTail(level, decoded);
    else if (state.fields.length === 0 && level === RECESSIVE) this.end();
    else state.fields.push(level);
  }

  private sampleTail(level: Bit, { frame, intact }: DecodedFrame): void {
    const { state, timing } = this;
    const bit = state.tail++;
    if (bit === Tail.AckSlot) return;
    if (level === DOMINANT) return this.fail('FORME');
    if (bit === Tail.CrcDelimiter && intact) this.host.answer('ack', state.bitTick, 1);
    if (bit === Tail.AckDelimiter && !intact) return this.fail('CRCE');
    if (bit !== Tail.Valid) return;
    state.phase = 'intermission';
    this.alarm.atTick(timing.source, state.bitTick + (1 + INTERMISSION_BITS) * timing.clocksPerBit);
    this.host.hear({ kind: 'received', frame });
  }

  private fail(error: BusError): void {
    const { state } = this;
    state.phase = 'error';
    this.awaitIdleLine(state.bitTick + ERROR_FLAG_BITS * this.timing.clocksPerBit);
    this.host.answer('error', state.bitTick, ERROR_FLAG_BITS);
    this.host.hear({ kind: 'error', error, sending: false, penalty: 1 });
  }

  /** A start of frame may come in the last bit of the intermission. */
  private awaitIdleLine(fromTick: number): void {
    const { source, clocksPerBit } = this.timing;
    const bits = ERROR_DELIMITER_BITS + INTERMISSION_BITS - 1;
    if (this.pin.level === DOMINANT) this.alarm.cancel();
    else this.alarm.atTick(source, fromTick + bits * clocksPerBit);
  }

  private end(): void {
    this.stop();
    this.host.ended();
  }
}

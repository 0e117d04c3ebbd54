import type { Bit } from '../../core/signal/level';
import type { Circuit } from './circuit';
import { bitAt, OPEN_DRAIN } from './frame';
import type { I2cOutputs } from './i2c-outputs';

const DATA_BITS = 8;
const DATA_MASK = 0xff;
/** Nine bits as they go on the wire, first highest. */
const RELEASED = 0b1111_1111_1;
const ACK_ONLY = 0b1111_1111_0;

/** The nine-bit shift registers of I2C mode, with the interrupts of Figure 17.20. */
export class I2cShifter {
  private readonly state: {
    loaded: boolean;
    sending: number;
    /** What the far end puts on SDA, and whether that is a byte from the queue. */
    answer: number;
    answerQueued: boolean;
    received: number;
    /** Rising edges so far in this byte. */
    count: number;
    /** With CKPH = 1, the ninth bit is in and the byte ends when SCL falls. */
    closing: boolean;
    mismatch: boolean;
  };

  constructor(
    private readonly circuit: Circuit,
    private readonly outputs: I2cOutputs,
  ) {
    this.state = circuit.block.state<typeof this.state>(
      {
        loaded: false,
        sending: RELEASED,
        answer: RELEASED,
        answerQueued: false,
        received: 0,
        count: 0,
        closing: false,
        mismatch: false,
      },
      'i2c/shifter',
    );
  }

  get canLoad(): boolean {
    return !this.state.loaded && this.state.count === 0 && this.circuit.hasWordToSend;
  }

  load(): void {
    this.fill(this.circuit.takeWord());
    if (!this.circuit.settings.externalClock) this.prepareAnswer();
  }

  /** For STC, which leaves TI alone (17.3.8). */
  reload(): void {
    this.circuit.checkRules();
    this.fill(this.circuit.registers.tb.value);
  }

  /** A start or stop condition: the next clock is a first bit. */
  realign(): void {
    if (this.state.closing) this.finish();
    this.state.count = 0;
  }

  abandon(): void {
    this.unload();
    this.state.count = 0;
    this.circuit.registers.c0.set('TXEPT', 1);
  }

  /** Puts the present bit on SDA, while SCL is low. */
  present(): void {
    const { sending, answer, count } = this.state;
    this.outputs.setSda(bitAt(sending, DATA_BITS - count));
    if (this.circuit.settings.externalClock) return;
    this.circuit.farSda.set(OPEN_DRAIN[bitAt(answer, DATA_BITS - count)]);
  }

  clockFell(): void {
    const { registers, transmitLine } = this.circuit;
    if (this.state.closing) {
      this.finish();
      if (registers.smr2.is('IICM2')) transmitLine.request();
      if (registers.smr4.is('SWC9')) this.outputs.hold('SWC9');
    } else if (this.state.loaded && this.state.count === DATA_BITS) this.beginNinthBit();
    this.present();
  }

  clockRose(sda: Bit): void {
    const { circuit, state } = this;
    const index = state.count;
    state.count = index === DATA_BITS ? 0 : index + 1;
    if (!state.loaded) return;
    if (index === DATA_BITS) return this.takeNinthBit(sda);
    state.received = ((state.received << 1) | sda) & DATA_MASK;
    if (state.count === DATA_BITS && circuit.registers.c1.is('RE')) circuit.checkOverrun();
    if (!circuit.settings.externalClock)
      this.arbitrate(sda !== bitAt(state.sending, DATA_BITS - index));
  }

  private fill(word: number): void {
    const { state } = this;
    state.loaded = true;
    state.mismatch = false;
    state.sending = ((word & DATA_MASK) << 1) | bitAt(word, DATA_BITS);
  }

  /** While bytes are queued, the far end is a slave that acknowledges all and is read for them. */
  private prepareAnswer(): void {
    const { queue } = this.circuit;
    if (queue.length === 0) return;
    this.state.answerQueued = this.state.sending >> 1 === DATA_MASK;
    this.state.answer = this.state.answerQueued ? (queue.first << 1) | 1 : ACK_ONLY;
  }

  /** With ALS, a lost arbitration must outlast the bits that happen to match afterwards (17.3.3). */
  private arbitrate(mismatch: boolean): void {
    const { smr, smr2, rb } = this.circuit.registers;
    this.state.mismatch ||= mismatch;
    if (smr.is('ABC')) return;
    rb.set('ABT', mismatch || (smr2.is('ALS') && rb.is('ABT')));
    this.outputs.updateSda();
  }

  private beginNinthBit(): void {
    const { circuit, state } = this;
    const { smr, smr2, c1, rb } = circuit.registers;
    if (smr.is('ABC') && state.mismatch) rb.set('ABT', 1);
    if (smr2.is('SWC')) this.outputs.hold('SWC');
    // The eighth bit is still in the ninth stage of the receive register (17.3.6).
    const word = (state.received >> 1) | (bitAt(state.received, 0) << DATA_BITS);
    if (smr2.is('IICM2') && c1.is('RE')) circuit.deliver(word);
  }

  private takeNinthBit(nack: Bit): void {
    const { circuit, state } = this;
    const { smr2, smr3, c1, rb } = circuit.registers;
    const word = state.received | (nack << DATA_BITS);
    const delayed = smr3.is('CKPH');
    if (state.answerQueued) circuit.queue.dropFirst();
    if (!smr2.is('IICM2')) {
      if (c1.is('RE')) circuit.deliver(word, false);
      (nack ? circuit.transmitLine : circuit.receiveLine).request();
    } else if (!delayed) circuit.transmitLine.request();
    else if (c1.is('RE')) rb.set('DATA', word);
    if (delayed) state.closing = true;
    else this.finish();
  }

  private finish(): void {
    const data = this.state.sending >> 1;
    this.unload();
    this.circuit.finishWord(data);
  }

  private unload(): void {
    const { state } = this;
    state.loaded = state.closing = state.answerQueued = false;
    state.sending = state.answer = RELEASED;
  }
}

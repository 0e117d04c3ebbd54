import type { Register } from '../../core/bus/register';
import { type Bit, bitOf } from '../../core/signal/level';
import type { Alarm } from '../../core/time/alarm';
import type { InterruptLine } from '../interrupts/contract';
import { type BitRun, extendCrc, extendRun, initialCrc, isStuffDue } from './hdlc-coding';
import { BYTE_BITS, byteOf, type UnitCore } from './unit-core';
import { UnitMode } from './unit-registers';

interface Pipeline {
  /** What is left of the byte in the transmit register, stuff bits included. */
  waiting: Bit[];
  /** The CRC once that byte is through. */
  nextCrc: number;
  /** Bits on their way to GiTO. */
  converted: Bit[];
  outputFull: boolean;
  run: BitRun;
}

function emptyPipeline(): Pipeline {
  return {
    waiting: [],
    nextCrc: 0,
    converted: [],
    outputFull: false,
    run: { level: 0, length: 0 },
  };
}

/** HDLC transmit processing (22.4.3): GiTB, through CRC and bit stuffing, to GiTO. */
export class HdlcTransmitter {
  private readonly settings: Register;
  private readonly output: Register;
  private readonly crc: Register;
  private readonly shifted: Alarm;
  private readonly state: Pipeline;

  /** `expansion` is GiEMR, and `outputReady` the line of GiTOR. */
  constructor(
    private readonly core: UnitCore,
    private readonly expansion: Register,
    private readonly outputReady: InterruptLine,
  ) {
    this.state = core.block.state(emptyPipeline(), 'hdlc-transmit');
    this.settings = core.declare('ETC');
    this.crc = core.declare('TCRC');
    this.output = core.declare('TO', {
      onRead: () => {
        this.state.outputFull = false;
        this.update();
      },
    });
    this.shifted = core.block.alarm('hdlc-shifted-out', () => this.shift());
    core.changed.watch(() => this.update());
  }

  /** As many bits as go by before a register empties or fills. */
  private get stride(): number {
    return Math.min(this.state.waiting.length, BYTE_BITS - this.state.converted.length);
  }

  private update(): void {
    const { core, state } = this;
    if (!core.control.is('TE')) this.crc.value = initialCrc(this.expansion);
    if (core.mode !== UnitMode.Hdlc || !core.control.is('TE')) return this.stop();
    if (this.shifted.armed) return;
    if (state.converted.length === BYTE_BITS && !state.outputFull) {
      this.output.value = byteOf(state.converted.splice(0));
      state.outputFull = true;
      this.outputReady.request();
    }
    if (state.waiting.length === 0 && core.hasByte) this.load();
    if (this.stride > 0) core.clock.awaitBits(this.shifted, this.stride);
  }

  private stop(): void {
    if (this.core.mode === UnitMode.Hdlc) this.core.control.set('TXEPT', 1);
    this.shifted.cancel();
    Object.assign(this.state, emptyPipeline());
  }

  /** GiETC counts as it is now for the whole byte, so firmware can set it up for the next. */
  private load(): void {
    const { state, settings, crc } = this;
    const bits = this.core.takeBits();
    state.nextCrc = settings.is('TCRCE') ? extendCrc(crc.value, bits, this.expansion) : crc.value;
    const put = (bit: Bit): void => {
      state.waiting.push(bit);
      extendRun(state.run, bit);
      if (isStuffDue(state.run, settings, 'TBSF')) put(bitOf(!bit));
    };
    bits.forEach(put);
  }

  private shift(): void {
    const { state } = this;
    state.converted.push(...state.waiting.splice(0, this.stride));
    if (state.waiting.length === 0) {
      this.crc.value = state.nextCrc;
      this.core.byteSent();
    }
    this.update();
  }
}

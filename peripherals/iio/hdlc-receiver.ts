import type { Register } from '../../core/bus/register';
import type { Bit } from '../../core/signal/level';
import type { Alarm } from '../../core/time/alarm';
import type { InterruptLine, Interrupts } from '../interrupts/contract';
import { type BitRun, extendCrc, extendRun, initialCrc, isStuffDue } from './hdlc-coding';
import { bitsOf, BYTE_BITS, type UnitCore } from './unit-core';
import { UnitMode } from './unit-registers';

/** The compare register that holds the flag, 7E. */
const FLAG_COMPARE = 3;

interface Pipeline {
  receiving: boolean;
  inputFull: boolean;
  /** The byte that is being shifted in. */
  shifting: Bit[];
  /** Bits on their way to GiRB. */
  converted: Bit[];
  run: BitRun;
}

/** HDLC receive processing (22.4.3): GiRI, through comparison, unstuffing and CRC, to GiRB. */
export class HdlcReceiver {
  private readonly input: Register;
  private readonly crc: Register;
  private readonly causes: Register;
  private readonly compares: Register[];
  private readonly masks: Register[];
  private readonly lines: { inputEmpty: InterruptLine; special: InterruptLine };
  private readonly shifted: Alarm;
  private readonly state: Pipeline;

  /** `expansion` is GiEMR. */
  constructor(
    private readonly core: UnitCore,
    private readonly expansion: Register,
    interrupts: Interrupts,
  ) {
    const run: BitRun = { level: 0, length: 0 };
    this.state = core.block.state<Pipeline>(
      { receiving: false, inputFull: false, shifting: [], converted: [], run },
      'hdlc-receive',
    );
    this.lines = {
      inputEmpty: interrupts.line(`G${core.index}RI`),
      special: interrupts.line(`SRT${core.index}`),
    };
    this.input = core.declare('RI', { onWrite: () => (this.state.inputFull = true) });
    this.crc = core.declare('RCRC');
    this.causes = core.declare('IRF');
    this.compares = [0, 1, 2, 3].map((j) => core.declare('CMP', {}, j));
    this.masks = [0, 1].map((j) => core.declare('MSK', {}, j));
    this.shifted = core.block.alarm('hdlc-shifted-in', () => {
      for (const bit of this.state.shifting.splice(0)) this.take(bit);
      this.update();
    });
    core.changed.watch(() => this.update());
  }

  private update(): void {
    const { core, state } = this;
    const receiving = core.mode === UnitMode.Hdlc && core.shiftsIn;
    if (receiving !== state.receiving) {
      Object.assign(state, {
        receiving,
        shifting: [],
        converted: [],
        run: { level: 0, length: 0 },
      });
      this.shifted.cancel();
      if (receiving) this.resetCrc();
    }
    if (!core.receiveControl.is('RCRCE')) this.resetCrc();
    if (!receiving || this.shifted.armed) return;
    if (state.inputFull && state.shifting.length === 0) {
      state.shifting = bitsOf(this.input.value);
      state.inputFull = false;
      this.lines.inputEmpty.request();
    }
    if (state.shifting.length > 0) core.clock.awaitBits(this.shifted, BYTE_BITS);
  }

  private resetCrc(): void {
    this.crc.value = initialCrc(this.expansion);
  }

  private take(bit: Bit): void {
    const { core, state, expansion } = this;
    const stuffDue = isStuffDue(state.run, core.receiveControl, 'RBSF');
    const isStuffBit = stuffDue && bit !== state.run.level;
    if (stuffDue && !isStuffBit && expansion.is('BSINT')) this.flag('BSERR');
    extendRun(state.run, bit);
    if (!isStuffBit) state.converted.push(bit);
    if (state.converted.length === BYTE_BITS) {
      const bits = state.converted.splice(0);
      if (core.receiveControl.is('RCRCE')) {
        this.crc.value = extendCrc(this.crc.value, bits, expansion);
      }
      core.deliver(bits);
    }
    this.compare(bit);
  }

  /** The last eight bits are compared after each one, so a flag is found at any alignment. */
  private compare(bit: Bit): void {
    const { receiveData, receiveControl } = this.core;
    receiveData.value = (receiveData.value >> 1) | (bit << (BYTE_BITS - 1));
    this.compares.forEach(({ value }, j) => {
      const ignored = this.masks[j]?.value ?? 0;
      if (!receiveControl.is(`CMP${j}E`) || (receiveData.value ^ value) & ~ignored) return;
      this.flag(`IRF${j}`);
      if (j !== FLAG_COMPARE) return;
      this.state.converted = [];
      if (this.expansion.is('ACRC')) this.resetCrc();
    });
  }

  private flag(cause: string): void {
    this.causes.set(cause, 1);
    this.lines.special.request();
  }
}

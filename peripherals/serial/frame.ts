import { type Bit, bitOf } from '../../core/signal/level';
import type { BitSequence } from '../../core/signal/waveform';

/** In UART mode a bit lasts this many overflows of UiBRG (17.2.1). */
export const TICKS_PER_BIT = 16;

/** Of the clock, in a synchronous byte. */
export const HALF_CYCLES = 16;
/** The clock in each of those and after them, first lowest, with 1 for its idle level. */
export const CLOCK_PATTERN = 0b1_1010_1010_1010_1010;

export interface Format {
  readonly dataBits: number;
  readonly parity: 'none' | 'odd' | 'even';
  readonly stopBits: number;
  readonly msbFirst: boolean;
  /** UiLCH: the data is inverted, and the bits around it are not. */
  readonly dataInverted: boolean;
}

/** What an output does for a 0 and for a 1. */
export type Drives = BitSequence['drives'];

export const PUSH_PULL: Drives = [0, 1];
export const OPEN_DRAIN: Drives = [0, 'z'];
/** The far end of a line drives only the level that is not idle, so that it fights nobody at rest. */
export const FAR_END: Drives = [0, 'pull-up'];
export const FAR_END_INVERTED: Drives = [1, 'pull-down'];

export function bitAt(bits: number, index: number): Bit {
  return bitOf((bits >> index) & 1);
}

export function dataOf(word: number, { dataBits }: Format): number {
  return word & ((1 << dataBits) - 1);
}

/** Turns data into the order and sense it has on the wire, first bit lowest, or back again. */
export function recode(word: number, format: Format): number {
  const data = dataOf(format.dataInverted ? ~word : word, format);
  if (!format.msbFirst) return data;
  let reversed = 0;
  for (let i = 0; i < format.dataBits; i++) reversed = (reversed << 1) | bitAt(data, i);
  return reversed;
}

/** In bits, from the start bit to the last stop bit. */
export function frameLength({ dataBits, parity, stopBits }: Format): number {
  return 1 + dataBits + (parity === 'none' ? 0 : 1) + stopBits;
}

/** A whole UART frame, with the start bit lowest. */
export function encodeFrame(word: number, format: Format): number {
  const data = recode(word, format);
  const parity = format.parity === 'none' ? 0 : parityBit(data, format);
  return (data << 1) | (parity << (1 + format.dataBits)) | stopMask(format);
}

export function decodeFrame(
  bits: number,
  format: Format,
): { word: number; framingError: boolean; parityError: boolean } {
  const data = dataOf(bits >> 1, format);
  return {
    word: recode(data, format),
    framingError: (~bits & stopMask(format)) !== 0,
    parityError:
      format.parity !== 'none' && bitAt(bits, 1 + format.dataBits) !== parityBit(data, format),
  };
}

export function bitSequence(
  startTick: number,
  ticksPerBit: number,
  bits: number,
  count: number,
  drives: Drives,
): BitSequence {
  return { startTick, ticksPerBit, bits, count, drives };
}

function stopMask(format: Format): number {
  return ((1 << format.stopBits) - 1) << (frameLength(format) - format.stopBits);
}

/** Parity counts the data as it is on the wire, after UiLCH (17.7.2.2). */
function parityBit(data: number, { parity }: Format): Bit {
  return bitOf((countOnes(data) + (parity === 'odd' ? 1 : 0)) & 1);
}

function countOnes(bits: number): number {
  let ones = 0;
  for (let rest = bits; rest !== 0; rest &= rest - 1) ones++;
  return ones;
}

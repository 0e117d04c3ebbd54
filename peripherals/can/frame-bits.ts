import type { Bit } from '../../core/signal/level';
import { type CanFrame, dlcOf, EXTENDED_ID_BITS, STANDARD_ID_BITS } from './frame';

export const DOMINANT = 0;
export const RECESSIVE = 1;
/** After this many equal bits comes one of the other level. */
export const STUFF_RUN = 5;
export const EXTENSION_BITS = EXTENDED_ID_BITS - STANDARD_ID_BITS;

const CRC_BITS = 15;
const CRC_POLYNOMIAL = 0x4599;
const END_OF_FRAME_BITS = 7;

/** A frame as its sender puts it on the wire, and where its fields fall once it is stuffed. */
export interface FrameBits {
  readonly frame: CanFrame;
  /** From start of frame to the last bit of end of frame, with the ACK slot recessive. */
  readonly bits: readonly Bit[];
  /** The first bit after the arbitration field. */
  readonly controlField: number;
  /** The ACK slot and the ACK delimiter follow it. */
  readonly crcDelimiter: number;
}

export function encodeFrame(frame: CanFrame): FrameBits {
  const bits: Bit[] = [];
  let crc = 0;
  let run = 0;
  const push = (bit: Bit): void => {
    run = bit === bits[bits.length - 1] ? run + 1 : 1;
    bits.push(bit);
    if (run === STUFF_RUN) push(bit ? DOMINANT : RECESSIVE);
  };
  const put = (value: number, width: number): void => {
    for (let place = width - 1; place >= 0; place--) {
      const bit = ((value >> place) & 1) as Bit;
      crc = ((crc << 1) & 0x7fff) ^ (bit === crc >> (CRC_BITS - 1) ? 0 : CRC_POLYNOMIAL);
      push(bit);
    }
  };

  put(DOMINANT, 1);
  if (frame.extended) {
    put(frame.id >> EXTENSION_BITS, STANDARD_ID_BITS);
    put(0b11, 2); // SRR and IDE
    put(frame.id, EXTENSION_BITS);
  } else put(frame.id, STANDARD_ID_BITS);
  put(frame.remote ? RECESSIVE : DOMINANT, 1);
  const controlField = bits.length;
  put(0b00, 2); // IDE and r0, or r1 and r0
  put(dlcOf(frame), 4);
  for (const byte of frame.data) put(byte, 8);
  put(crc, CRC_BITS);
  const crcDelimiter = bits.length;
  for (let i = 0; i < 3 + END_OF_FRAME_BITS; i++) bits.push(RECESSIVE);
  return { frame, bits, controlField, crcDelimiter };
}

/** The arbitration field as a number: of two frames that start together, the lower wins. */
export function arbitrationRank({ id, extended, remote }: CanFrame): number {
  const rtr = remote ? 1 : 0;
  if (!extended) return (id * 4 + rtr * 2) * 2 ** (EXTENSION_BITS + 1);
  const base = id >> EXTENSION_BITS;
  return ((base * 4 + 0b11) * 2 ** EXTENSION_BITS + (id % 2 ** EXTENSION_BITS)) * 2 + rtr;
}

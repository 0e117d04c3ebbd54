import type { Bit } from '../../core/signal/level';
import { type CanFrame, dlcOf, EXTENDED_ID_BITS, MOST_DATA_BYTES, STANDARD_ID_BITS } from './frame';

export const DOMINANT = 0;
export const RECESSIVE = 1;
/** After this many equal bits comes one of the other level. */
export const STUFF_RUN = 5;
export const EXTENSION_BITS = EXTENDED_ID_BITS - STANDARD_ID_BITS;

const CRC_BITS = 15;
const CRC_POLYNOMIAL = 0x4599;
const END_OF_FRAME_BITS = 7;
const DLC_BITS = 4;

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

export interface DecodedFrame {
  readonly frame: CanFrame;
  /** Whether its CRC is right. */
  readonly intact: boolean;
}

function extendCrc(crc: number, bit: Bit): number {
  return ((crc << 1) & 0x7fff) ^ (bit === crc >> (CRC_BITS - 1) ? 0 : CRC_POLYNOMIAL);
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
      crc = extendCrc(crc, bit);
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
  put(dlcOf(frame), DLC_BITS);
  for (const byte of frame.data) put(byte, 8);
  put(crc, CRC_BITS);
  const crcDelimiter = bits.length;
  for (let i = 0; i < 3 + END_OF_FRAME_BITS; i++) bits.push(RECESSIVE);
  return { frame, bits, controlField, crcDelimiter };
}

/** Takes the bits from start of frame on, without stuff bits. Nothing until they include the CRC. */
export function decodeFrame(bits: readonly Bit[]): DecodedFrame | undefined {
  let taken = 1;
  const take = (width: number): number =>
    bits.slice(taken, (taken += width)).reduce<number>((value, bit) => 2 * value + bit, 0);

  let id = take(STANDARD_ID_BITS);
  let remote = take(1) === RECESSIVE;
  const extended = take(1) === RECESSIVE;
  if (extended) {
    id = (id << EXTENSION_BITS) | take(EXTENSION_BITS);
    remote = take(1) === RECESSIVE;
  }
  take(extended ? 2 : 1); // r1 and r0, or r0
  const dlc = take(DLC_BITS);
  const data = Array.from({ length: remote ? 0 : Math.min(dlc, MOST_DATA_BYTES) }, () => take(8));
  if (bits.length < taken + CRC_BITS) return undefined;
  return { frame: { id, data, extended, remote, dlc }, intact: bits.reduce(extendCrc, 0) === 0 };
}

/** The arbitration field as a number: of two frames that start together, the lower wins. */
export function arbitrationRank({ id, extended, remote }: CanFrame): number {
  const rtr = remote ? 1 : 0;
  if (!extended) return (id * 4 + rtr * 2) * 2 ** (EXTENSION_BITS + 1);
  const base = id >> EXTENSION_BITS;
  return ((base * 4 + 0b11) * 2 ** EXTENSION_BITS + (id % 2 ** EXTENSION_BITS)) * 2 + rtr;
}

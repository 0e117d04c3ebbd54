import type { Execute } from '../datapath';
import type { Registers } from '../registers';
import { signExtend, signShift, type Size, sizeMask } from '../sizes';
import { unary } from './arithmetic';

export type ShiftMnemonic = 'SHL' | 'SHLNC' | 'SHA' | 'SHANC' | 'ROT';

// Unlike the host's operators, these keep going beyond 31 places.
function left(value: number, places: number): number {
  return places > 31 ? 0 : value << places;
}

function right(value: number, places: number, isSigned: boolean): number {
  if (isSigned) return value >> Math.min(places, 31);
  return places > 31 ? 0 : (value >>> places) | 0;
}

function rotated(flags: Registers, value: number, count: number, size: Size): number {
  const bits = 8 * size;
  const places = count & (bits - 1);
  const result = (value << places) | (value >>> (bits - places));
  flags.carry = (count > 0 ? result : result >> (bits - 1)) & 1;
  return result;
}

/**
 * A positive count goes left. A count of 0 changes neither the value nor any flag. What the chip
 * does beyond the operand's width is not known; here it keeps shifting.
 */
export function shifted(
  flags: Registers,
  how: ShiftMnemonic,
  value: number,
  count: number,
  size: Size,
): number {
  if (count === 0) return value;
  const isSigned = how === 'SHA' || how === 'SHANC';
  const setsCarry = how === 'SHA' || how === 'SHL';
  let result: number;
  if (how === 'ROT') result = rotated(flags, value, count, size);
  else if (count > 0) {
    result = left(value, count);
    if (setsCarry) flags.carry = (left(value, count - 1) >> (8 * size - 1)) & 1;
    // O says that the sign changed on the way, so that shifting back gives another value.
    const back = right(signExtend(result, size), count, true);
    if (how === 'SHA') flags.overflow = back === signExtend(value, size) ? 0 : -1;
  } else {
    const extended = isSigned ? signExtend(value, size) : value;
    result = right(extended, -count, isSigned);
    if (setsCarry) flags.carry = right(extended, -count - 1, isSigned) & 1;
    if (how === 'SHA') flags.overflow = 0;
  }
  flags.test(result, size);
  return result & sizeMask(size);
}

function shift(how: ShiftMnemonic): Execute {
  return (cpu, { src, dest, size }) => {
    const count = signExtend(cpu.load(src), 1);
    const address = cpu.locate(dest);
    cpu.store(dest, shifted(cpu.registers, how, cpu.load(dest, address), count, size), address);
  };
}

export const SHIFT = {
  SHL: shift('SHL'),
  SHLNC: shift('SHLNC'),
  SHA: shift('SHA'),
  SHANC: shift('SHANC'),
  ROT: shift('ROT'),
  ROLC: unary((flags, value, _, size) => {
    const result = (value << 1) | flags.carry;
    flags.carry = (value << signShift(size)) >>> 31;
    flags.test(result, size);
    return result;
  }),
  RORC: unary((flags, value, _, size) => {
    const result = (value >> 1) | (flags.carry << (8 * size - 1));
    flags.carry = value & 1;
    flags.test(result, size);
    return result;
  }),
} satisfies Record<string, Execute>;

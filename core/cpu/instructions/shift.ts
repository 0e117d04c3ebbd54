import type { Execute } from '../datapath';
import type { Registers } from '../registers';
import { signExtend, signShift, type Size, sizeMask } from '../sizes';
import { unary } from './arithmetic';

/** The bit that enters at the far end, given the one that leaves and the sign bit. */
type Fill = (leaving: number, sign: number) => number;

interface Shifter {
  readonly fillLeft: Fill;
  readonly fillRight: Fill;
  readonly setsCarry: boolean;
  readonly setsOverflow: boolean;
}

const zero: Fill = () => 0;
const wrapped: Fill = (leaving) => leaving;
const sameSign: Fill = (_, sign) => sign;

function signBit(value: number, size: Size): number {
  return (value >> (8 * size - 1)) & 1;
}

function leftOnce(value: number, entering: number): number {
  return (value << 1) | entering;
}

function rightOnce(value: number, entering: number, size: Size): number {
  return ((value & sizeMask(size)) >>> 1) | (entering << (8 * size - 1));
}

/** A place at a time, as the chip goes. A count beyond the width simply keeps going. */
function shifted(flags: Registers, how: Shifter, value: number, count: number, size: Size): number {
  let leaving = 0;
  let signChanges = 0;
  for (let place = Math.abs(count); place > 0; place--) {
    const before = value;
    const sign = signBit(value, size);
    leaving = count > 0 ? sign : value & 1;
    if (count > 0) value = leftOnce(value, how.fillLeft(leaving, sign));
    else value = rightOnce(value, how.fillRight(leaving, sign), size);
    signChanges |= before ^ value;
  }
  if (how.setsCarry) flags.carry = leaving;
  if (how.setsOverflow) flags.overflow = signChanges << signShift(size);
  flags.test(value, size);
  return value;
}

/** A positive count goes left. A count of 0 changes neither the operand nor any flag. */
function shift(how: Shifter): Execute {
  return (cpu, { src, dest, size }) => {
    const count = signExtend(cpu.load(src), 1);
    const address = cpu.locate(dest);
    const value = cpu.load(dest, address);
    if (count !== 0) cpu.store(dest, shifted(cpu.registers, how, value, count, size), address);
  };
}

const LOGICAL: Shifter = { fillLeft: zero, fillRight: zero, setsCarry: true, setsOverflow: false };

export const SHIFT = {
  SHL: shift(LOGICAL),
  SHLNC: shift({ ...LOGICAL, setsCarry: false }),
  SHA: shift({ ...LOGICAL, fillRight: sameSign, setsOverflow: true }),
  SHANC: shift({ ...LOGICAL, fillRight: sameSign, setsCarry: false }),
  ROT: shift({ ...LOGICAL, fillLeft: wrapped, fillRight: wrapped }),
  ROLC: unary((flags, value, _, size) => {
    const result = leftOnce(value, flags.carry);
    flags.carry = signBit(value, size);
    flags.test(result, size);
    return result;
  }),
  RORC: unary((flags, value, _, size) => {
    const result = rightOnce(value, flags.carry, size);
    flags.carry = value & 1;
    flags.test(result, size);
    return result;
  }),
} satisfies Record<string, Execute>;

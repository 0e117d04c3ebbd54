import type { Instruction } from '../../cpu/instruction';
import type { Size } from '../../cpu/sizes';
import { type Emitter, signExtended } from '../emitter';
import { Flag, FLAG_VARIABLES, SIGN_AND_ZERO } from '../fragment';
import { binary, type Translation, type Translations } from './translation';

function rotate(out: Emitter, count: number, size: Size): void {
  const bits = 8 * size;
  const places = count & (bits - 1);
  out.emit(`v=x<<${places}|x>>${bits - places}`);
  out.setFlags(Flag.C, count > 0 ? 'v&1' : `v>>${bits - 1}&1`);
}

/** Of `x` into `v`, by no more than the operand's width. */
function shiftByConstant(out: Emitter, { mnemonic, size }: Instruction, count: number): void {
  const setsCarry = mnemonic === 'SHA' || mnemonic === 'SHL';
  const signed = signExtended('x', size);
  if (mnemonic === 'ROT') rotate(out, count, size);
  else if (count > 0) {
    out.emit(`v=x<<${count}`);
    if (setsCarry) out.setFlags(Flag.C, `x>>${8 * size - count}&1`);
    const lost = `${signExtended('v', size)}>>${count}^${signed}`;
    if (mnemonic === 'SHA') out.setFlags(Flag.O, `(y=${lost})|0-y`);
  } else {
    out.emit(mnemonic.startsWith('SHA') ? `v=${signed}>>${-count}` : `v=x>>>${-count}`);
    if (setsCarry) out.setFlags(Flag.C, `x>>${-count - 1}&1`);
    if (mnemonic === 'SHA') out.setFlags(Flag.O, '0');
  }
  out.test('v', size);
}

/** By the interpreter's own routine, which leaves the flags alone for a count of 0. */
function shiftByVariable(out: Emitter, { mnemonic, size }: Instruction, count: string): void {
  const affected = SIGN_AND_ZERO | Flag.C | (mnemonic === 'SHA' ? Flag.O : 0);
  const flags = FLAG_VARIABLES.filter(([flag]) => flag & affected);
  for (const [flag, name] of flags) out.emit(`registers.${name}=${out.flag(flag)}`);
  out.emit(`v=shifted(registers,'${mnemonic}',x,${count},${size})`);
  for (const [flag, name] of flags) out.setFlags(flag, `registers.${name}`);
}

const shift: Translation = (out, instruction) => {
  const { src, dest, size } = instruction;
  const place = out.locate(dest, 'write');
  const isOrdinary = src.mode === 'immediate' && src.value !== 0 && Math.abs(src.value) < 32;
  out.emit(`x=${out.load(place)}`);
  if (isOrdinary) shiftByConstant(out, instruction, src.value);
  else shiftByVariable(out, instruction, signExtended(out.value(src), 1));
  out.store(place, 'v', isOrdinary ? 4 : size);
};

export const SHIFT: Translations = {
  SHL: shift,
  SHLNC: shift,
  SHA: shift,
  SHANC: shift,
  ROT: shift,
  ROLC: binary((out, value, _, size) => {
    out.emit(`v=${value}<<1|${out.flag(Flag.C)}`);
    out.setFlags(Flag.C, `v>>${8 * size}`);
    out.test('v', size);
  }),
  RORC: binary((out, value, _, size) => {
    out.emit(`v=${value}>>1|${out.flag(Flag.C)}<<${8 * size - 1}`);
    out.setFlags(Flag.C, `${value}&1`);
    out.test('v', size);
  }),
};

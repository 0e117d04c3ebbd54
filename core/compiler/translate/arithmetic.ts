import { widened } from '../../cpu/instruction';
import { signExtend, type Size } from '../../cpu/sizes';
import { type Emitter, signExtended, topAligned } from '../emitter';
import { Flag } from '../fragment';
import {
  binary,
  comparing,
  type Operation,
  type Translation,
  type Translations,
} from './translation';

function add(out: Emitter, a: string, b: string, size: Size, carry: string = ''): void {
  out.emit(`v=${a}+${b}${carry}|0`);
  out.setFlags(Flag.C, size === 4 ? `(${a}&${b}|(${a}|${b})&~v)>>>31` : `v>>${8 * size}`);
  out.setFlags(Flag.O, topAligned(`(${a}^v)&(${b}^v)`, size));
  out.test('v', size);
}

function subtract(out: Emitter, a: string, b: string, size: Size, borrow: string = ''): void {
  out.emit(`v=${a}-${b}${borrow}|0`);
  out.setFlags(Flag.C, size === 4 ? `(${a}&~${b}|(${a}|~${b})&~v)>>>31` : `~v>>>31`);
  out.setFlags(Flag.O, topAligned(`(${a}^${b})&(${a}^v)`, size));
  out.test('v', size);
}

function tested(expression: (a: string, b: string) => string): Operation {
  return (out, a, b, size) => {
    out.emit(`v=${expression(a, b)}`);
    out.test('v', size);
  };
}

function multiply(isSigned: boolean): Translation {
  return (out, { src, dest, size }) => {
    const interpret = (value: string): string => (isSigned ? signExtended(value, size) : value);
    const factor = out.hold('y', interpret(out.value(src)));
    const product = widened(dest);
    const place = out.locate(dest, 'write', product.size);
    out.emit(`v=imul(${interpret(out.load(place))},${factor})`);
    out.store({ ...place, operand: product }, 'v');
  };
}

/** Hands the dividend to the interpreter's own routine. */
const divide: Translation = (out, { mnemonic, src, size }) => {
  const divisor = out.hold('y', out.value(src));
  out.emit(`registers.r0=${out.register('r0')}`);
  out.emit(`registers.r2=${out.register('r2')}`);
  out.emit(`divide(registers,'${mnemonic}',${divisor},${size})`);
  out.setRegister('r0', 'registers.r0', 2);
  out.setRegister('r2', 'registers.r2', 2);
  out.setFlags(Flag.O, 'registers.overflow');
};

function replaceIf(relation: '<' | '>'): Translation {
  return (out, { src, dest, size }) => {
    const source = out.hold('y', out.value(src));
    const place = out.locate(dest, 'write');
    out.emit(`if(${signExtended(source, size)}${relation}${signExtended(out.load(place), size)}){`);
    out.store(place, source, size);
    out.emit('}');
  };
}

const addTo = binary(add);
const and = tested((a, b) => `${a}&${b}`);

export const ARITHMETIC: Translations = {
  ADD: (out, instruction) => {
    const { src, dest } = instruction;
    if (dest.register !== 'sp') return addTo(out, instruction);
    add(out, out.register('sp'), out.value(src), 4);
    out.moveStack(src.value);
  },
  ADC: binary((out, a, b, size) => add(out, a, b, size, `+${out.flag(Flag.C)}`)),
  ADCF: binary((out, a, _, size) => add(out, a, '0', size, `+${out.flag(Flag.C)}`)),
  ADDX: binary((out, a, b) => add(out, a, out.hold('y', signExtended(b, 1)), 4)),
  SUB: binary(subtract),
  SBB: binary((out, a, b, size) => subtract(out, a, b, size, `-1+${out.flag(Flag.C)}`)),
  SUBX: binary((out, a, b) => subtract(out, a, out.hold('y', signExtended(b, 1)), 4)),
  NEG: binary((out, a, _, size) => subtract(out, '0', a, size)),
  CMP: comparing(subtract),
  CMPX: comparing(subtract),
  INC: binary(tested((a) => `${a}+1`)),
  DEC: binary(tested((a) => `${a}-1`)),
  ABS: binary((out, a, _, size) => {
    out.emit(`v=${signExtended(a, size)}`);
    out.emit('v=(v^v>>31)-(v>>31)');
    out.setFlags(Flag.S | Flag.Z | Flag.O, topAligned('v', size));
    out.setFlags(Flag.C, '0');
  }),
  MAX: replaceIf('>'),
  MIN: replaceIf('<'),
  CLIP: (out, { operands: [low, high], dest, size }) => {
    const place = out.locate(dest, 'write');
    const raised = `max(${signExtended(out.load(place), size)},${signExtend(low.value, size)})`;
    out.emit(`v=min(${raised},${signExtend(high.value, size)})`);
    out.store(place, 'v');
  },

  AND: binary(and),
  TST: comparing(and),
  OR: binary(tested((a, b) => `${a}|${b}`)),
  XOR: binary(tested((a, b) => `${a}^${b}`)),
  NOT: binary(tested((a) => `~${a}`)),

  MUL: multiply(true),
  MULU: multiply(false),
  DIV: divide,
  DIVU: divide,
  DIVX: divide,
};

import { type Operand, widened } from '../../cpu/instruction';
import { ELEMENT_CYCLES } from '../../cpu/instructions/string';
import { signShift } from '../../cpu/sizes';
import { type Emitter, masked, signExtended } from '../emitter';
import { Flag, SIGN_AND_ZERO } from '../fragment';
import { condition, type Translation, type Translations } from './translation';

const LOW = 0;
const HIGH = 4;

const move: Translation = (out, { src, dest }) => {
  const value = out.hold('v', out.value(src));
  out.store(out.locate(dest, 'write'), value, src.size);
  if (src.mode !== 'immediate') out.test(value, dest.size);
  else out.setFlags(SIGN_AND_ZERO, `${src.value << signShift(dest.size)}`);
};

function moveNibble(from: number, to: number): Translation {
  return (out, { src, dest }) => {
    out.emit(`y=${out.value(src)}>>${from}&15`);
    const place = out.locate(dest, 'write');
    out.emit(`v=${out.load(place)}&${0xf0 >> to}|y<<${to}`);
    out.store(place, 'v', 1);
  };
}

function storeIfZero(relation: '===' | '!=='): Translation {
  return (out, { src, dest }) => {
    const place = out.locate(dest, 'write');
    out.emit(`if(${out.flag(Flag.Z)}${relation}0){`);
    out.store(place, out.value(src), src.size);
    out.emit('}');
  };
}

function put(out: Emitter, dest: Operand, value: string): void {
  out.emit(`v=${value}`);
  out.store(out.locate(dest, 'write'), 'v');
}

/** All R3 elements at once, if the slice has room for them and `attempt` finds plain memory. */
function wholeString(out: Emitter, attempt: string, a0Bytes: number, a1Bytes: number): void {
  const count = out.register('r3');
  out.fragment.hasVariableCycles = true;
  out.giveUpIf(`budget<=${out.step.cycles}+${ELEMENT_CYCLES}*${count}||!${attempt}`);
  out.emit(`budget-=${ELEMENT_CYCLES}*${count}`);
  for (const [name, bytes] of [['a0', a0Bytes] as const, ['a1', a1Bytes] as const]) {
    out.setRegister(name, masked(`${out.register(name)}+imul(${count},${bytes})`, 3), 3);
  }
  out.setRegister('r3', '0', 2);
}

function copyString(direction: 1 | -1): Translation {
  return (out, { size }) => {
    const stride = direction * size;
    wholeString(out, `strings.copy(a0,a1,r3,${stride})`, stride, stride);
  };
}

export const TRANSFER: Translations = {
  NOP: () => {},
  MOV: move,
  MOVX: move,
  EXTZ: move,
  EXTS: (out, { src, dest, size }) => {
    const result = src === dest ? widened(dest) : dest;
    const from = src === dest ? out.locate(src, 'write', result.size) : out.locate(src, 'read');
    out.emit(`v=${signExtended(out.load(from), size)}`);
    out.store(src === dest ? { ...from, operand: result } : out.locate(dest, 'write'), 'v');
    out.test('v', result.size);
  },
  MOVA: (out, { src, dest }) => put(out, dest, out.addressOf(src)),
  MOVLL: moveNibble(LOW, LOW),
  MOVLH: moveNibble(LOW, HIGH),
  MOVHL: moveNibble(HIGH, LOW),
  MOVHH: moveNibble(HIGH, HIGH),
  XCHG: (out, { src, dest, size }) => {
    const place = out.locate(dest, 'write');
    out.emit(`x=${out.load(place)}`);
    out.store(place, out.hold('y', out.value(src)), size);
    out.store(out.locate(src, 'write'), 'x', size);
  },
  STZ: storeIfZero('==='),
  STNZ: storeIfZero('!=='),
  STZX: (out, { operands: [ifSet, ifClear], dest }) =>
    put(out, dest, `${out.flag(Flag.Z)}===0?${ifSet.value}:${ifClear.value}`),
  SCcnd: (out, { operands, dest }) => put(out, dest, `${condition(out, operands[1].value)}?1:0`),
  LDC: (out, { src, dest }) => put(out, dest, out.value(src)),
  STC: (out, { src, dest }) => put(out, dest, out.value(src)),
  SMOVF: copyString(1),
  SMOVB: copyString(-1),
  SSTR: (out, { size }) =>
    wholeString(out, `strings.fill(a1,r3,${size},${out.register('r0')})`, 0, size),
};

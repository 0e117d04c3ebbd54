import { ADDRESS_MASK } from '../bus/region';
import { isCondition } from './conditions';
import type { FieldLetter } from './forms';
import {
  type BaseRegister,
  immediate,
  isAddressRegister,
  memory,
  type Operand,
  type OperandRegister,
  register,
  Role,
} from './instruction';
import { signExtend, type Size, sizeMask } from './sizes';

/** An opcode that has been matched, and the bytes that follow it. */
export interface OperandSource {
  /** Of the opcode, after any prefix. */
  readonly address: number;
  readonly size: Size;
  field(letter: FieldLetter): number;
  take(bytes: Size): number;
}

/** Gives nothing if the fields name no operand, so that the opcode is not this form's. */
type OperandDecoder = (source: OperandSource) => Operand | undefined;
type RegisterChoice = readonly (OperandRegister | undefined)[];

const BASES: readonly BaseRegister[] = ['a0', 'a1', 'sb', 'fb'];
const DATA_REGISTERS: Readonly<Record<Size, RegisterChoice>> = {
  1: ['r0h', 'r1h', 'r0l', 'r1l'],
  2: ['r2', 'r3', 'r0', 'r1'],
  3: [undefined, undefined, 'r2r0', 'r3r1'],
  4: [undefined, undefined, 'r2r0', 'r3r1'],
};
const CONTROL_16: RegisterChoice = ['dct0', 'dct1', 'flg', 'svf', 'drc0', 'drc1', 'dmd0', 'dmd1'];
const CONTROL_24: RegisterChoice = ['intb', 'sp', 'sb', 'fb', 'svp', 'vct', undefined, 'isp'];
const CONTROL_DMA: RegisterChoice = [
  ...[undefined, undefined],
  ...(['dma0', 'dma1', 'dra0', 'dra1', 'dsa0', 'dsa1'] as const),
];

/** Some values of the 5-bit operand code, which the shorter codes stand for. */
const Code = { A0: 2, A1: 3, Sb8: 6, Fb8: 7, Abs24: 14, Abs16: 15, R2: 16, R3: 17, R0: 18, R1: 19 };
const SHORT_CODES = [Code.R0, Code.Abs16, Code.Sb8, Code.Fb8];
const EXCHANGED_CODES = [Code.R0, Code.R1, Code.A0, Code.A1, Code.R2, Code.R3];

function general(
  from: OperandSource,
  code: number,
  size: Size,
  roles: number,
): Operand | undefined {
  if (code === Code.A0 || code === Code.A1) return register(BASES[code & 1], size);
  if (code === Code.Abs16) return memory(undefined, from.take(2), size, roles);
  if (code === Code.Abs24) return memory(undefined, from.take(3), size, roles);
  if (code >= Code.R2) return choose(DATA_REGISTERS[size], code - Code.R2, size);
  const base = BASES[code & 3];
  const bytes = (code >> 2) as Size | 0;
  if (bytes === 0) return memory(base, 0, size, roles);
  const displacement = from.take(bytes);
  return memory(base, base === 'fb' ? signExtend(displacement, bytes) : displacement, size, roles);
}

function choose(choice: RegisterChoice, index: number, size: Size): Operand | undefined {
  const name = choice[index];
  return name && register(name, size);
}

function inMemory(operand: Operand | undefined): Operand | undefined {
  return operand?.mode === 'memory' ? operand : undefined;
}

function dest(size?: Size): OperandDecoder {
  return (from) => general(from, from.field('d'), size ?? from.size, Role.Destination);
}

/**
 * The source of an instruction that has no general destination. The chip's prefix for it is the
 * destination's, while GNU's assembler gives the source's, so either one counts.
 */
function only(size?: Size): OperandDecoder {
  return (from) => general(from, from.field('s'), size ?? from.size, Role.Both);
}

const short: OperandDecoder = (from) =>
  general(from, SHORT_CODES[from.field('d')], from.size, Role.Destination);

const shortSource: OperandDecoder = (from) =>
  general(from, SHORT_CODES[from.field('s')], from.size, Role.Both);

function label(target: number): Operand {
  return immediate(target & ADDRESS_MASK, 3);
}

function condition(number: number): Operand | undefined {
  return isCondition(number) ? immediate(number, 1) : undefined;
}

/** Operands that may be in memory. Their bytes come first, whatever their place in the syntax. */
const LOCATIONS = {
  src: (from) => general(from, from.field('s'), from.size, Role.Source),
  dest: dest(),
  'dest.W': dest(2),
  'dest.L': dest(4),
  only: only(),
  'only.W': only(2),
  'only.A': only(3),
  address: (from) => inMemory(general(from, from.field('s'), 1, Role.Both)),
  /** A bit instruction leaves the other 23 bits of A0 or A1 alone. */
  base: (from) => {
    const operand = general(from, from.field('d'), 1, Role.Destination | Role.BitBase);
    return operand && isAddressRegister(operand) ? register(operand.register, 3) : operand;
  },
  short,
  shortStore: (from) => inMemory(short(from)),
  shortSource,
  shortLoad: (from) => inMemory(shortSource(from)),
  'dsp8[SP]': (from) => memory('sp', signExtend(from.take(1), 1), from.size, Role.None),
  abs16: (from) => general(from, Code.Abs16, 1, Role.None),
  abs24: (from) => general(from, Code.Abs24, 1, Role.None),
} satisfies Record<string, OperandDecoder>;

const OTHERS = {
  R0: (from) => general(from, Code.R0, from.size, Role.None),
  R1: (from) => general(from, Code.R1, from.size, Role.None),
  R1H: () => register('r1h', 1),
  SP: () => register('sp', 4),
  An: (from) => register(BASES[from.field('r')], from.size),
  pointer: (from) => choose(['r2r0', 'r3r1', 'a0', 'a1'], from.field('r'), 4),
  exchanged: (from) => {
    const code = EXCHANGED_CODES.at(from.field('r'));
    return code === undefined ? undefined : general(from, code, from.size, Role.None);
  },
  control16: (from) => choose(CONTROL_16, from.field('r'), 2),
  control24: (from) => choose(CONTROL_24, from.field('r'), 4),
  controlDma: (from) => choose(CONTROL_DMA, from.field('r'), 4),

  '#imm': (from) => immediate(from.take(from.size), from.size),
  '#imm16': (from) => immediate(from.take(2), 2),
  '#imm24': (from) => immediate(from.take(3), 3),
  '#signed8': (from) => immediate(signExtend(from.take(1), 1), 4),
  '#signed16': (from) => immediate(signExtend(from.take(2), 2), 4),
  '#quick': (from) => immediate(((from.field('i') ^ 8) - 8) & sizeMask(from.size), from.size),
  /** 0 to 7 are 1 to 8 places left, and 8 to 15 as many right. */
  '#count': (from) => {
    const code = from.field('i');
    return immediate(code < 8 ? code + 1 : 7 - code, 4);
  },
  '#0': (from) => immediate(0, from.size),
  '#i': (from) => immediate(from.field('i'), 1),
  '#i+1': (from) => immediate(from.field('i') + 1, 4),
  '#vector': (from) => immediate(from.take(1) >> 2, 1),

  label3: (from) => label(from.address + 2 + from.field('i')),
  label8: (from) => label(from.address + 1 + signExtend(from.take(1), 1)),
  label16: (from) => label(from.address + 1 + signExtend(from.take(2), 2)),
  label24: (from) => label(from.take(3)),
  loop8: (from) => label(from.address + 2 + signExtend(from.take(1), 1)),

  bit: (from) => immediate(from.field('b'), 1),
  flag: (from) => immediate(from.field('b'), 1),
  C: () => immediate(0, 1),
  cnd: (from) => condition(from.field('c')),
  cnd8: (from) => condition(from.take(1) & 0xf),
  pushList: (from) => immediate(from.take(1), 1),
  popList: (from) => immediate(from.take(1), 1),
} satisfies Record<string, OperandDecoder>;

export type OperandKind = keyof typeof LOCATIONS | keyof typeof OTHERS;

const DECODERS: Readonly<Record<OperandKind, OperandDecoder>> = { ...LOCATIONS, ...OTHERS };

export function decodeOperands(
  kinds: readonly OperandKind[],
  from: OperandSource,
): Operand[] | undefined {
  const operands = new Array<Operand>(kinds.length);
  for (const locations of [true, false]) {
    for (let index = 0; index < kinds.length; index++) {
      if (kinds[index] in LOCATIONS !== locations) continue;
      const operand = DECODERS[kinds[index]](from);
      if (!operand) return undefined;
      operands[index] = operand;
    }
  }
  return operands;
}

import { type Encoding, type Mnemonic, OPCODES } from './opcodes';
import type { OperandKind } from './operand-kinds';
import type { Size } from './sizes';

export type FieldLetter = 'w' | 's' | 'd' | 'r' | 'i' | 'b' | 'c';

/** The longest opcode. Masks are for a window of this many bits, with the first byte on top. */
const WINDOW_BITS = 24;

/** A row of the opcode table, ready for matching. */
export interface Form {
  readonly mnemonic: Mnemonic;
  readonly suffix: string;
  readonly operands: readonly OperandKind[];
  readonly cycles: readonly number[];
  readonly extraForWord: number;
  /** The size, unless the `w` field makes it a word. */
  readonly size: Size;
  readonly opcodeBytes: number;
  readonly fixedMask: number;
  readonly fixedBits: number;
  readonly fieldMasks: Readonly<Record<FieldLetter, number>>;
}

const SIZE_OF_SUFFIX: Readonly<Record<string, Size | undefined>> = { '.W': 2, '.A': 3, '.L': 4 };

function toForm(mnemonic: Mnemonic, encoding: Encoding): Form {
  const [suffix, operands, pattern, cycles, extraForWord = 0] = encoding;
  const fieldMasks = { w: 0, s: 0, d: 0, r: 0, i: 0, b: 0, c: 0 };
  const symbols = pattern.replaceAll(' ', '');
  let fixedMask = 0;
  let fixedBits = 0;
  for (let index = 0; index < symbols.length; index++) {
    const bit = 1 << (WINDOW_BITS - 1 - index);
    const symbol = symbols[index];
    if (symbol === '1') fixedBits |= bit;
    if (symbol === '0' || symbol === '1') fixedMask |= bit;
    else fieldMasks[symbol as FieldLetter] |= bit;
  }
  return {
    mnemonic,
    suffix,
    operands,
    cycles,
    extraForWord,
    size: SIZE_OF_SUFFIX[suffix.slice(0, 2)] ?? 1,
    opcodeBytes: symbols.length / 8,
    fixedMask,
    fixedBits,
    fieldMasks,
  };
}

let forms: readonly Form[] | undefined;
const formsByFirstByte: (readonly Form[] | undefined)[] = new Array<undefined>(0x100);

export function allForms(): readonly Form[] {
  return (forms ??= (Object.keys(OPCODES) as Mnemonic[]).flatMap((mnemonic) =>
    OPCODES[mnemonic].map((encoding: Encoding) => toForm(mnemonic, encoding)),
  ));
}

export function formsStartingWith(byte: number): readonly Form[] {
  return (formsByFirstByte[byte] ??= allForms().filter(
    ({ fixedMask, fixedBits }) => (byte & (fixedMask >> 16)) === fixedBits >> 16,
  ));
}

/** Gathers the bits of a field, which need not be next to each other. */
export function fieldOf(window: number, mask: number): number {
  let value = 0;
  for (let place = 1; mask !== 0; mask &= mask - 1, place <<= 1) {
    if (window & mask & -mask) value |= place;
  }
  return value;
}

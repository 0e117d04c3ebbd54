import { type ByteReader, decode } from '../cpu/decoder';
import type { Instruction, Operand } from '../cpu/instruction';
import type { Mnemonic } from '../cpu/opcodes';

/** They restore registers or copy blocks, whatever is in them. */
const CARRIERS = new Set<Mnemonic>(['POP', 'POPC', 'POPM', 'LDCTX', 'SMOVF', 'SMOVB']);
const COPYING_FUNCTION = /^_*(memcpy|memmove|bcopy)\b/;
/** They set some bits of their destination, and keep the rest. */
const BIT_WRITERS = new Set<Mnemonic>(['BSET', 'BCLR', 'BMcnd', 'AND', 'OR']);
/** What a compiler puts between the load and the store of a bit field, besides those. */
const FIELD_SHAPERS = new Set<Mnemonic>(['MOV', 'SHL', 'SHA', 'EXTZ', 'EXTS']);
const LONGEST_FIELD_WRITE = 12;

/**
 * Whether the instruction at `pc` reads memory without depending on what is there, as correct
 * compiled code does. `symbol` is the firmware's name for `pc`.
 */
export function isHarmlessRead(fetch: ByteReader, pc: number, symbol: string = ''): boolean {
  const instruction = decode(fetch, pc);
  if (!instruction) return false;
  const { mnemonic, src, dest } = instruction;
  if (CARRIERS.has(mnemonic) || COPYING_FUNCTION.test(symbol)) return true;
  if (BIT_WRITERS.has(mnemonic)) return dest.mode === 'memory' && src.mode !== 'memory';
  return mnemonic === 'MOV' && beginsFieldWrite(fetch, instruction);
}

/** A load, then masking, then a store to the same place. */
function beginsFieldWrite(fetch: ByteReader, load: Instruction): boolean {
  let isMasked = false;
  let next: Instruction | undefined = load;
  for (let count = 0; count < LONGEST_FIELD_WRITE; count++) {
    next = decode(fetch, next.address + next.length);
    if (!next) return false;
    if (BIT_WRITERS.has(next.mnemonic)) isMasked = true;
    else if (!FIELD_SHAPERS.has(next.mnemonic)) return false;
    if (isSamePlace(next.dest, load.src)) return isMasked;
  }
  return false;
}

function isSamePlace(a: Operand, b: Operand): boolean {
  return a.mode === b.mode && a.base === b.base && a.value === b.value;
}

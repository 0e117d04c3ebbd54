import { CONDITION_NAMES } from '../../cpu/conditions';
import type { Instruction } from '../../cpu/instruction';
import type { Mnemonic } from '../../cpu/opcodes';
import type { Size } from '../../cpu/sizes';
import type { Emitter } from '../emitter';
import { Flag } from '../fragment';

/** Writes the JavaScript that does what the interpreter does for an instruction. */
export type Translation = (out: Emitter, instruction: Instruction) => void;
export type Translations = Partial<Record<Mnemonic, Translation>>;

/** Leaves its result in `v`. Its operands are variables or constants. */
export type Operation = (out: Emitter, dest: string, src: string, size: Size) => void;

export function binary(operation: Operation): Translation {
  return (out, { src, dest }) => {
    const source = src === dest ? '' : out.hold('y', out.value(src));
    const place = out.locate(dest, 'write');
    operation(out, out.hold('x', out.load(place)), source, dest.size);
    out.store(place, 'v');
  };
}

/** For CMP and TST, which keep only the flags. */
export function comparing(operation: Operation): Translation {
  return (out, { src, dest }) => {
    const source = out.hold('y', out.value(src));
    operation(out, out.hold('x', out.value(dest)), source, dest.size);
  };
}

export function condition(out: Emitter, number: number): string {
  const holds = uninverted(out, number & 7);
  return number < 8 ? `(${holds})` : `!(${holds})`;
}

function uninverted(out: Emitter, number: number): string {
  const notLess = (): string => `(${out.flag(Flag.S)}^${out.flag(Flag.O)})>=0`;
  switch (CONDITION_NAMES[number]) {
    case 'ltu':
      return `${out.flag(Flag.C)}===0`;
    case 'leu':
      return `${out.flag(Flag.C)}===0||${out.flag(Flag.Z)}===0`;
    case 'ne':
      return `${out.flag(Flag.Z)}!==0`;
    case 'pz':
      return `${out.flag(Flag.S)}>=0`;
    case 'no':
      return `${out.flag(Flag.O)}>=0`;
    case 'gt':
      return `${notLess()}&&${out.flag(Flag.Z)}!==0`;
    default:
      return notLess();
  }
}

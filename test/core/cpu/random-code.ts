import { type ByteReader, decode } from '../../../core/cpu/decoder';
import type { Form } from '../../../core/cpu/forms';
import type { Instruction } from '../../../core/cpu/instruction';

const EDGES = [0, 1, 2, 0x7f, 0x80, 0xfe, 0xff];

/** A seeded xorshift generator. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed, 0x9e3779b1) | 1;
  }

  below(limit: number) {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 1) % limit;
  }

  oneIn(count: number) {
    return this.below(count) === 0;
  }

  pick<T>(choices: readonly T[]) {
    return choices[this.below(choices.length)];
  }

  /** Often made of the bytes at which flags change. */
  value(bytes: number) {
    let value = 0;
    for (let i = 0; i < bytes; i++) {
      value = value * 0x100 + (this.oneIn(2) ? this.pick(EDGES) : this.below(0x100));
    }
    return value;
  }
}

export function readerOf(bytes: ArrayLike<number>, origin = 0): ByteReader {
  return (address) => bytes[address - origin] ?? 0;
}

export interface Encoded {
  readonly bytes: number[];
  readonly instruction: Instruction;
}

/** Any encoding of a form, now and then with an indirect prefix. */
export function randomEncoding(random: Random, form: Form): Encoded {
  for (;;) {
    const opcode = form.fixedBits | (random.below(1 << 24) & ~form.fixedMask);
    const bytes = [
      ...(random.oneIn(5) ? [random.pick([0x09, 0x41, 0x49])] : []),
      ...[opcode >> 16, (opcode >> 8) & 0xff, opcode & 0xff].slice(0, form.opcodeBytes),
      ...Array.from({ length: 8 }, () => random.value(1)),
    ];
    const instruction = decode(readerOf(bytes), 0);
    if (instruction?.form === form)
      return { bytes: bytes.slice(0, instruction.length), instruction };
  }
}

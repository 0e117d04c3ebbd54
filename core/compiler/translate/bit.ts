import type { Instruction } from '../../cpu/instruction';
import type { Emitter } from '../emitter';
import { Flag } from '../fragment';
import { condition, type Translation, type Translations } from './translation';

function bitNumber(out: Emitter, { src, form }: Instruction): string {
  return out.followsBitIndex && form.operands[1] === 'base' ? '(index&7)' : `${src.value}`;
}

/** The bit is in `v`. */
function examine(action: (out: Emitter) => void): Translation {
  return (out, instruction) => {
    out.emit(`v=${out.value(instruction.dest)}>>${bitNumber(out, instruction)}&1`);
    action(out);
  };
}

function combine(operator: string, bit: 'v' | '(v^1)'): Translation {
  return examine((out) => out.setFlags(Flag.C, `${out.flag(Flag.C)}${operator}${bit}`));
}

/** `changed` gives the new byte from `x` and a mask of the bit. */
function change(
  changed: (mask: string, out: Emitter, instruction: Instruction) => string,
  tests: boolean = false,
): Translation {
  return (out, instruction) => {
    const number = bitNumber(out, instruction);
    const place = out.locate(instruction.dest, 'write');
    out.emit(`x=${out.load(place)}`);
    out.emit(`v=${changed(`(1<<${number})`, out, instruction)}`);
    if (tests) out.setFlags(Flag.C | Flag.Z, `x>>${number}&1`);
    out.store(place, 'v', instruction.dest.size);
  };
}

const cleared = (mask: string): string => `x&~${mask}`;
const set = (mask: string): string => `x|${mask}`;

const moveCondition = change(
  (mask, out, { operands }) => `x&~${mask}|(${condition(out, operands[2].value)}?${mask}:0)`,
);

export const BIT: Translations = {
  BCLR: change(cleared),
  BSET: change(set),
  BNOT: change((mask) => `x^${mask}`),
  BTSTC: change(cleared, true),
  BTSTS: change(set, true),
  BTST: examine((out) => out.setFlags(Flag.C | Flag.Z, 'v')),
  BNTST: examine((out) => {
    out.setFlags(Flag.C, 'v^1');
    out.setFlags(Flag.Z, 'v');
  }),
  BAND: combine('&', 'v'),
  BNAND: combine('&', '(v^1)'),
  BOR: combine('|', 'v'),
  BNOR: combine('|', '(v^1)'),
  BXOR: combine('^', 'v'),
  BNXOR: combine('^', '(v^1)'),
  BMcnd: (out, instruction) => {
    const { form, operands } = instruction;
    if (form.operands[0] !== 'C') return moveCondition(out, instruction);
    out.setFlags(Flag.C, `${condition(out, operands[1].value)}?1:0`);
  },
};

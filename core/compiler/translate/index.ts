import { FLG } from '../../cpu/contract';
import type { Emitter } from '../emitter';
import type { Fragment } from '../fragment';
import type { Step } from '../step';
import { ARITHMETIC } from './arithmetic';
import { BIT } from './bit';
import { CONDITION_FLAGS, FLOW } from './flow';
import { SHIFT } from './shift';
import { TRANSFER } from './transfer';
import type { Translations } from './translation';

const TRANSLATIONS: Translations = { ...ARITHMETIC, ...BIT, ...FLOW, ...SHIFT, ...TRANSFER };

/** Rare instructions stay with the interpreter, as do those that let an interrupt in one instruction late. */
export function canTranslate({ instruction, viaBus, prefix }: Step): boolean {
  const { mnemonic, src, dest } = instruction;
  switch (mnemonic) {
    case 'FSET':
      return CONDITION_FLAGS.has(1 << src.value);
    case 'FCLR':
      return CONDITION_FLAGS.has(1 << src.value) || 1 << src.value === FLG.I;
    case 'LDC':
    case 'POPC':
      return dest.register === 'sb' || dest.register === 'fb';
    case 'STC':
    case 'PUSHC':
      return src.register === 'sb' || src.register === 'fb' || src.register === 'sp';
    case 'SMOVF':
    case 'SMOVB':
    case 'SSTR':
      return !viaBus && !prefix;
    default:
      return mnemonic in TRANSLATIONS;
  }
}

export function translate(out: Emitter, step: Step): Fragment {
  const fragment = out.begin(step);
  TRANSLATIONS[step.instruction.mnemonic]?.(out, step.instruction);
  out.end();
  return fragment;
}

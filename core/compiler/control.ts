import type { Instruction } from '../cpu/instruction';
import type { Mnemonic } from '../cpu/opcodes';

/** How an instruction passes control on. A `computed` target is known only when it runs. */
export type Control = 'next' | 'branch' | 'jump' | 'computed';

const CONTROLS: Partial<Record<Mnemonic, Control>> = {
  Jcnd: 'branch',
  ADJNZ: 'branch',
  JMP: 'jump',
  JSR: 'jump',
  JMPI: 'computed',
  JMPS: 'computed',
  JSRI: 'computed',
  JSRS: 'computed',
  RTS: 'computed',
  EXITD: 'computed',
  REIT: 'computed',
  FREIT: 'computed',
};

/** These load FLG, which may let an interrupt in or switch banks, so they always leave their unit. */
export function endsHandler({ mnemonic }: Instruction): boolean {
  return mnemonic === 'REIT' || mnemonic === 'FREIT';
}

export function controlOf({ mnemonic }: Instruction): Control {
  return CONTROLS[mnemonic] ?? 'next';
}

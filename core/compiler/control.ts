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
};

export function controlOf({ mnemonic }: Instruction): Control {
  return CONTROLS[mnemonic] ?? 'next';
}

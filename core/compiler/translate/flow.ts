import { FLG } from '../../cpu/contract';
import { memory, poppedRegisters, pushedRegisters, Role } from '../../cpu/instruction';
import { SPECIAL_PAGE, specialPageEntry } from '../../cpu/instructions/jump';
import { type Emitter, masked, signExtended } from '../emitter';
import { ALL_FLAGS, Flag } from '../fragment';
import { condition, type Translation, type Translations } from './translation';

/** What FSET and FCLR store, for the flags that do not change how the CPU runs. */
export const CONDITION_FLAGS: ReadonlyMap<number, { flag: number; set: number; clear: number }> =
  new Map([
    [FLG.C, { flag: Flag.C, set: 1, clear: 0 }],
    [FLG.Z, { flag: Flag.Z, set: 0, clear: 1 }],
    [FLG.S, { flag: Flag.S, set: -1, clear: 0 }],
    [FLG.O, { flag: Flag.O, set: -1, clear: 0 }],
  ]);

function changeFlag(to: 'set' | 'clear'): Translation {
  return (out, { src }) => {
    const stored = CONDITION_FLAGS.get(1 << src.value);
    if (stored) out.setFlags(stored.flag, `${stored[to]}`);
    else out.emit(`registers.mode&=${~FLG.I}`);
  };
}

const push: Translation = (out, { src }) => out.push(out.hold('v', out.value(src)), src.size);

const pop: Translation = (out, { dest }) => {
  const place = out.locate(dest, 'write');
  out.store(place, out.pop('v', dest.size), dest.size);
};

// A computed jump leaves its target in `pc`. The jump itself is written with the rest of the unit.
const computed: Translation = (out, { address, src, size }) => {
  const value = out.value(src);
  out.emit(`pc=${masked(size === 2 ? `${address}+${signExtended(value, 2)}` : value, 3)}`);
};

const special: Translation = (out, { src }) => {
  const entry = memory(undefined, specialPageEntry(src.value), 2, Role.None);
  out.emit(`pc=${SPECIAL_PAGE}+${out.value(entry)}`);
};

const returnToCaller: Translation = (out) => out.emit(`pc=${masked(out.pop('pc', 4), 3)}`);

/** FLG is loaded after the unit has stored its registers, since it may swap them for others. */
function restoreFlags(out: Emitter, value: string): void {
  out.emit(`cpu.restoredFlg=${value}`);
  out.fragment.flagsWritten = ALL_FLAGS;
}

function call(findTarget?: Translation): Translation {
  return (out, instruction) => {
    findTarget?.(out, instruction);
    out.push(`${out.step.next}`, 4);
  };
}

export const FLOW: Translations = {
  FSET: changeFlag('set'),
  FCLR: changeFlag('clear'),

  PUSH: push,
  PUSHC: push,
  PUSHA: (out, { src }) => out.push(out.hold('v', out.addressOf(src)), 4),
  POP: pop,
  POPC: pop,
  PUSHM: (out, { src }) => {
    for (const { name, size } of pushedRegisters(src.value)) out.push(out.register(name), size);
  },
  POPM: (out, { src }) => {
    for (const { name, size } of poppedRegisters(src.value)) {
      out.setRegister(name, out.pop('v', size), size);
    }
  },
  ENTER: (out, { src }) => {
    out.push(out.register('fb'), 4);
    out.copyBase('fb', 'sp');
    out.moveStack(-src.value);
  },
  EXITD: (out, instruction) => {
    out.copyBase('sp', 'fb');
    out.setRegister('fb', out.pop('v', 4), 4);
    returnToCaller(out, instruction);
  },

  JMP: () => {},
  JMPI: computed,
  JMPS: special,
  JSR: call(),
  JSRI: call(computed),
  JSRS: call(special),
  RTS: returnToCaller,
  REIT: (out, instruction) => {
    returnToCaller(out, instruction);
    restoreFlags(out, out.pop('v', 2));
  },
  FREIT: (out) => {
    out.emit(`pc=registers.get('svp')`);
    restoreFlags(out, `registers.get('svf')`);
  },
  Jcnd: (out, { operands }) => (out.fragment.condition = condition(out, operands[1].value)),
  ADJNZ: (out, { src, dest, size }) => {
    const place = out.locate(dest, 'write');
    out.emit(`v=${masked(`${out.load(place)}+${src.value}`, size)}`);
    out.store(place, 'v', size);
    out.fragment.condition = 'v!==0';
  },
};

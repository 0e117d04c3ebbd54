import { Role } from './instruction';

/** An interrupt sequence that is decided on. */
export interface Entry {
  readonly handler: number;
  readonly returnAddress: number;
  /** The new IPL; -1 leaves it as it is. */
  readonly level: number;
  /** Where FLG and PC go: `current` keeps the U flag, and `registers` is SVF and SVP. */
  readonly savesTo: 'isp' | 'current' | 'registers';
  readonly cycles: number;
}

/** What one step of the CPU leaves for the next, besides the registers. All of it is saved. */
export interface Sequence {
  /** The operands, as `Role`s, that the INDEX or BITINDEX just executed applies to. */
  indexRoles: number;
  indexOffset: number;
  /** A string instruction has done some of its elements. */
  repeating: boolean;
  /** The last instruction set I or lowered IPL, which takes effect one instruction late. */
  maskDelayed: boolean;
  /** How many whole instructions a debugger wants run before any request is taken. */
  deferred: number;
  /** An instruction has run with the D flag set. */
  singleStepDue: boolean;
  /** The second half of a crash: see `beginCrash`. */
  pendingEntry: Entry | null;
}

export function idleSequence(): Sequence {
  return {
    indexRoles: Role.None,
    indexOffset: 0,
    repeating: false,
    maskDelayed: false,
    deferred: 0,
    singleStepDue: false,
    pendingEntry: null,
  };
}

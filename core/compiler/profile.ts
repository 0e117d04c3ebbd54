import type { Line } from '../cpu/code-cache';
import { controlOf, endsHandler } from './control';
import type { MicroOp } from './micro/op';
import type { Unit } from './unit';

const MOST_TARGETS = 32;
/** A stray access, such as one that a watchpoint caught, does not make an instruction slow. */
const BUS_RUNS_OF_A_HABIT = 3;

/** What the interpreter has seen an instruction do, and the compiled code that holds it. */
export class LineProfile {
  /** Runs in the interpreter that compiled code starting here would have saved. */
  heat = 0;
  /** All its runs in the interpreter. */
  runs = 0;
  /** Runs that went through the bus. */
  busRuns = 0;
  /** Its checks of memory must take in no byte that it does not itself access. */
  checksAlone = false;
  /** Where it has gone, if it is a computed jump or a return. */
  readonly targets: number[] = [];
  /** Every unit that holds a copy of it. */
  units: readonly Unit[] = [];
  /** The unit that can be entered here, and the number of that entry. */
  entered: Unit | undefined = undefined;
  entry = 0;
  /** It can be entered only with a budget above this. */
  entryBudget = 0;
  /** Runs it where a slice starts or ends between two checks of a unit. */
  microOp: MicroOp | undefined = undefined;
  /** It is a loop head, a function or a return address there, so other units stop short of it. */
  isHead = false;

  readonly isComputedJump: boolean;

  constructor({ instruction }: Line) {
    this.isComputedJump = controlOf(instruction) === 'computed' && !endsHandler(instruction);
  }

  get usesBus(): boolean {
    return this.busRuns >= BUS_RUNS_OF_A_HABIT;
  }

  /** False if there is no room for it. */
  noteTarget(address: number): boolean {
    const { targets } = this;
    if (targets.includes(address)) return true;
    if (targets.length >= MOST_TARGETS) return false;
    targets.push(address);
    return true;
  }
}

export function profileOf(line: Line): LineProfile {
  return (line.profile ??= new LineProfile(line));
}

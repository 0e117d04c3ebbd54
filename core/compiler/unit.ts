import type { Line } from '../cpu/code-cache';
import type { MicroOp } from './micro/op';
import type { Step } from './step';

/** One way out of a unit. */
export class Exit {
  /** How often it has been taken, where that may call for compiling again. */
  count = 0;

  constructor(
    /**
     * `jump` goes to code outside the unit, and `computed` to wherever PC now says. So does
     * `handler-end`, once FLG is loaded. `stop` is for a step that the unit cannot do: the slice is
     * nearly over, or a check of memory failed. `loop` is a `stop` at the head of a loop, which may also be for a pause.
     */
    readonly kind: 'jump' | 'computed' | 'handler-end' | 'stop' | 'loop',
    readonly address: number,
    /** Cycles that have been used and are not yet off the budget. */
    readonly cycles: number,
    /** For a `stop`: the budget at or below which the end of the slice explains it. */
    readonly shortBudget: number,
    /** For a `stop`, the instructions whose accesses were checked. For `computed`, the jump. */
    readonly lines: readonly Line[],
  ) {}
}

/**
 * Runs from an entry, leaves what remains of the budget in the cycle counter, and gives an exit.
 * Loops go round only while the budget stays above `pause`.
 */
export type UnitFunction = (entry: number, budget: number, pause: number) => number;

/** A region of guest code as one JavaScript function. */
export class Unit {
  /** Cycles run in it so far. */
  cycles = 0;
  /** Its instructions that the interpreter has run, which micro-ops would do sooner. */
  interpreted = 0;
  microOps: ReadonlyMap<number, MicroOp> | undefined = undefined;

  constructor(
    readonly run: UnitFunction,
    readonly exits: readonly Exit[],
    readonly steps: readonly Step[],
    readonly entryBudgets: ReadonlyMap<number, number>,
    /** The addresses it was grown from. */
    readonly roots: readonly number[],
  ) {}
}

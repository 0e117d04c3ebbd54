/**
 * The most cycles from one check of the budget to the next, and from one entry to the next. When a
 * slice ends, the interpreter runs from the check that fails to the next entry. So close spacing
 * makes short slices cheap, and wide spacing makes the code small and fast.
 */
export interface Spacing {
  readonly checkCycles: number;
  readonly entryCycles: number;
}

export const WIDE: Spacing = { checkCycles: 40, entryCycles: Infinity };
export const CLOSE: Spacing = { checkCycles: 20, entryCycles: 40 };

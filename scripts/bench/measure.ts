import type { Firmware } from './support/firmware';

/** What a measure works with. */
export interface Bench {
  readonly firmware: Firmware;
  /** For files that go when the benchmark ends. */
  readonly folder: string;
  /** Only showing that each measure works: sizes are too small for figures that mean much. */
  readonly quick: boolean;
  readonly workloads: readonly string[];
}

/** A line of the results. */
export interface Row {
  readonly title: string;
  readonly value: number;
  /** With its space in front, if it takes one. */
  readonly unit: string;
  readonly goal?: Goal;
  readonly detail?: string;
}

export interface Goal {
  readonly bound: 'at least' | 'at most';
  readonly must: number;
  readonly aim?: number;
}

export type Measure = (bench: Bench) => Promise<Row[]>;

export const atLeast = (must: number, aim?: number): Goal => ({ bound: 'at least', must, aim });
export const atMost = (must: number, aim?: number): Goal => ({ bound: 'at most', must, aim });

/** Fails a measure whose run did not do what was to be timed. */
export function check(holds: boolean, complaint: string): void {
  if (!holds) throw new Error(complaint);
}

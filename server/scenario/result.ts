import type { CoverageData } from '../coverage';

/** Plain data, since it comes out of a worker thread. */
export interface ScenarioResult {
  readonly path: string;
  readonly name?: string;
  readonly emulatedNs: number;
  readonly hostMs: number;
  readonly warnings: readonly string[];
  /** For each chip that has source lines, if coverage was asked for. */
  readonly coverage: readonly CoverageData[];
  readonly failure?: Failure;
}

export interface Failure {
  /** `file:line` of the step. */
  readonly place: string;
  /** Such as `step 3, expect-pin`. */
  readonly step: string;
  readonly expected?: string;
  readonly actual?: string;
  /** What ended the step early: a crash, an exit or the timeout. */
  readonly cause?: string;
  /** Which of several chips the rest describes. */
  readonly chip?: string;
  /** With its symbol and source line. */
  readonly pc: string;
  readonly console: readonly string[];
  readonly instructions: readonly string[];
  readonly artifacts: readonly string[];
}

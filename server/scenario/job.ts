import { UserError } from '../../core/user-error';
import { examine } from './post-mortem';
import type { ScenarioResult } from './result';
import type { Overrides } from './rig';
import { Scenario } from './scenario';

export interface Job {
  readonly path: string;
  readonly overrides: Overrides;
  /** Stop once the file is known to be good. */
  readonly checkOnly?: boolean;
  /** Where a failure leaves its files, less their extensions. */
  readonly artifactStem?: string;
}

export interface Outcome {
  /** What is wrong with the file, or with one that it names. */
  readonly mistake?: string;
  readonly result?: ScenarioResult;
}

export function doJob({ path, overrides, checkOnly, artifactStem }: Job): Outcome {
  const startMs = performance.now();
  let scenario: Scenario;
  try {
    scenario = new Scenario(path, overrides);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { mistake: error.message };
  }
  if (checkOnly) return {};

  const setback = scenario.run();
  const ended = {
    path,
    name: scenario.name,
    emulatedNs: scenario.timeline.nowNs,
    hostMs: performance.now() - startMs,
    warnings: [...scenario.warnings],
  };
  return { result: { ...ended, failure: setback && examine(scenario, setback, artifactStem) } };
}

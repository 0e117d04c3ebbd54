import { UserError } from '../../core/user-error';
import { collectCoverage, type CoverageCollector } from '../coverage';
import { examine } from './post-mortem';
import type { ScenarioResult } from './result';
import type { Overrides } from './rig';
import { Scenario } from './scenario';

const FIRMWARE_NAME = /\.(elf|mot|srec|s19|s28|s37|hex|bin|x30)$/i;

export interface Job {
  readonly path: string;
  readonly overrides: Overrides;
  /** Stop once the file is known to be good. */
  readonly checkOnly?: boolean;
  /** Where a failure leaves its files, less their extensions. */
  readonly artifactStem?: string;
  readonly coverage?: boolean;
}

export interface Outcome {
  /** What is wrong with the file, or with one that it names. */
  readonly mistake?: string;
  readonly result?: ScenarioResult;
}

/** Firmware with no source lines is left out with a warning, so that it spoils no other's coverage. */
function startCoverage({ rig, warnings }: Scenario): CoverageCollector[] {
  return rig.stations.flatMap(({ session }) => {
    try {
      return collectCoverage(session);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      warnings.push(error.message);
      return [];
    }
  });
}

export function doJob({ path, overrides, checkOnly, artifactStem, coverage }: Job): Outcome {
  const startMs = performance.now();
  let scenario: Scenario;
  try {
    scenario = new Scenario(path, overrides);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const hint = FIRMWARE_NAME.test(path) ? '. A scenario is YAML; for firmware, use run' : '';
    return { mistake: error.message + hint };
  }
  if (checkOnly) return {};

  const collectors = coverage ? startCoverage(scenario) : [];
  const setback = scenario.run();
  // Taken before a failure is examined, which runs part of the scenario again.
  const ended = {
    path,
    name: scenario.name,
    emulatedNs: scenario.timeline.nowNs,
    hostMs: performance.now() - startMs,
    warnings: [...scenario.warnings],
    coverage: collectors.map((collector) => collector.take()),
  };
  return { result: { ...ended, failure: setback && examine(scenario, setback, artifactStem) } };
}

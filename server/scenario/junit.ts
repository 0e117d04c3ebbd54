import { formatJunit, type TestCase } from '../files/junit';
import { describeFailure, summarise, titleOf } from './report';
import type { ScenarioResult } from './result';

function testCaseOf(result: ScenarioResult): TestCase {
  const { path, hostMs, warnings, failure, emulatedNs } = result;
  return {
    name: titleOf(result),
    path,
    hostMs,
    warnings,
    failure: failure && {
      summary: summarise(failure),
      detail: describeFailure(failure, emulatedNs).join('\n'),
    },
  };
}

/** A test case for each scenario. */
export function junitReport(results: readonly ScenarioResult[]): string {
  return formatJunit('scenarios', results.map(testCaseOf));
}

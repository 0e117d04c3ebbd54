import { formatDuration } from '../../core/format';
import type { Failure, ScenarioResult } from './result';

const LABEL_COLUMNS = 10;

function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

export function titleOf({ path, name }: ScenarioResult): string {
  return name === undefined ? path : `${path}: ${name}`;
}

/** One line, for where a CI system lists failures. */
export function summarise({ place, step, expected, actual, cause }: Failure): string {
  const facts = [cause, expected && `expected ${expected}`, actual && `actual: ${actual}`];
  return `${place}: ${step}: ${facts.filter(Boolean).join('; ')}`;
}

export function describeFailure(failure: Failure, emulatedNs: number): string[] {
  const { place, step, cause, expected, actual, chip, pc } = failure;
  const facts = Object.entries({
    cause,
    expected,
    actual,
    time: formatDuration(emulatedNs),
    chip,
    PC: pc,
  });
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [title, ...indent(lines)] : [];
  return [
    `${place}: ${step}`,
    ...facts.flatMap(([label, fact]) => (fact ? `${label}:`.padEnd(LABEL_COLUMNS) + fact : [])),
    ...section(
      'console:',
      failure.console.map((line) => `| ${line}`),
    ),
    ...section('last instructions:', failure.instructions),
    ...failure.artifacts,
  ];
}

/** No host time is in it, so that the same run prints the same report. */
export function describeResult(result: ScenarioResult): string[] {
  const { failure, emulatedNs, warnings } = result;
  return [
    `${failure ? 'FAIL' : 'PASS'} ${titleOf(result)} (${formatDuration(emulatedNs)})`,
    ...indent(warnings.map((warning) => `warning: ${warning}`)),
    ...(failure ? [...indent(describeFailure(failure, emulatedNs)), ''] : []),
  ];
}

export function describeTotals(results: readonly ScenarioResult[]): string {
  const failed = results.filter(({ failure }) => failure).length;
  return `${results.length - failed} passed, ${failed} failed`;
}

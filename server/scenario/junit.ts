import { dirname } from 'node:path';
import junit from 'junit-report-builder';
import { printable } from '../log';
import { describeFailure, summarise, titleOf } from './report';
import type { ScenarioResult } from './result';

/** XML cannot hold control characters, half a surrogate pair, U+FFFE or U+FFFF, even escaped. */
function legal(text: string): string {
  const characters = printable(text).replace(/[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
  // The builder puts text in CDATA, and guards only the first end marker that it holds.
  return characters.replaceAll(']]>', ']]\\x3e');
}

const seconds = (ms: number): number => Math.round(ms) / 1000;

/** A test case for each scenario. */
export function junitReport(results: readonly ScenarioResult[]): string {
  const builder = junit.newBuilder();
  const totalMs = results.reduce((sum, { hostMs }) => sum + hostMs, 0);
  const suite = builder.testSuite().name('scenarios').time(seconds(totalMs));
  for (const result of results) {
    const { path, failure, warnings } = result;
    const testCase = suite
      .testCase()
      .className(legal(dirname(path)))
      .name(legal(titleOf(result)))
      .file(legal(path))
      .time(seconds(result.hostMs));
    if (warnings.length > 0) testCase.standardError(legal(warnings.join('\n')));
    if (!failure) continue;
    testCase
      .failure(legal(summarise(failure)))
      .stacktrace(legal(describeFailure(failure, result.emulatedNs).join('\n')));
  }
  return `${builder.build()}\n`;
}

import { dirname } from 'node:path';
import junit from 'junit-report-builder';
import { printable } from '../log';

export interface TestCase {
  readonly name: string;
  /** Of the scenario or the firmware. */
  readonly path: string;
  readonly hostMs: number;
  readonly warnings: readonly string[];
  readonly failure?: { readonly summary: string; readonly detail: string };
}

/** XML cannot hold control characters, half a surrogate pair, U+FFFE or U+FFFF, even escaped. */
function legal(text: string): string {
  const characters = printable(text).replace(/[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
  // The builder puts text in CDATA, and guards only the first end marker that it holds.
  return characters.replaceAll(']]>', ']]\\x3e');
}

const seconds = (ms: number): number => Math.round(ms) / 1000;

export function formatJunit(suiteName: string, cases: readonly TestCase[]): string {
  const builder = junit.newBuilder();
  const totalMs = cases.reduce((sum, { hostMs }) => sum + hostMs, 0);
  const suite = builder.testSuite().name(suiteName).time(seconds(totalMs));
  for (const { name, path, hostMs, warnings, failure } of cases) {
    const testCase = suite
      .testCase()
      .className(legal(dirname(path)))
      .name(legal(name))
      .file(legal(path))
      .time(seconds(hostMs));
    if (warnings.length > 0) testCase.standardError(legal(warnings.join('\n')));
    if (failure) testCase.failure(legal(failure.summary)).stacktrace(legal(failure.detail));
  }
  return `${builder.build()}\n`;
}

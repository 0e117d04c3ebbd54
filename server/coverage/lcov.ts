import { existsSync } from 'node:fs';
import { writeAtomically } from '../files/write';
import { type CoverageData, type FileCoverage, mergeCoverage } from './data';

/** How many there are, and how many of them ran. */
interface Tally {
  readonly found: number;
  readonly hit: number;
}

function tally(counts: readonly number[]): Tally {
  return { found: counts.length, hit: counts.filter((count) => count > 0).length };
}

function tallies(files: readonly FileCoverage[]): Record<keyof FileCoverage, Tally> {
  const functions = files.flatMap((file) => [...file.functions.values()]);
  const branches = files.flatMap((file) => [...file.branches.values()].flat());
  return {
    lines: tally(files.flatMap((file) => [...file.lines.values()])),
    functions: tally(functions.map(({ calls }) => calls)),
    branches: tally(branches.flatMap(({ taken, fellThrough }) => [taken, fellThrough])),
  };
}

function byLine<T>(map: ReadonlyMap<number, T>): [number, T][] {
  return [...map].sort(([a], [b]) => a - b);
}

/** The format has no escapes, so a name must not be able to end its field or its line. */
function record(path: string, file: FileCoverage): string[] {
  const { lines, functions, branches } = tallies([file]);
  const named = [...file.functions]
    .map(([name, counts]) => ({ name: name.replace(/[\p{Cc},]/gu, '_'), ...counts }))
    .sort((a, b) => a.line - b.line);
  return [
    'TN:',
    `SF:${path.replace(/\p{Cc}/gu, '_')}`,
    ...named.map(({ name, line }) => `FN:${line},${name}`),
    ...named.map(({ name, calls }) => `FNDA:${calls},${name}`),
    `FNF:${functions.found}`,
    `FNH:${functions.hit}`,
    ...byLine(file.branches).flatMap(([line, list]) =>
      list.flatMap(({ taken, fellThrough }, block) =>
        [taken, fellThrough].map(
          (count, way) => `BRDA:${line},${block},${way},${taken + fellThrough > 0 ? count : '-'}`,
        ),
      ),
    ),
    `BRF:${branches.found}`,
    `BRH:${branches.hit}`,
    ...byLine(file.lines).map(([line, count]) => `DA:${line},${count}`),
    `LF:${lines.found}`,
    `LH:${lines.hit}`,
    'end_of_record',
  ];
}

/**
 * Writes the sum of the runs as an LCOV tracefile, and returns a line that sums it up.
 *
 * genhtml fails on a source that it cannot open, as those of the C library mostly are, so they are
 * left out. Where no source at all is at hand, the report is for another machine and has them all.
 */
export function writeLcov(path: string, runs: readonly CoverageData[]): string {
  const all = [...mergeCoverage(runs)].sort(([a], [b]) => (a < b ? -1 : 1));
  const present = all.filter(([source]) => existsSync(source));
  const kept = present.length > 0 ? present : all;
  const lines = kept.flatMap(([source, file]) => record(source, file));
  writeAtomically(path, lines.map((line) => `${line}\n`).join(''));

  const totals = Object.entries(tallies(kept.map(([, file]) => file)))
    .map(([what, { found, hit }]) => `${hit} of ${found} ${what}`)
    .join(', ');
  const leftOut = all.length - kept.length;
  const note = leftOut > 0 ? `; files left out because their source was not found: ${leftOut}` : '';
  return `Coverage in ${path}: ${totals}${note}`;
}

/** What ran of one source file. All of it survives `structuredClone`. */
export interface FileCoverage {
  /** How often each line with code ran. */
  readonly lines: Map<number, number>;
  readonly functions: Map<string, { readonly line: number; calls: number }>;
  /** The conditional branches of each line, by ascending address. */
  readonly branches: Map<number, BranchCounts[]>;
}

interface BranchCounts {
  taken: number;
  fellThrough: number;
}

/** By the absolute path of each source file. */
export type CoverageData = Map<string, FileCoverage>;

export function fileIn(data: CoverageData, path: string): FileCoverage {
  const file = data.get(path) ?? { lines: new Map(), functions: new Map(), branches: new Map() };
  data.set(path, file);
  return file;
}

export function addLine({ lines }: FileCoverage, line: number, count: number): void {
  lines.set(line, (lines.get(line) ?? 0) + count);
}

export function addCalls(file: FileCoverage, name: string, line: number, calls: number): void {
  const known = file.functions.get(name);
  if (known) known.calls += calls;
  else file.functions.set(name, { line, calls });
}

export function branchesOn({ branches }: FileCoverage, line: number): BranchCounts[] {
  const list = branches.get(line) ?? [];
  branches.set(line, list);
  return list;
}

/** Adds up runs, which may be of several firmwares that share sources. */
export function mergeCoverage(runs: readonly CoverageData[]): CoverageData {
  const merged: CoverageData = new Map();
  for (const [path, file] of runs.flatMap((run) => [...run])) {
    const sum = fileIn(merged, path);
    for (const [line, count] of file.lines) addLine(sum, line, count);
    for (const [name, { line, calls }] of file.functions) addCalls(sum, name, line, calls);
    for (const [line, branches] of file.branches) {
      const sums = branchesOn(sum, line);
      branches.forEach(({ taken, fellThrough }, index) => {
        sums[index] ??= { taken: 0, fellThrough: 0 };
        sums[index].taken += taken;
        sums[index].fellThrough += fellThrough;
      });
    }
  }
  return merged;
}

import { mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, parse } from 'node:path';
import { UserError, within } from '../../core/user-error';
import { findPart } from '../../peripherals/parts';
import { writeLcov } from '../coverage';
import { checkSeparate } from '../files/outputs';
import { reasonOf } from '../files/reason';
import { checkWritable, writeAtomically } from '../files/write';
import { printable } from '../log';
import { findScenarios } from './discovery';
import type { Job } from './job';
import { Pool } from './pool';
import { Progress } from './progress';
import { describeTotals } from './report';
import type { ScenarioResult } from './result';
import type { Overrides } from './rig';

interface SuiteOptions extends Overrides {
  /** Files and folders. */
  readonly scenarios: readonly string[];
  readonly jobs?: number;
  /** `index` counts from 1. */
  readonly shard?: { readonly index: number; readonly count: number };
  readonly junit?: string;
  readonly artifacts?: string;
  readonly coverage?: string;
  /** Run even a single file in a worker, so that this thread can handle signals. */
  readonly keepThisThreadFree?: boolean;
}

/** Names are given out before sharding, so that the artifacts of all shards fit in one folder. */
function planJobs(options: SuiteOptions): Job[] {
  const { scenarios, artifacts, shard = { index: 1, count: 1 } } = options;
  const { chip, xtal, ram, jit, strict, catch: caught, ignore } = options;
  if (chip !== undefined) within('--chip', () => findPart(chip));
  const overrides = { chip, xtal, ram, jit, strict, catch: caught, ignore };
  const namesakes = new Map<string, number>();
  const paths = findScenarios(scenarios);
  checkSeparate(
    { 'a scenario': paths },
    { '--junit': options.junit, '--coverage': options.coverage },
  );
  const jobs = paths.map((path) => {
    const { name } = parse(path);
    const number = (namesakes.get(name.toLowerCase()) ?? 0) + 1;
    namesakes.set(name.toLowerCase(), number);
    const artifactStem = artifacts && join(artifacts, number > 1 ? `${name}~${number}` : name);
    return { path, overrides, artifactStem, coverage: options.coverage !== undefined };
  });
  return jobs.filter((_, i) => i % shard.count === shard.index - 1);
}

function prepareOutputs({ artifacts, junit, coverage }: SuiteOptions): void {
  if (artifacts !== undefined) {
    try {
      mkdirSync(artifacts, { recursive: true });
    } catch (error) {
      throw new UserError(`Cannot make the artifacts folder ${artifacts}: ${reasonOf(error)}.`);
    }
    checkWritable(join(artifacts, '*'), 'artifacts');
  }
  if (junit !== undefined) checkWritable(junit, 'JUnit report');
  if (coverage !== undefined) checkWritable(coverage, 'coverage');
}

async function checkAll(pool: Pool, jobs: readonly Job[]): Promise<void> {
  const mistakes: (string | undefined)[] = [];
  const checks = jobs.map((job) => ({ ...job, checkOnly: true }));
  await pool.run(checks, ({ mistake }, index) => (mistakes[index] = mistake));
  const message = mistakes.filter(Boolean).join('\n');
  if (message) throw new UserError(message);
}

async function runAll(pool: Pool, jobs: readonly Job[]): Promise<readonly ScenarioResult[]> {
  const progress = new Progress(jobs.length);
  try {
    await pool.run(jobs, ({ result, mistake }, index) => {
      if (!result) throw new UserError(mistake);
      progress.add(result, index);
    });
    return progress.results;
  } finally {
    progress.close();
  }
}

/** Runs scenarios and reports on them. Resolves to whether all passed; a bad file is a `UserError`. */
export async function runSuite(options: SuiteOptions): Promise<boolean> {
  const jobs = planJobs(options);
  prepareOutputs(options);
  const pool = new Pool(
    Math.min(jobs.length, options.jobs ?? availableParallelism()),
    options.keepThisThreadFree,
  );
  let results: readonly ScenarioResult[];
  try {
    // A file on its own is checked as it is loaded to run.
    if (jobs.length > 1) await checkAll(pool, jobs);
    results = await runAll(pool, jobs);
  } finally {
    await pool.close();
  }
  process.stdout.write(`${describeTotals(results)}\n`);
  if (options.junit !== undefined) {
    writeAtomically(options.junit, (await import('./junit')).junitReport(results));
  }
  if (options.coverage !== undefined) {
    const summary = writeLcov(
      options.coverage,
      results.flatMap(({ coverage }) => coverage),
    );
    process.stdout.write(`${printable(summary)}\n`);
  }
  return results.every(({ failure }) => !failure);
}

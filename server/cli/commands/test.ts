import { parentPort } from 'node:worker_threads';
import { UserError } from '../../../core/user-error';
import type { Command } from '../command';
import { EXIT, untilSignalled } from '../exit';
import { one, text } from '../option-types';
import { CATCH_OPTIONS, CHIP_OPTIONS } from '../options';

const MOST_JOBS = 256;

function jobCount(given: string): number {
  const count = Number(given);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_JOBS) return count;
  throw new UserError(`"${given}" is not a number from 1 to ${MOST_JOBS}`);
}

function shard(given: string): { index: number; count: number } {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(given.trim()) ?? []).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new UserError(`"${given}" is not of the form I/N with I from 1 to N, such as 2/4`);
}

const OPTIONS = {
  junit: one('junit', 'Write a JUnit report to this file', text),
  artifacts: one(
    'artifacts',
    'Leave waveforms and a snapshot of each failure in this folder',
    text,
  ),
  coverage: one('coverage', 'Write LCOV coverage of all scenarios to this file', text),
  jobs: one('jobs', 'How many files run at once [one for each core]', jobCount),
  shard: one('shard', 'Run only part I of N, such as 2/4', shard),
  ...CHIP_OPTIONS,
  ...CATCH_OPTIONS,
} as const;

export const test: Command<typeof OPTIONS, { scenarios: string[] }> = {
  usage: 'test <scenarios..>',
  describe: 'Run YAML scenarios',
  positionals: { scenarios: 'Scenario files, or folders of them' },
  options: OPTIONS,
  run: async (args) => {
    if (parentPort) return (await import('../../scenario/pool')).serveJobs(parentPort);
    const { runSuite } = await import('../../scenario/suite');
    // A signal ends any other process by itself, but the first one of a container has to handle it.
    const handlesSignals = process.pid === 1;
    const status = runSuite({ ...args, keepThisThreadFree: handlesSignals }).then((passed) =>
      passed ? EXIT.passed : EXIT.failed,
    );
    return handlesSignals ? Promise.race([status, untilSignalled()]) : status;
  },
};

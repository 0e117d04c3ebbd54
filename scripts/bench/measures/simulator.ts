import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { atLeast, check, type Measure, type Row } from '../measure';
import { CLI } from '../support/server';
import { bestOf, figure, geometricMean, timed } from '../support/statistics';

const ROUNDS = 2;
/** In a shorter run, start-up would count for too much. */
const SHORTEST_RUN_MS = 3000;

function wholeProcessMs(program: string, args: string[]): Promise<number> {
  return timed(async () => {
    const { stdout } = await promisify(execFile)(program, args);
    check(stdout.startsWith('ok'), `${args.join(' ')} printed: ${stdout}`);
  });
}

export const againstSimulator: Measure = async ({ firmware, workloads, quick }) => {
  const each: Row[] = [];
  for (const workload of workloads) {
    const elf = firmware.forSimulator(workload);
    const [theirsMs, oursMs] = await bestOf(quick ? 1 : ROUNDS, [
      () => wholeProcessMs('m32c-elf-run', [elf]),
      () => wholeProcessMs(process.execPath, [CLI, 'run', elf, '--chip', 'gnu-sim']),
    ]);
    const caveat = theirsMs < SHORTEST_RUN_MS ? ', which is under 3 s' : '';
    const detail = `${figure(oursMs)} ms against ${figure(theirsMs)} ms${caveat}`;
    each.push({ title: `- ${workload}`, value: theirsMs / oursMs, unit: ' times', detail });
  }
  const ratios = each.map(({ value }) => value);
  return [
    {
      title: 'Whole process against m32c-elf-run, geometric mean',
      value: geometricMean(ratios),
      unit: ' times',
      goal: atLeast(5, 10),
    },
    ...each,
    {
      title: 'The slowest workload',
      value: Math.min(...ratios),
      unit: ' times',
      goal: atLeast(3, 5),
    },
  ];
};

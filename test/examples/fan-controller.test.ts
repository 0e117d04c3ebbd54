import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { runCli, tempFolder } from '../support/server';
import { ROOT } from '../support/tools';

const cwd = join(ROOT, 'examples', 'fan-controller');

test("the shards of the example's CI file pass all its scenarios between them, with no warning", async () => {
  const { scenarios: job } = parse(readFileSync(join(cwd, 'github-actions.yml'), 'utf8')).jobs;
  const command: string = job.steps
    .map(({ run = '' }) => run)
    .find((run: string) => run.startsWith('npx'));
  let output = '';
  for (const shard of job.strategy.matrix.shard) {
    const results = tempFolder();
    const words = command.replace('${{ matrix.shard }}', shard).split(' ').slice(2);
    const { status, stdout, stderr } = await runCli(
      words.map((word) => word.replace(/^results/, results)),
      { cwd },
    );
    expect({ status, stdout, stderr }).toEqual({
      status: 0,
      stdout: expect.not.stringContaining('warning'),
      stderr: '',
    });
    output += stdout;
  }
  const passed = [...output.matchAll(/^PASS scenarios.(\S+):/gm)].map(([, name]) => name);
  expect(passed.sort()).toEqual(readdirSync(join(cwd, 'scenarios')).sort());
});

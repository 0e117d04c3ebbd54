import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCli, tempFolder } from '../../support/server';
import { scenarioText, writeFile } from '../scenario/support';

function folderOf(steps: Record<string, string>) {
  const cwd = tempFolder();
  for (const [name, step] of Object.entries(steps)) writeFile(name, scenarioText([step]), cwd);
  return { cwd };
}

const THREE = {
  'a.yaml': 'wait: 99ms',
  'b.yaml': 'expect-pin: {pin: P0_0, level: 1}',
  'c.yaml': 'expect-serial: two',
};

test('workers report in the order of the files, and a failure leaves its files and exits 1', async () => {
  const where = folderOf(THREE);
  const args = ['test', '.', '--jobs', '2', '--artifacts', 'out', '--junit', 'out/junit.xml'];
  args.push('--coverage', 'lcov.info');
  const { status, stdout, stderr } = await runCli(args, where);
  expect({ status, stderr }).toEqual({ status: 1, stderr: '' });
  expect(stdout.match(/^(PASS|FAIL|\d) \S+/gm)).toEqual([
    'PASS a.yaml',
    'FAIL b.yaml',
    'PASS c.yaml',
    '2 passed,',
  ]);
  expect(stdout).toMatch(/m32c-gdbserver --snapshot out\/b.snapshot\s+gdb -ex 'target remote/);
  expect(readdirSync(join(where.cwd, 'out'))).toEqual(['b.snapshot', 'b.vcd', 'junit.xml']);
  expect(readFileSync(join(where.cwd, 'out/junit.xml'), 'utf8')).toContain(
    'tests="3" failures="1"',
  );
  // The second scenario fails before the first instruction.
  expect(readFileSync(join(where.cwd, 'lcov.info'), 'utf8')).toMatch(
    /^FNDA:0,crash$[^]*^FNDA:2,main$/m,
  );
});

test('a shard runs every nth file, and exits 0 if those pass', async () => {
  const { status, stdout } = await runCli(
    ['test', '.', '--shard', '1/2', '--jobs', '1'],
    folderOf(THREE),
  );
  expect([status, stdout.match(/\w\.yaml/g)]).toEqual([0, ['a.yaml', 'c.yaml']]);
});

test('every bad file is named before any runs', async () => {
  const where = folderOf({
    'a.yaml': 'wait: 1ms',
    'b.yaml': 'wiat: 1ms',
    'c.yaml': 'run-to: nowhere',
  });
  const { status, stdout, stderr } = await runCli(
    ['test', '.', '--jobs', '1', '--junit', 'j.xml'],
    where,
  );
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(/b\.yaml:4: .*nearest is wait\nc\.yaml:4: .*no symbol "nowhere"/);
  expect(existsSync(join(where.cwd, 'j.xml'))).toBe(false);
});

test.each([
  [['--junit', 'missing/j.xml'], 'Cannot write JUnit report'],
  [['--shard', '3/2'], '--shard: "3/2" is not'],
])('%j is refused before the run', async (options, message) => {
  const { status, stdout, stderr } = await runCli(['test', 'a.yaml', ...options], folderOf(THREE));
  expect({ status, stdout, stderr }).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

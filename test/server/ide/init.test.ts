import { parse } from 'jsonc-parser';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { initProject } from '../../../server/ide';
import { mergeEntries } from '../../../server/ide/merge';
import { CliProcess, DEMO_ELF, runCli, tempFolder } from '../../support/server';

const LIST = { version: '1', key: 'items', nameKey: 'name', entries: [{ name: 'ours', n: 1 }] };
const merge = (text: string, replace = false) => mergeEntries(text, 'f.json', LIST, replace);

function project(files: Record<string, string> = {}) {
  const root = tempFolder();
  for (const folder of ['.vscode', 'my build']) mkdirSync(join(root, folder));
  copyFileSync(DEMO_ELF, join(root, 'my build', 'app.out'));
  for (const [name, text] of Object.entries(files))
    writeFileSync(join(root, '.vscode', name), text);
  const read = (name: string) => readFileSync(join(root, '.vscode', name), 'utf8');
  return { root, read };
}

test.each([
  '',
  '// only a comment',
  '{}',
  '\uFEFF{\r\n\t"items": [\r\n\t\t// none yet\r\n\t]\r\n}',
  '{ /* a */ "items": [\n  { "name": "theirs" }, // b\n  null,\n], // c\n"other": 1 }',
  '{"items": [\n  { "name": "theirs" } // last\n]}',
])('merging into %j keeps all that was there, and a second time adds nothing', (before) => {
  const { text } = merge(before);
  const errors = [];
  const read = (json: string) =>
    parse(json.replace('\uFEFF', ''), errors, {
      allowTrailingComma: true,
      allowEmptyContent: true,
    });
  const old = read(before);
  expect(read(text)).toEqual({
    version: '1',
    ...old,
    items: [...(old?.items ?? []), ...LIST.entries],
  });
  expect(errors).toEqual([]);
  for (const comment of before.match(/\/\/.*|\/\*.*?\*\/|\uFEFF/g) ?? [])
    expect(text).toContain(comment);
  if (before.includes('\r')) expect(text).not.toMatch(/[^\r]\n| {4}/);
  expect(merge(text)).toEqual({ text, kept: [] });
});

test('an entry that the user has edited is replaced only on request', () => {
  const edited = '{"version": "1", "items": [{"name": "ours", "n": 2}]}';
  expect(merge(edited)).toEqual({ text: edited, kept: ['ours'] });
  expect(parse(merge(edited, true).text).items).toEqual(LIST.entries);
});

test.each([
  ['{\n"tasks": [\n}', 'tasks.json:3: '],
  ['[]', 'does not hold a JSON object'],
  ['{"tasks": {}}', '"tasks" is not a list'],
])('the broken file %j is refused, and nothing is written', (text, message) => {
  const { root, read } = project({ 'tasks.json': text });
  expect(() => initProject(root, {} as never)).toThrow(message);
  expect([readdirSync(join(root, '.vscode')), read('tasks.json')]).toEqual([['tasks.json'], text]);
});

test('init finds the firmware by its content, and a second run changes nothing', () => {
  const { root, read } = project();
  writeFileSync(join(root, 'newer.elf'), 'no firmware');
  initProject(root, { gdb: './tools/gdb' } as never);
  const [cppdbg, cdt] = parse(read('launch.json')).configurations;
  expect(cppdbg).toMatchObject({
    program: '${workspaceFolder}/my build/app.out',
    miDebuggerPath: '${workspaceFolder}/tools/gdb',
    svdPath: '${workspaceFolder}/.vscode/m32c84.svd',
  });
  expect(cdt.gdb).toBe(cppdbg.miDebuggerPath);
  expect(read('m32c84.svd')).toContain('<name>TA0MR</name>');
  expect(initProject(root, { gdb: './tools/gdb' } as never).at(-1)).toBe('Nothing to change.');
});

test('the commands for cppdbg and the task start a server that says what they wait for', async () => {
  const { root, read } = project();
  const { status } = await runCli(['init', '--ws-port', '0', '--xtal', '20MHz'], { cwd: root });
  expect(status).toBe(0);
  const [cppdbg, , viaTask] = parse(read('launch.json')).configurations;
  const [task] = parse(read('tasks.json')).tasks;
  expect(viaTask.preLaunchTask).toBe(task.label);
  const words = cppdbg.debugServerArgs
    .match(/"[^"]*"|\S+/g)
    .map((word) => word.replaceAll('"', ''));
  expect([cppdbg.debugServerPath, ...words, '--watch']).toEqual([task.command, ...task.args]);
  expect(cppdbg.miDebuggerServerAddress).toBe(`127.0.0.1:${words.at(-1)}`);

  const args = task.args.slice(1).map((word) => word.replace('${workspaceFolder}', root));
  const server = new CliProcess([...args, '--port', '0']);
  await server.waitFor('stderr', new RegExp(cppdbg.serverStarted));
  await server.waitFor('stderr', new RegExp(task.problemMatcher.background.endsPattern));
});

import { spawnSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, DEMO_ELF, runCli, tempFolder } from '../../support/server';
import { describeWithTools } from '../../support/tools';

const RUN = ['run', 'app.elf', '--for', '20ms'];
const STREAMED = ['--vcd', 'run.vcd', '--record', 'run.rec'];
const OUTPUTS = [...STREAMED, '--coverage', 'run.info', '--profile', 'run.json'];

/** A folder with the firmware, and an earlier file for each output. */
function folderWith(options: string[]) {
  const cwd = tempFolder();
  copyFileSync(DEMO_ELF, join(cwd, 'app.elf'));
  for (const name of options.filter((_, i) => i % 2)) writeFileSync(join(cwd, name), 'earlier');
  return cwd;
}

const contentsOf = (cwd: string) =>
  Object.fromEntries(
    readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), 'latin1')]),
  );

test('an output that is also an input, under any name, is refused', async () => {
  const cwd = folderWith([]);
  symlinkSync('app.elf', join(cwd, 'link'));
  const before = contentsOf(cwd);
  const { status, stderr } = await runCli([...RUN, '--vcd', 'link'], { cwd });
  expect(stderr).toContain('--vcd would overwrite link, which is also given as firmware');
  expect([status, contentsOf(cwd)]).toEqual([2, before]);
});

test('a report is not written over a scenario', async () => {
  const cwd = folderWith([]);
  writeFileSync(join(cwd, 'a.yaml'), '{firmware: app.elf, steps: [{wait: 1ms}]}');
  const before = contentsOf(cwd);
  const { status, stderr } = await runCli(['test', '.', '--junit', 'a.yaml'], { cwd });
  expect(stderr).toContain('--junit would overwrite a.yaml, which is also given as a scenario');
  expect([status, contentsOf(cwd)]).toEqual([2, before]);
});

test('earlier outputs survive a start that fails, and give way to a run that does not', async () => {
  const cwd = folderWith(STREAMED);
  const before = contentsOf(cwd);
  const failed = await runCli(
    ['app.elf', '--port', '0', '--ws-port', '0', '--stimulus', 'none.vcd', ...STREAMED],
    { cwd },
  );
  expect([failed.status, contentsOf(cwd)]).toEqual([2, before]);
  expect((await runCli([...RUN, ...STREAMED], { cwd })).status).toBe(0);
  expect(contentsOf(cwd)).toEqual({
    'app.elf': before['app.elf'],
    'run.vcd': expect.stringContaining('$dumpvars'),
    'run.rec': expect.stringContaining('endNs'),
  });
});

describeWithTools(['sh'], 'on a disk that fills', () => {
  /** No file may grow past so many blocks of 512 bytes. */
  function runWithRoom(blocks: number, args: string[], cwd: string) {
    const command = ['-c', `ulimit -f ${blocks}; exec "$@"`, 'sh', process.execPath, CLI, ...args];
    return spawnSync('sh', command, { cwd, encoding: 'utf8' });
  }

  test('at once, every earlier file stays whole', () => {
    const cwd = folderWith([...OUTPUTS, '--junit', 'junit.xml', 'svd', 'chip.svd']);
    writeFileSync(join(cwd, 'idle.yaml'), 'firmware: app.elf\nsteps: [{wait: 1ms}]');
    const before = contentsOf(cwd);
    const commands = [
      [...RUN, ...OUTPUTS.slice(0, 4)],
      [...RUN, ...OUTPUTS.toSpliced(2, 2)],
      ['test', 'idle.yaml', '--junit', 'junit.xml'],
      ['svd', 'chip.svd'],
    ];
    for (const args of commands) {
      const { status, stderr } = runWithRoom(0, args, cwd);
      expect([status, stderr]).toEqual([2, expect.stringContaining('limit on file size')]);
      expect(contentsOf(cwd)).toEqual(before);
    }
  });

  test('part of the way, the earlier recording, waveforms and flash stay whole', async () => {
    const cwd = folderWith(STREAMED);
    await runCli([...RUN, '--flash-file', 'flash'], { cwd });
    const changes = Array.from({ length: 9000 }, (_, i) => `#${i} ${i % 2}!`).join('\n');
    const header = '$timescale 1us $end $var wire 1 ! P2_0 $end $enddefinitions $end';
    writeFileSync(join(cwd, 'in.vcd'), `${header}\n${changes}`);
    const before = contentsOf(cwd);
    const streamed = runWithRoom(100, [...RUN, '--stimulus', 'in.vcd', ...STREAMED], cwd);
    expect(streamed.stderr).toMatch(/run.rec is cut short/);
    expect(streamed.stderr).toMatch(/run.vcd are incomplete/);
    const flash = runWithRoom(1, [...RUN, '--flash-file', 'flash'], cwd);
    expect([streamed.status, flash.status, contentsOf(cwd)]).toEqual([2, 2, before]);
  });
});

import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { collectCoverage, type CoverageData, writeLcov } from '../../../server/coverage';
import { readFirmware } from '../../../server/files/read';
import { fixturePath, MS } from '../../support/bench';
import { debug, hex } from '../../support/gdb-client';
import { DEMO_ELF, runCli, tempFolder } from '../../support/server';
import { describeWithTools, findTool } from '../../support/tools';
import { runFor, sessionOf } from './session';

const ELF = fixturePath('coverage/branches');
const OPTIMISED = fixturePath('coverage/optimised');
const SOURCE = ELF.replace(/elf$/, 'c');
const WHOLE_RUN = 20 * MS;

function lineOf(name: string, source = SOURCE) {
  const lines = readFileSync(source, 'utf8').split('\n');
  return lines.findIndex((line) => line.includes(`/* ${name} */`)) + 1;
}

function measure(elf: string, jit: boolean | 'eager' = true, otherWay = false) {
  const session = sessionOf(elf, { jit });
  const coverage = collectCoverage(session);
  if (otherWay) {
    session.chip.probe.writeMemory(session.symbols.find('take_other_way')!.address, Buffer.of(1));
  }
  runFor(session, WHOLE_RUN);
  return coverage.take();
}

function lcovOf(...runs: CoverageData[]) {
  const path = join(tempFolder(), 'lcov.info');
  writeLcov(path, runs);
  return readFileSync(path, 'utf8');
}

let plain: CoverageData;
beforeAll(() => (plain = measure(ELF)));

const count = (name: string, data = plain) => data.get(SOURCE)!.lines.get(lineOf(name));
const ways = (name: string) =>
  plain
    .get(SOURCE)!
    .branches.get(lineOf(name))
    ?.map(({ taken, fellThrough }) => [taken, fellThrough].sort((a, b) => a - b));

test('lines, functions and branches are counted as the source says they run', () => {
  const names = ['loop', 'body', 'added', 'other way', 'unreached', 'chosen'];
  expect(names.map((name) => count(name))).toEqual([401, 400, 100, 0, 0, 1]);
  const calls = [...plain.get(SOURCE)!.functions].map(([name, { calls }]) => [name, calls]);
  expect(Object.fromEntries(calls)).toEqual({
    main: 1,
    add: 400,
    choose: 1,
    in_ram: 1,
    never_called: 0,
  });
  expect(ways('quarter')).toEqual([[100, 300]]);
  expect(ways('loop')).toEqual([[1, 400]]);
  expect(ways('in RAM')).toEqual([[0, 1]]);
});

test('a way never gone is a missed branch, and a branch never reached has no count', () => {
  const lcov = lcovOf(plain);
  expect(lcov).toMatch(new RegExp(`^BRDA:${lineOf('fork')},0,[01],0$`, 'm'));
  expect(lcov).toContain(`BRDA:${lineOf('unreached')},0,0,-\n`);
  expect(lcov).toContain('FNDA:0,never_called\n');
  expect(lcov).toContain(`DA:${lineOf('other way')},0\n`);
});

test('both engines give the same counts', () => {
  expect(measure(ELF, false)).toEqual(plain);
  expect(measure(ELF, 'eager')).toEqual(plain);
});

test('runs of several firmwares add up, also after passing between threads', () => {
  const lcov = lcovOf(plain, structuredClone(measure(ELF, true, true)), measure(OPTIMISED));
  const fork = lineOf('fork');
  expect(lcov).toContain(`BRDA:${fork},0,0,1\nBRDA:${fork},0,1,1\n`);
  expect(lcov).toContain('FNDA:800,add\n');
  expect(lcov).toContain('FNDA:3,finished\n');
  expect(lcov.match(/^SF:.*/gm)).toHaveLength(3);
});

test('a loop at the entry of a function is no call, and inlined copies of a line add up', () => {
  const source = OPTIMISED.replace(/elf$/, 'c');
  const file = measure(OPTIMISED).get(source)!;
  expect(file.functions.get('drain')?.calls).toBe(1);
  expect(file.lines.get(lineOf('inlined', source))).toBe(51);
});

test('history that is run again is counted once', async () => {
  const { session, gdb, at } = await debug(undefined, { firmware: 'coverage/branches' });
  const coverage = collectCoverage(session);
  await gdb.runTo(at('choose'));
  await gdb.runTo(at('main'), 'bc');
  expect(count('body', coverage.take())).toBe(400);
  await gdb.runTo(at('finished'));
  expect(coverage.take().get(SOURCE)).toEqual(plain.get(SOURCE));
});

test('the same firmware loaded again adds to the counts, and other firmware starts afresh', () => {
  const session = sessionOf(ELF);
  const coverage = collectCoverage(session);
  const calls = (name: string) =>
    [...coverage.take().values()].flatMap((file) => file.functions.get(name)?.calls ?? []);
  const reload = (elf: string) => {
    session.load(readFirmware([elf]));
    runFor(session, WHOLE_RUN);
  };
  runFor(session, WHOLE_RUN);
  reload(ELF);
  expect(calls('main')).toEqual([2]);
  reload(OPTIMISED);
  expect([calls('main'), calls('add'), calls('finished')]).toEqual([[1], [], [1]]);
});

test('sources are found beside an ELF file that was moved, and missing ones are left out', () => {
  const folder = tempFolder();
  copyFileSync(ELF, join(folder, 'app.elf'));
  const cwd = process.cwd();
  const sources = () => lcovOf(measure(join(folder, 'app.elf'))).match(/(?<=^SF:).*/gm);
  process.chdir(folder);
  try {
    expect(sources()).toHaveLength(2);
    copyFileSync(SOURCE, join(folder, 'branches.c'));
    expect(sources()).toEqual([join(folder, 'branches.c')]);
  } finally {
    process.chdir(cwd);
  }
});

test('firmware with no line table, or a file that cannot be written, ends before the run', async () => {
  const folder = tempFolder();
  const [stripped, unwritable] = await Promise.all([
    runCli(['run', fixturePath('crc/crc'), '--coverage', join(folder, 'lcov.info')]),
    runCli(['run', DEMO_ELF, '--coverage', join(folder, 'no', 'lcov.info')]),
  ]);
  expect(stripped).toMatchObject({ status: 2, stderr: expect.stringContaining('with -g') });
  expect(unwritable).toMatchObject({ status: 2, stdout: '' });
  expect(unwritable.stderr).toContain('Cannot write coverage');
});

describeWithTools(['genhtml'], 'with genhtml', () => {
  test("the demo's coverage becomes a report, from any folder", async () => {
    const cwd = tempFolder();
    const run = await runCli(['run', DEMO_ELF, '--for', '50ms', '--coverage', 'lcov.info'], {
      cwd,
    });
    const report = execFileSync('genhtml', ['--branch-coverage', '-o', 'html', 'lcov.info'], {
      cwd,
      encoding: 'utf8',
    });
    for (const what of ['lines', 'functions', 'branches']) {
      expect(run.stderr).toContain(new RegExp(`\\d+ of \\d+ ${what}`).exec(report)![0]);
    }
    expect(existsSync(join(cwd, 'html', 'demo', 'console.c.gcov.html'))).toBe(true);
  });
});

describeWithTools(['m32c-elf-addr2line', 'm32c-elf-objdump'], 'with binutils', () => {
  const tool = (name: string, ...args: string[]) =>
    execFileSync(findTool(`m32c-elf-${name}`)!, args, { encoding: 'utf8' })
      .trim()
      .split('\n');

  const placesOf = (elf: string, addresses: string[]) =>
    tool('addr2line', '--basenames', '-e', elf, ...addresses).map((place) => place.split(' ')[0]);

  test.each([
    ['the demo', DEMO_ELF],
    ['optimised code', OPTIMISED],
  ])('the lines of %s are those that addr2line gives for its functions', (_, elf) => {
    const addresses = readFirmware([elf])
      .symbols.all.filter(({ kind }) => kind === 'function')
      .flatMap(({ address, size }) => Array.from({ length: size }, (_, i) => hex(address + i)));
    const lines = [...measure(elf)].flatMap(([path, { lines }]) =>
      [...lines.keys()].map((line) => `${basename(path)}:${line}`),
    );
    // The fixtures' vector relays have lines, but are no functions.
    const inC = (place: string) => /\.c:[1-9]/.test(place);
    expect(new Set(lines.filter(inC))).toEqual(new Set(placesOf(elf, addresses).filter(inC)));
  });

  test("the demo's branches are the conditional jumps that objdump shows", () => {
    const jumps = tool('objdump', '-d', '--no-show-raw-insn', DEMO_ELF).flatMap(
      (line) => /^ *(\w+):\t(j(?!mp|sr)|adjnz|sbjnz)/.exec(line)?.[1] ?? [],
    );
    const branches = [...measure(DEMO_ELF)].flatMap(([path, { branches }]) =>
      [...branches].flatMap(([line, list]) => list.map(() => `${basename(path)}:${line}`)),
    );
    expect(branches.sort()).toEqual(placesOf(DEMO_ELF, jumps).sort());
    expect(branches.length).toBeGreaterThan(20);
  });
});

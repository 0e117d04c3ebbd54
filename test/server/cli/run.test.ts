import { spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fixturePath } from '../../support/bench';
import { CliProcess, DEMO_ELF, runCli, tempFolder } from '../../support/server';
import { describeWithTools, ROOT } from '../../support/tools';

const PINS_ELF = fixturePath('server/pins');
const EXIT_ELF = fixturePath('server/exit');
const BANNER = 'M32C/84 demo ready. Type help.\r\n> ';

const logOf = (stderr: string) =>
  stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

describe('run ends with', () => {
  test('0 when the time is up and nothing was expected, with only the console on stdout', async () => {
    const { status, stdout, stderr } = await runCli(['run', DEMO_ELF, '--for', '2s']);
    expect([status, stdout]).toEqual([0, BANNER]);
    expect(logOf(stderr)).toMatchObject([{ level: 'info', timeNs: 2e9 }]);
  });

  test('0 at the expected texts, in their order', async () => {
    const args = ['run', DEMO_ELF, '--expect', 'ready', '--expect', 'factorial: 24', '--for', '1s'];
    const { status, stdout } = await runCli(args, { input: 'fact 4\n' });
    expect([status, stdout]).toEqual([0, `${BANNER}fact 4\r\nfactorial: 24`]);
  });

  test('1 at the failing text', async () => {
    const { status, stderr } = await runCli([
      'run',
      DEMO_ELF,
      '--fail',
      'demo',
      '--expect',
      'ready',
    ]);
    expect([status, logOf(stderr)[0].msg]).toEqual([1, expect.stringContaining('"demo" appeared')]);
  });

  test('124 when the time is up before the expected text', async () => {
    expect((await runCli(['run', DEMO_ELF, '--expect', 'ready', '--for', '1ms'])).status).toBe(124);
  });

  test('124 when the firmware can never wake to print it', async () => {
    const { status, stderr } = await runCli(['run', PINS_ELF, '--expect', 'never'], { input: 'z' });
    expect([status, stderr]).toEqual([124, expect.stringContaining('asleep')]);
  });

  test('1 on a crash, with its cause and PC', async () => {
    const { status, stderr } = await runCli(['run', PINS_ELF, '--for', '1s'], { input: '!' });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/blank-flash.*PC 0xFF8000/)]);
  });

  test('the firmware’s own status, and 1 for abort', async () => {
    const args = ['run', EXIT_ELF, '--chip', 'gnu-sim'];
    expect(await runCli(args, { input: 'seven..' })).toMatchObject({
      status: 7,
      stdout: 'seven..',
    });
    expect(await runCli(args, { input: 'aX' })).toMatchObject({ status: 1, stdout: 'a' });
  });

  test('143 on SIGTERM', async () => {
    const cli = new CliProcess(['run', DEMO_ELF]);
    await cli.waitFor('stdout', /ready/);
    expect(await cli.stop()).toBe(143);
  });
});

test('--junit reports the verdict as one test case, with the warnings', async () => {
  const report = join(tempFolder(), 'junit.xml');
  const args = ['run', PINS_ELF, '--for', '100ms', '--junit', report];
  expect((await runCli(args, { input: '?' })).status).toBe(0);
  expect(readFileSync(report, 'utf8')).toMatch(/tests="1" failures="0".*name="pins.elf".*MCD/s);
  expect((await runCli([...args, '--expect', '<never>'])).status).toBe(124);
  expect(readFileSync(report, 'utf8')).toMatch(/failures="1".*&lt;never.* did not appear/s);
});

test('a broken rule is one warning with PC, symbol, register and section, and --strict fails on it', async () => {
  const args = ['run', PINS_ELF, '--for', '100ms'];
  const lenient = await runCli(args, { input: '??' });
  expect([lenient.status, lenient.stdout]).toEqual([0, '@@']);
  expect(logOf(lenient.stderr).filter(({ level }) => level === 'warn')).toMatchObject([
    {
      register: 'MCD',
      symbol: expect.stringMatching(/^main\+/),
      section: expect.stringMatching(/^10/),
    },
  ]);
  expect((await runCli([...args, '--strict'], { input: '?' })).status).toBe(1);
});

test('--console picks the UART, or none', async () => {
  const args = ['run', DEMO_ELF, '--for', '20ms', '--console'];
  const outputs = await Promise.all(
    ['UART0', 'uart1', 'none'].map((name) => runCli([...args, name])),
  );
  expect(outputs.map(({ stdout }) => stdout)).toEqual([BANNER, '', '']);
});

test('a long input arrives whole, through firmware that never speaks first', async () => {
  const { stdout } = await runCli(['run', PINS_ELF, '--expect', 'd'], {
    input: `${'a'.repeat(100_000)}c`,
  });
  expect(stdout).toBe(`${'b'.repeat(100_000)}d`);
});

test('--xtal changes every time in proportion', async () => {
  const timeAt = async (xtal: string) =>
    logOf((await runCli(['run', DEMO_ELF, '--expect', 'ready', '--xtal', xtal])).stderr)[0].timeNs;
  expect(await timeAt('10 mhz')).toBe(2 * (await timeAt('20e6')));
});

test('a path with spaces, accents and a wrong extension loads, and --vcd records its run', async () => {
  const folder = tempFolder();
  const [firmware, vcd] = [join(folder, 'mon démo 1.HEX'), join(folder, 'out.vcd')];
  copyFileSync(DEMO_ELF, firmware);
  const { status } = await runCli([
    'run',
    firmware,
    '--for',
    '600ms',
    '--vcd',
    vcd,
    '--vcd-signals',
    'P0_1',
  ]);
  expect(status).toBe(0);
  expect(readFileSync(vcd, 'utf8')).toMatch(/#500\d{6}\s+1/);
});

test('bad arguments and files exit 2 with one line that names the cause', async () => {
  const folder = tempFolder();
  const damaged = join(folder, 'damaged.mot');
  writeFileSync(damaged, 'S0030000FC\nS206F8000004FF00\n');
  const cases: [string[], string][] = [
    [['run'], 'needs a firmware file'],
    [['run', 'missing.elf'], 'missing.elf'],
    [['run', damaged], 'damaged.mot'],
    [['run', EXIT_ELF], '--chip gnu-sim'],
    [['run', DEMO_ELF, '--for', '5'], '--for: "5" is not a duration'],
    [['run', DEMO_ELF, '--expect'], 'expect'],
    [['run', DEMO_ELF, '--xtl', '8MHz'], 'Unknown option --xtl; the nearest is --xtal'],
    [[DEMO_ELF, '--for=1s'], '--for is only for run'],
    [['rnu', DEMO_ELF], 'no command or file "rnu"'],
    [['test'], 'Name a file: m32c-gdbserver test <scenarios..>'],
    [['test', DEMO_ELF], 'for firmware, use run'],
    [['run', DEMO_ELF, '--chip', 'M30999'], 'M30845FJ'],
    [['run', DEMO_ELF, '--ram', '1M'], 'RAM'],
    [['run', DEMO_ELF, '--vcd', join(folder, 'no', 'x.vcd')], 'x.vcd'],
    [['run', DEMO_ELF, '--pin', 'CNVS=1'], 'CNVSS'],
    [['--port', '70000'], '--port'],
    [['disasm', DEMO_ELF, '--symbol', 'mian'], 'the nearest is main'],
  ];
  for (const [args, cause] of cases) {
    const { status, stdout, stderr } = await runCli(args);
    expect({ args, status, stdout, stderr }).toEqual({
      args,
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(cause),
    });
    expect(stderr).not.toMatch(/^\s+at /m);
  }
});

test('a list of signals without its file is warned of', async () => {
  const lists = ['--vcd-signals', 'P0', '--stimulus-map', 'D0=RxD0'];
  const { stderr } = await runCli(['run', DEMO_ELF, '--for', '1ms', ...lists]);
  expect(stderr).toMatch(/without --stimulus FILE[^]*without --vcd FILE/);
});

describeWithTools(['socat'], 'on a terminal', () => {
  test('the verdict starts a line of its own', () => {
    const command = 'node dist/cli.js run examples/demo/demo.elf --expect ready';
    const args = ['-u', `exec:${command},pty,stderr`, '-'];
    const { stdout } = spawnSync('socat', args, { cwd: ROOT, encoding: 'utf8' });
    expect(stdout).toMatch(/demo ready\r*\nPassed/);
  });
});

describeWithTools(['m32c-elf-gcc'], 'a program linked with GCC’s own script', () => {
  test('fails with the option that it needs, and runs with that', async () => {
    const cwd = tempFolder();
    writeFileSync(join(cwd, 'idle.c'), 'int main(void) { for (;;) {} }');
    spawnSync('m32c-elf-gcc', ['-mcpu=m32c', 'idle.c', '-o', 'idle.elf'], { cwd });
    const args = ['run', join(cwd, 'idle.elf'), '--for', '10ms'];
    const { status, stderr } = await runCli(args);
    expect([status, stderr]).toEqual([1, expect.stringContaining('needs --ram 31K')]);
    expect((await runCli([...args, '--ram', '31K'])).status).toBe(0);
  });
});

test('disasm names symbols and registers', async () => {
  const { status, stdout } = await runCli(['disasm', PINS_ELF]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^main:$[^]*jsr.*<open_uart1>/m);
  expect(stdout).toContain('<U1BRG>');
});

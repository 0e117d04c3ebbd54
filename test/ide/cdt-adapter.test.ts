import { parse } from 'jsonc-parser';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEMO_ELF, runCli, tempFolder } from '../support/server';
import { describeUnlessMissing, findTool, ROOT } from '../support/tools';

const MODULES = join(__dirname, 'node_modules');
const ADAPTER = join(MODULES, 'cdt-gdb-adapter', 'dist', 'debugTargetAdapter.js');
const SOURCE = join(ROOT, 'examples', 'demo', 'board.c');
const STOCK_GDB = process.arch === 'x64' ? 'gdb' : 'gdb-multiarch';

const lineOf = (text: string) =>
  1 +
  readFileSync(SOURCE, 'utf8')
    .split('\n')
    .findIndex((line) => line.includes(text));

/** The configuration that `init` wrote, with its variables filled in as VS Code does. */
async function configuration(gdb: string) {
  const cwd = tempFolder();
  copyFileSync(DEMO_ELF, join(cwd, 'demo.elf'));
  const { status } = await runCli(['init', '--ws-port', '0', '--gdb', gdb], { cwd });
  expect(status).toBe(0);
  const text = readFileSync(join(cwd, '.vscode', 'launch.json'), 'utf8');
  const { configurations } = parse(text.replaceAll('${workspaceFolder}', cwd));
  return configurations.find(({ type }) => type === 'gdbtarget');
}

for (const gdb of ['m32c-elf-gdb', STOCK_GDB]) {
  const missing = [
    ...(existsSync(ADAPTER) ? [] : ['npm ci --ignore-scripts --prefix test/ide']),
    ...(findTool(gdb) ? [] : [gdb]),
  ];

  describeUnlessMissing(missing, `cdt-gdb-adapter with ${gdb}`, () => {
    let client;

    beforeEach(async () => {
      const { DebugClient } = await import(join(MODULES, '@vscode', 'debugadapter-testsupport'));
      client = new DebugClient(process.execPath, ADAPTER, 'gdbtarget');
      client.defaultTimeout = 50_000;
      await client.start();
    });

    afterEach(() => client.stop());

    async function stopAfter(request: () => Promise<unknown>) {
      const [{ body }] = await Promise.all([client.waitForEvent('stopped'), request()]);
      const { stackFrames } = (await client.stackTraceRequest({ threadId: body.threadId })).body;
      return { reason: body.reason, threadId: body.threadId, frames: stackFrames };
    }

    test('breaks at a line, shows stack and variables, steps, pauses and disconnects', async () => {
      let output = '';
      client.on('output', ({ body }) => (output += body.output));
      await client.initializeRequest();
      const launch = await configuration(gdb);
      await Promise.all([client.waitForEvent('initialized'), client.launchRequest(launch)]);

      const line = lineOf('if (on)');
      const source = { path: 'board.c' };
      const set = await client.setBreakpointsRequest({ source, breakpoints: [{ line }] });
      expect(set.body.breakpoints).toMatchObject([{ verified: true }]);
      const { reason, threadId, frames } = await stopAfter(() => client.configurationDoneRequest());
      expect([reason, frames[0].line]).toEqual(['breakpoint', line]);
      expect(frames.map(({ name }) => name)).toEqual(['set_led', 'board_init', 'main']);

      const { scopes } = (await client.scopesRequest({ frameId: frames[0].id })).body;
      const { variables } = (await client.variablesRequest(scopes[0])).body;
      expect(Object.fromEntries(variables.map(({ name, value }) => [name, value]))).toEqual({
        led: "1 '\\001'",
        on: '0',
      });

      const stepped = await stopAfter(() => client.nextRequest({ threadId }));
      expect([stepped.reason, stepped.frames[0].line]).toEqual(['step', lineOf('P0 &= ~led')]);

      await client.setBreakpointsRequest({ source, breakpoints: [] });
      await client.continueRequest({ threadId });
      while (!output.includes('demo ready')) await client.waitForEvent('output');
      const paused = await stopAfter(() => client.pauseRequest({ threadId }));
      expect(paused.reason).toMatch(/SIGINT|pause/);
      const ticks = await client.evaluateRequest({
        expression: 'ticks',
        frameId: paused.frames[0].id,
      });
      expect(Number(ticks.body.result)).toBeGreaterThan(0);

      await client.disconnectRequest();
      expect(output).toContain('gdbserver exited with code 0');
    });
  });
}

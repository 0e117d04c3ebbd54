import { once } from 'node:events';
import { copyFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { fixturePath, MS } from '../../support/bench';
import { eventually } from '../../support/eventually';
import { base64, pinsClient } from '../../support/pins';
import { DEMO_ELF, runCli, startServer, tempFolder } from '../../support/server';

const PINS_ELF = fixturePath('server/pins');

test('the demo starts running, says what to type next, answers stdin, and ends cleanly on SIGINT', async () => {
  const server = await startServer(['--demo']);
  await server.waitFor('stderr', new RegExp(`target remote :${server.gdbPort}`));
  expect(server.stderr).toContain(`http://127.0.0.1:${server.wsPort}/`);
  server.child.stdin.write('fact 3\n');
  await server.waitFor('stdout', /factorial: 6/);
  expect(await server.stop('SIGINT')).toBe(0);
});

test('firmware waits at its reset vector until something resumes it, and a blank chip serves too', async () => {
  const [loaded, blank] = [await startServer([DEMO_ELF]), await startServer()];
  const client = await pinsClient(loaded.wsPort);
  expect(await client.call('sim.status')).toEqual({ time: 0, running: false });
  expect(await client.call('cpu.get')).toMatchObject({ symbol: 'start' });
  const vector = await (
    await pinsClient(blank.wsPort)
  ).call('memory.read', { address: 0xfffffc, length: 4 });
  expect(vector.data).toBe(base64([255, 255, 255, 255]));
});

test('a busy port is reported before anything runs', async () => {
  const { gdbPort } = await startServer();
  const { status, stdout, stderr } = await runCli([
    '--demo',
    '--port',
    '0',
    '--ws-port',
    String(gdbPort),
  ]);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain(`(--ws-port) on 127.0.0.1:${gdbPort}: the port is in use`);
});

test('a crash with no debugger is logged, and the server stays up', async () => {
  const server = await startServer([PINS_ELF, '--run']);
  server.child.stdin.write('!');
  await server.waitFor('stderr', /Halted \(blank-flash\)/);
  expect((await (await pinsClient(server.wsPort)).call('sim.status')).running).toBe(false);
});

test.each(['closed', 'stalled'])('a %s stdout does not stop the server', async (state) => {
  const server = await startServer([PINS_ELF, '--speed', 'max']);
  const client = await pinsClient(server.wsPort);
  if (state === 'closed') server.child.stdout.destroy();
  else server.child.stdout.pause();
  await client.call('uart.write', { uart: 1, data: base64('#') });
  // At 100,000 bytes a second, more than a pipe holds.
  expect(await client.call('sim.runFor', { ns: 2500 * MS })).toMatchObject({ reason: 'time' });
  server.child.stdout.resume();
});

test('--watch loads rebuilt firmware, and keeps the old while the file is broken', async () => {
  const path = join(tempFolder(), 'app.elf');
  copyFileSync(PINS_ELF, path);
  const server = await startServer([path, '--watch', '--run', '--console', 'uart0']);
  writeFileSync(path, '\x7fELF');
  await server.waitFor('stderr', /Keeping the earlier firmware/);
  copyFileSync(DEMO_ELF, path);
  await server.waitFor('stdout', /demo ready/);
});

describe('a UART on a TCP port', () => {
  async function setUp() {
    const server = await startServer([
      PINS_ELF,
      '--run',
      '--console',
      'none',
      '--uart-port',
      'uart1=0',
    ]);
    const port = Number((await server.waitFor('stderr', /UART1 on \S+:(\d+)/))[1]);
    const terminal = Object.assign(connect(port, '127.0.0.1'), { heard: '' });
    terminal.setEncoding('latin1').on('data', (text) => (terminal.heard += text));
    terminal.on('error', () => undefined);
    await once(terminal, 'connect');
    return { port, terminal };
  }

  test('carries bytes both ways, and ignores a web page’s request', async () => {
    const { port, terminal } = await setUp();
    const page = connect(port, '127.0.0.1').resume();
    page.on('error', () => undefined).write('POST / HTTP/1.1\r\nHost: localhost\r\n\r\nbody');
    await new Promise((resolve) => page.on('close', resolve));
    terminal.write(Buffer.from([0x00, 0x48, 0xfe]));
    await eventually(() => terminal.heard.length >= 3);
    expect(terminal.heard).toBe('\x01\x49\xff');
  });
});

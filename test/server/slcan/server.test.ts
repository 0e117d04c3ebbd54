import { execFile, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { SILENT_LOG } from '../../../server/log';
import type { Listening } from '../../../server/net';
import { serveSlcan } from '../../../server/slcan';
import { MOST_BACKLOG } from '../../../server/slcan/client';
import { bootCan } from '../../peripherals/can/support';
import { US } from '../../support/bench';
import { describeUnlessMissing } from '../../support/tools';

const PYTHON = '/usr/bin/python3';
let server: Listening;
afterEach(() => server.close());

async function serve(program: string) {
  const rig = bootCan(program);
  const warnings: string[] = [];
  const log = { ...SILENT_LOG, warn: (message: unknown) => void warnings.push(String(message)) };
  server = await serveSlcan(rig.bus, { host: '127.0.0.1', port: 0, log });
  /** Lets the host work, and the chip too while it has frames to deal with. */
  const until = async (condition: () => boolean, chipRuns = true) => {
    while (!condition()) {
      if (chipRuns && rig.bus.backlog > 0) rig.bench.run(1000 * US);
      await sleep(1);
    }
  };
  return { ...rig, warnings, until };
}

async function client() {
  const socket = connect(server.port, '127.0.0.1');
  const state = { socket, text: '' };
  socket.on('data', (chunk) => (state.text += chunk)).on('error', () => undefined);
  await once(socket, 'connect');
  return state;
}

test('clients see the chip and each other, but not their own frames', async () => {
  const { until } = await serve('echo');
  const [sender, watcher, closed] = [await client(), await client(), await client()];
  watcher.socket.write('Z1\rL\rt0000\r');
  closed.socket.write('C\r');
  await until(() => watcher.text === '\r\r\x07' && closed.text === '\r');
  sender.socket.write('S6\rO\rV\rnonsense\rt12010F\n');
  await until(() => sender.text.includes('t121') && watcher.text.includes('t121'));
  expect(sender.text).toBe('\r\rV0101\r\x07z\rt1211F0\r');
  expect(watcher.text.slice(3)).toBe('t12010F0000\rt1211F00000\r');
  expect(closed.text).toBe('\r');
});

test('a flood waits in its socket while the bus is behind, and none of it is lost', async () => {
  const { bus, frames, until } = await serve('masks');
  const { socket } = await client();
  const ids = Array.from({ length: MOST_BACKLOG + 50 }, (_, id) => id);
  socket.end(ids.map((id) => `t${id.toString(16).padStart(3, '0')}0\r`).join(''));
  await until(() => bus.backlog > 0, false);
  await sleep(20);
  expect(bus.backlog).toBeLessThanOrEqual(MOST_BACKLOG);
  await until(() => frames.length === ids.length && socket.closed);
  expect(frames.map(({ frame }) => frame.id)).toEqual(ids);
});

test('a client that does not read loses frames, with one warning', async () => {
  const { bus, frames, warnings, until } = await serve('masks');
  const stalled = await client();
  stalled.socket.write('O\r');
  await until(() => stalled.text === '\r');
  stalled.socket.pause();
  const seen = { sender: 'chip', frame: { id: 1, extended: true, data: Array(8).fill(0) } };
  for (let i = 0; i < 2_000_000 && warnings.length === 0; i++, frames.pop()) bus.frames.emit(seen);
  bus.frames.emit(seen);
  expect(warnings).toEqual([expect.stringContaining('not reading')]);
});

test("a browser's request is dropped before its body takes effect", async () => {
  const { bus, warnings } = await serve('masks');
  const { socket } = await client();
  socket.write('PO');
  await sleep(5);
  socket.write('ST / HTTP/1.1\r\nHost: localhost\r\n\r\nt1230\r');
  await new Promise((resolve) => socket.on('close', resolve));
  expect([bus.backlog, warnings.length]).toEqual([0, 1]);
});

const hasPythonCan = spawnSync(PYTHON, ['-c', 'import can, serial']).status === 0;

describeUnlessMissing(hasPythonCan ? [] : ['python3-can'], 'python-can', () => {
  test('exchanges standard and extended frames with firmware', async () => {
    const { until } = await serve('echo');
    const script = join(__dirname, 'python-client.py');
    const run = promisify(execFile)(PYTHON, [script, String(server.port)]);
    await until(() => run.child.exitCode !== null);
    const lines = (await run).stdout.trim().split('\n');
    expect(lines.map((line) => JSON.parse(line))).toEqual([
      [0x121, false, [0xff, 0xf0]],
      [0x1abcde01, true, [255, 254, 253, 252, 251, 250, 249, 248]],
    ]);
  });
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseRecording } from '../../../server/stored/recording';
import { chainCheck } from '../../../server/stored/recording-format';
import { readSnapshot } from '../../../server/stored/snapshot';
import { MS } from '../../support/bench';
import { eventually } from '../../support/eventually';
import { RawClient } from '../../support/gdb-client';
import { base64, pinsClient } from '../../support/pins';
import { DEMO_ELF, runCli, startServer, tempFolder } from '../../support/server';

/** The demo for 60 ms, with three presses and then `status`. Never made anew. */
const FORMAT_1 = join(__dirname, 'fixtures', 'format-1.recording');

test('a live run with a pin, typing and a trip back in time replays to the same state', async () => {
  const cwd = tempFolder();
  const server = await startServer([DEMO_ELF, '--run', '--record', 'run.rec'], { cwd });
  const client = await pinsClient(server.wsPort);
  await server.waitFor('stdout', /> /);
  await client.call('pin.clock', { pin: 'INT0', hz: 1000, count: 4 });
  server.child.stdin.write('status\n');
  await server.waitFor('stdout', /presses: \d+\r\n> /);

  const gdb = await RawClient.attach(server.gdbPort);
  await client.call('sim.runFor', { ns: 5 * MS });
  await client.call('uart.write', { uart: 0, data: base64('left behind') });
  await gdb.ask('bs');
  await client.call('uart.write', { uart: 0, data: base64('fact 3\r') });
  await client.call('sim.runFor', { ns: 20 * MS });
  await client.call('pin.set', { pin: 'INT0', level: 'z' });
  await client.call('snapshot.save', { file: 'live' });
  await server.stop();

  const replay = await startServer(['--replay', 'run.rec', '--run', '--speed', 'max'], { cwd });
  const observer = await pinsClient(replay.wsPort);
  await eventually(async () => !(await observer.call('sim.status')).running);
  await observer.call('snapshot.save', { file: 'replayed' });
  await replay.stop();
  expect(replay.stdout).toBe(server.stdout);
  expect(replay.stdout).toContain('> fact 3\r\nfactorial: 6');
  const [live, replayed] = ['live', 'replayed'].map((file) => readSnapshot(join(cwd, file)));
  expect(replayed.machine.state).toEqual(live.machine.state);
});

test('a recording of format 1 replays whole', async () => {
  const { status, stdout } = await runCli(['run', '--replay', FORMAT_1]);
  expect([status, stdout]).toEqual([0, expect.stringContaining('button presses: 3')]);
});

describe('a recording', () => {
  const text = readFileSync(FORMAT_1, 'utf8');
  const parse = (content: string) => parseRecording(Buffer.from(content), 'run.rec');

  test('that was cut short keeps its whole lines, and one with other line ends keeps all', () => {
    expect(parse(text.slice(0, -5))).toMatchObject({
      inputs: parse(text).inputs,
      endNs: undefined,
    });
    expect(parse(text.replaceAll('\n', '\r\n')).endNs).toBe(60 * MS);
  });

  test.each(['{', '5', '{"endNs":"later"}', '{"door":"chip/pins/level"}'])(
    'with a right check on the line %s is refused',
    (line) => {
      const [header] = text.split('\n');
      const check = chainCheck(chainCheck('', header), line);
      expect(() => parse(`${header}\n${line} ${check}\n`)).toThrow('run.rec:2: damaged');
    },
  );

  test('that was changed, or is of a later format, is refused', () => {
    const lines = text.split('\n');
    expect(() => parse(text.replace('P8_2', 'P8_3'))).toThrow('run.rec:2: damaged');
    expect(() => parse(lines.toSpliced(2, 1).join('\n'))).toThrow('run.rec:3: damaged');
    expect(() => parse(text.replace('"version":1', '"version":2'))).toThrow('Upgrade');
    expect(() => parse('hello\n')).toThrow('not a recording');
  });
});

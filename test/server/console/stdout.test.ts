import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { Chip } from '../../../peripherals/chip';
import { copyConsoleToStdout } from '../../../server/console/stdout';
import { readFirmware } from '../../../server/files/read';
import { SILENT_LOG } from '../../../server/log';
import { Session } from '../../../server/session/session';
import { MS } from '../../support/bench';
import { eventually } from '../../support/eventually';
import { DEMO_ELF } from '../../support/server';

const UNREAD = ' '.repeat((1 << 20) + 1);
const END_NS = 3000 * MS;

/** Starts the demo, which greets, with just over 1 MB waiting unread on stdout. */
function runWithStalledReader(whenStalled: 'wait' | 'drop') {
  const warnings: unknown[] = [];
  const log = { ...SILENT_LOG, warn: (message: unknown) => void warnings.push(message) };
  const session = new Session(new Chip(), log, { speed: 'max' });
  session.load(readFirmware([DEMO_ELF]));

  const stdout = new PassThrough();
  stdout.write(UNREAD);
  const spy = jest.spyOn(process, 'stdout', 'get').mockReturnValue(stdout as never);
  copyConsoleToStdout(session, whenStalled);
  spy.mockRestore();

  session.runner.resume(END_NS);
  return { session, stdout, warnings };
}

test('a run waits for a reader of stdout that is 1 MB behind, and loses nothing', async () => {
  const { session, stdout, warnings } = runWithStalledReader('wait');
  await eventually(() => stdout.writableLength > UNREAD.length);
  const heldAtNs = session.chip.machine.nowNs;
  await sleep(20);
  expect([session.runner.running, session.chip.machine.nowNs]).toEqual([true, heldAtNs]);

  let text = '';
  stdout.on('data', (chunk) => (text += chunk));
  await eventually(() => session.chip.machine.nowNs === END_NS);
  expect([text.slice(UNREAD.length), warnings]).toEqual([
    expect.stringMatching(/^M32C\/84 demo ready/),
    [],
  ]);
});

test('a server runs on instead, and drops the output with one warning', async () => {
  const { session, stdout, warnings } = runWithStalledReader('drop');
  await eventually(() => session.chip.machine.nowNs === END_NS);
  expect(stdout.writableLength).toBe(UNREAD.length);
  expect(warnings).toEqual([expect.stringContaining('Nothing reads stdout')]);
});

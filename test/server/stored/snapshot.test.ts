import fc from 'fast-check';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seal, unseal } from '../../../server/files/sealed';
import { createChip, UserError } from '../../../server/library';
import { DEMO_ELF, runCli, tempFolder } from '../../support/server';

/** The demo 30 ms in, after `blink 5` and two presses, with `status` on its way. Never made anew. */
const FORMAT_1 = join(__dirname, 'fixtures', 'format-1.snapshot');
const ENVELOPE = { kind: 'snapshot', version: 1, maxBytes: Infinity };

function runningDemo() {
  const chip = createChip({ firmware: DEMO_ELF });
  chip.runFor('20ms');
  return chip;
}

test('a snapshot of format 1 opens whole: --snapshot carries on from it, with its queued input', async () => {
  const { status, stdout } = await runCli(['run', '--snapshot', FORMAT_1, '--for', '30ms']);
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/uptime in ms: 4\d\r\nbutton presses: 2\r\n/),
  ]);
});

test('a snapshot brings its symbols to a blank chip', () => {
  const chip = createChip();
  chip.loadSnapshot(readFileSync(FORMAT_1));
  expect([chip.time, ...chip.readMemory('blink_ms', 2)]).toEqual([30e6, 5, 0]);
});

test('a damaged or foreign snapshot is refused, with the machine untouched', () => {
  const chip = runningDemo();
  const good = chip.saveSnapshot();
  const setup = {
    part: 'M30845FJ',
    xtalHz: 32e6,
    ramBytes: 24 * 1024,
    externalMemory: [],
    board: {},
  };
  const misfit = {
    setup,
    machine: { state: { time: 5, 'chip/clock/main': null }, pendingInputs: [] },
  };
  const forged = (state: object, pendingInputs: object[] = []) =>
    seal(
      ENVELOPE,
      JSON.stringify({ setup, machine: { state: { time: 5, ...state }, pendingInputs } }),
    );
  const cases: [Uint8Array, string][] = [
    [readFileSync(DEMO_ELF), 'is not a snapshot'],
    [good.subarray(0, -1), 'checksum'],
    [seal({ ...ENVELOPE, version: 2 }, '{}'), 'Upgrade'],
    [seal({ ...ENVELOPE, kind: 'flash file' }, ''), 'is a flash file, not a snapshot'],
    [seal(ENVELOPE, '[1]'), 'does not hold'],
    [seal(ENVELOPE, JSON.stringify(misfit)), 'does not fit'],
    [forged({ 'chip/clock/main': [null, 0, 1, 0, 0] }), 'has no period'],
    [forged({ 'chip/cycles': ['soon', 0] }), 'not a whole number'],
    [
      forged({ 'chip/pins/volts/BYTE': { stray: 1 }, 'chip/pins/generator0/clock': null }),
      'does not fit',
    ],
    [
      forged({ 'chip/watchdog/state': { count: '7' } }),
      'count of chip/watchdog/state is not a number',
    ],
    [forged({ 'chip/tools/i2c-master/incoming': { bytes: null } }), 'is not a list'],
    [forged({ time: -1 }), 'does not hold'],
    [forged({}, [{ door: 'chip/probe/reset', atNs: 'now' }]), 'does not hold'],
    [createChip({ xtal: '20MHz' }).saveSnapshot(), 'another crystal (--xtal): 20000000'],
  ];
  for (const [bytes, message] of cases) expect(() => chip.loadSnapshot(bytes)).toThrow(message);

  const change = fc.tuple(fc.nat(good.length - 1), fc.integer({ min: 1, max: 255 }));
  for (const [index, bits] of fc.sample(change, { seed: 1, numRuns: 300 })) {
    const damaged = Uint8Array.from(good);
    damaged[index] ^= bits;
    expect(() => chip.loadSnapshot(damaged)).toThrow(UserError);
  }
  expect(chip.saveSnapshot()).toEqual(good);
});

describe('the board in a snapshot', () => {
  const BOARD = `devices:
  start: { type: button, pin: P3_0, bounce: 2ms }
  store: { type: i2c-eeprom, scl: P3_1, sda: P3_2, size: 256, write-time: 1.5ms }
`;

  async function runFrom(change: (json: string) => string) {
    const cwd = tempFolder();
    writeFileSync(join(cwd, 'board.yaml'), BOARD);
    const saved = createChip({ firmware: DEMO_ELF, board: join(cwd, 'board.yaml') }).saveSnapshot();
    const json = unseal({ ...ENVELOPE, maxBytes: 1 << 24 }, saved, '').content.toString();
    writeFileSync(join(cwd, 'saved'), seal(ENVELOPE, change(json)));
    return runCli(['run', '--snapshot', 'saved', '--expect', 'ready', '--for', '1s'], { cwd });
  }

  test('is built again by --snapshot, with its durations', async () => {
    expect((await runFrom((json) => json)).status).toBe(0);
  });

  test.each([
    ['"type":"button"', '"type":"dial"', 'saved is damaged: its board cannot be read'],
    ['"pin":"P3_0"', '"pin":"P3_9"', 'saved: There is no pin "P3_9"'],
  ])('is held to the rules of a board file, where %s became %s', async (right, wrong, message) => {
    const { status, stderr } = await runFrom((json) => json.replace(right, wrong));
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});

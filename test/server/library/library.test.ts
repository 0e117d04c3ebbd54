import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as library from '../../../server/library';
import { createChip, createSystem, UserError } from '../../../server/library';
import { fixturePath, MS } from '../../support/bench';
import { DEMO_ELF } from '../../support/server';
import { ROOT } from '../../support/tools';

test('the package exports what it promises, and no more', () => {
  expect(Object.keys(library).sort()).toEqual([
    'RpcError',
    'UserError',
    'connect',
    'createChip',
    'createSystem',
  ]);
});

test('a chip is loaded, driven, run and observed', () => {
  const chip = createChip({ xtal: '32MHz' });
  chip.load(readFileSync(DEMO_ELF));
  let text = '';
  chip.on('uart:0', (bytes) => (text += String.fromCharCode(...bytes)));
  chip.writeUart(0, 'fact 4\r');
  chip.setPin('INT0', 0, 50 * MS);
  expect(chip.runUntil({ pin: 'P0_0', level: 1 }, '1s').reason).toBe('condition');
  expect(text).toContain('factorial: 24');
  expect([...chip.readMemory('presses', 2)]).toEqual([1, 0]);
  expect(() => chip.setPin('P0_0', 2 as never)).toThrow(UserError);
  expect(() => chip.writeMemory(2 ** 53, Uint8Array.of(1))).toThrow(UserError);
  expect(() => chip.runFor(-1)).toThrow(UserError);
});

describe('the fan controller', () => {
  const folder = join(ROOT, 'examples', 'fan-controller');
  const firmware = join(folder, 'fan-controller.elf');

  /** The temperature and the duty of its next status frame. */
  function nextStatus(chip: library.EmulatedChip) {
    let status: number[] = [];
    chip.on('can', ({ id, data }) => id === 0x300 && (status = [...data].slice(0, 2)));
    chip.runFor('150ms');
    return status;
  }

  test('measures a voltage, and takes its duty from a CAN frame', () => {
    const chip = createChip({ firmware });
    chip.setAnalog('AN0', 0.907); // 500 mV, and 10 mV a degree
    chip.runFor('5ms');
    chip.sendCan({ id: 0x301, data: [77] });
    expect([chip.getAnalog('AN0'), nextStatus(chip)]).toEqual([0.907, [40, 77]]);
  });

  test('follows a device of its board, in a system that keeps the time', () => {
    const system = createSystem();
    const chip = system.addChip('fan', { firmware, board: join(folder, 'board.yaml') });
    chip.act('temperature', 'set', 0.807);
    system.runFor('30ms');
    expect(chip.view('temperature')).toMatchObject({ position: 0.807 });
    expect([chip.readMemory('celsius', 1)[0], system.time]).toEqual([80, 30 * MS]);
  });
});

test('a device of the user’s own answers on the external bus', () => {
  const chip = createChip({ chip: 'M30842S' });
  const write = jest.fn();
  const device = { read: () => 0, write, peek: (address: number) => address >> 16 };
  chip.attachDevice({ name: 'display', start: 0x400000, size: 2, device });
  chip.writeMemory(0x400001, Uint8Array.of(7));
  expect(write.mock.calls).toEqual([[0x400001, 1, 7]]);
  expect([...chip.readMemory(0x400000, 1)]).toEqual([0x40]);
});

test('a listener may drive the chip', () => {
  const chip = createChip({ firmware: DEMO_ELF });
  chip.runFor('10ms');
  chip.on('pin:P0_0', (level, time) => chip.setPin('INT0', level ? 1 : 0, time + MS));
  chip.setPin('INT0', 0);
  chip.runFor('9ms');
  expect(chip.readMemory('presses', 1)[0]).toBe(5);
});

test('what a listener throws comes out of the run, and the chip goes on as if it had not', () => {
  const [chip, undisturbed] = [0, 1].map(() => createChip({ firmware: DEMO_ELF }));
  const stop = chip.on('uart:0', () => chip.saveSnapshot());
  expect(() => chip.runFor('20ms')).toThrow('A listener cannot save a snapshot');
  stop();
  chip.runFor(20 * MS - chip.time);
  undisturbed.runFor('20ms');
  expect(chip.saveSnapshot()).toEqual(undisturbed.saveSnapshot());
});

test('a condition that is met just as the time runs out does not end the next run', () => {
  const chip = createChip({ firmware: DEMO_ELF });
  const start = chip.saveSnapshot();
  let edgeNs = 0;
  chip.on('pin:P0_0', (_, time) => (edgeNs ||= time));
  chip.runUntil({ pin: 'P0_0' }, '1s');
  chip.loadSnapshot(start);
  expect(chip.runUntil({ pin: 'P0_0' }, edgeNs + 1).reason).toBe('condition');
  expect(chip.runFor('1ms').reason).toBe('time');
});

test('two chips of a system talk over wired UARTs on one clock', () => {
  const system = createSystem();
  const [a, b] = ['a', 'b'].map((name) =>
    system.addChip(name, { firmware: fixturePath('server/pins') }),
  );
  system.wire('a.TxD1', 'b.RxD1');
  // The firmware leaves TxD1 unrouted: PS0_7 gives it the pin.
  system.runFor('1ms');
  a.writeMemory(0x3b0, Uint8Array.of(0x80));
  const heard: number[] = [];
  b.on('uart:1', (bytes) => heard.push(...bytes));
  a.writeUart(1, Uint8Array.of(1, 10));
  expect(system.runFor('1ms')).toEqual({ time: 2 * MS, reason: 'time' });
  expect([heard, b.time]).toEqual([[3, 12], 2 * MS]);
  expect(() => system.wire('c.P0_0')).toThrow('the chips are a, b');
});

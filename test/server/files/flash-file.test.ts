import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Image } from '../../../core/image/image';
import { Chip } from '../../../peripherals/chip';
import { attachFlashFile } from '../../../server/files/flash-file';
import { seal } from '../../../server/files/sealed';
import { SILENT_LOG } from '../../../server/log';
import { parseLines, srec } from '../../core/image/samples';
import { fixture, fixturePath, MS } from '../../support/bench';
import { CliProcess, tempFolder } from '../../support/server';

/** Written by the first release. Every later one must read it. */
const FORMAT_1 = join(__dirname, 'flash-format-1.bin');

let path: string;
beforeEach(() => void (path = join(tempFolder(), 'chip.flash')));
afterEach(() => jest.useRealTimers());

function open(firmware?: Image, part?: string) {
  const chip = new Chip({ part });
  if (firmware) chip.probe.load(firmware);
  const log = { ...SILENT_LOG, warn: jest.fn(), error: jest.fn() };
  return { chip, log, ...attachFlashFile(chip, path, log, firmware) };
}

const imageOf = (...records: string[]) =>
  parseLines([...records.map((body) => srec(2, body)), srec(8, '000000')]);
const bytesAt = ({ bus }: Chip, address: number, length: number) =>
  Buffer.from(bus.peekBytes(address, length)).toString('hex');

test('what firmware stores is there at its next start', () => {
  const firmware = fixture('flash/rewrite');
  const addressOf = (name: string) => firmware.symbols.find(name)!.address;
  for (const expected of ['0100ffffffff', '01000200ffff', '010002000300']) {
    const { chip, close } = open(firmware);
    const pointer = new Uint8Array(Uint32Array.of(addressOf('count_starts')).buffer);
    chip.probe.writeMemory(addressOf('selected_program'), pointer);
    chip.machine.runUntil(2 * MS);
    close();
    expect(bytesAt(chip, 0xf000, 6)).toBe(expected);
  }
});

test('with the same firmware, even its own bytes stay as they were rewritten', () => {
  const firmware = imageOf('00F0001122');
  const first = open(firmware);
  first.chip.probe.writeMemory(0xf000, Uint8Array.of(0x01));
  first.close();
  const { chip, log, close } = open(firmware);
  close();
  expect(bytesAt(chip, 0xf000, 2)).toBe('0122');
  expect(log.warn).toHaveBeenCalledWith(expect.stringMatching('has been rewritten'));
});

test('new firmware replaces the old, and keeps stored data even in its own block', () => {
  const first = open(imageOf('FE0000111111', 'FFFFFC0000FE'));
  first.chip.probe.writeMemory(0xfe0004, Uint8Array.of(0x77));
  first.close();
  open().close();
  const { chip, close } = open(imageOf('FE00012222', 'FFFFFC0100FE'));
  close();
  expect([bytesAt(chip, 0xfe0000, 5), chip.cpu.pc]).toEqual(['ff2222ff77', 0xfe0001]);
});

test('a file of format 1 gives its bytes and lock bits, and the chip starts from it', () => {
  copyFileSync(FORMAT_1, path);
  const { chip, close } = open();
  close();
  const locked = chip.flash.blocks.filter((block) => chip.flash.isLocked(block));
  expect(locked.map(({ name }) => name)).toEqual(['A', '0']);
  expect([bytesAt(chip, 0xf000, 3), chip.cpu.pc]).toEqual(['cafeff', 0xfe0000]);
});

test('a change is saved soon, and after a failure as soon as that is possible', () => {
  jest.useFakeTimers();
  const { chip, log, close } = open();
  rmSync(dirname(path), { recursive: true });
  chip.flash.setLocked(chip.flash.blocks[1], true);
  jest.advanceTimersByTime(1000);
  expect(log.error).toHaveBeenCalledTimes(1);
  mkdirSync(dirname(path));
  jest.advanceTimersByTime(1000);
  const second = open();
  expect(second.chip.flash.isLocked(chip.flash.blocks[1])).toBe(true);
  second.close();
  close();
});

test.each<[string, (good: Buffer) => Uint8Array, RegExp]>([
  ['cut short', (good) => good.subarray(0, -1), /damaged/],
  ['with one byte changed', (good) => good.with(200, good[200] ^ 1), /damaged/],
  ['of another kind', () => Buffer.from('S0030000FC\n'), /not a flash file/],
  ['of a later format', () => seal({ kind: 'flash file', version: 2, maxBytes: 0 }, ''), /Upgrade/],
  ['with no header', () => seal({ kind: 'flash file', version: 1, maxBytes: 0 }, '1\n'), /header/],
])('a file %s is refused and left untouched', (_, damage, message) => {
  const bytes = Buffer.from(damage(readFileSync(FORMAT_1)));
  writeFileSync(path, bytes);
  expect(() => open()).toThrow(message);
  expect(readFileSync(path).equals(bytes)).toBe(true);
});

test('a part with another size of flash, or none, is refused', () => {
  copyFileSync(FORMAT_1, path);
  expect(() => open(undefined, 'M30845FW')).toThrow(/flash of an M30845FJ/);
  expect(() => open(undefined, 'M30845MW')).toThrow(/needs a part with flash/);
});

test('a kill at any moment leaves a file that loads', async () => {
  const firmware = fixture('flash/rewrite');
  const saved = () => readFileSync(path).toString('hex');
  writeFileSync(path, '');
  for (const delayMs of [0, 100, 201]) {
    const before = saved();
    const cli = new CliProcess(['run', fixturePath('flash/rewrite'), '--flash-file', path]);
    while (saved() === before && cli.child.exitCode === null) await sleep(10);
    await sleep(delayMs);
    await cli.stop('SIGKILL');
    expect(cli.child.signalCode).toBe('SIGKILL');
    const { chip, close } = open();
    close();
    expect(chip.cpu.pc).toBe(firmware.entry);
  }
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MAX_SYMBOLS } from '../../../core/image/limits';
import { mergeImages } from '../../../core/image/merge';
import { parseImage } from '../../../core/image/parse';
import { ROOT } from '../../support/tools';
import { demoWithSection, lineTable } from './altered-elf';
import { contentsOf, demoElf, ihex, parseLines } from './samples';

const [E_TYPE, E_MACHINE, E_SHOFF, E_FLAGS, E_SHNUM] = [16, 18, 32, 36, 48];
const demo = parseImage(demoElf(), 'demo.elf');

function patched(change: (file: Buffer) => void, file = demoElf()) {
  change(file);
  return () => parseImage(file, 'app.elf');
}

/** The offset of the header of the first section of this type. */
function sectionOfType(file: Buffer, type: number) {
  let at = file.readUInt32LE(E_SHOFF);
  while (file.readUInt32LE(at + 4) !== type) at += 40;
  return at;
}

test('initial values load into ROM, and nothing into RAM', () => {
  expect(demo.segments.map(({ address }) => address)).toEqual([0xfe0000, 0xffffdc]);
  expect(Buffer.from(demo.segments[0].data.slice(-2)).readUInt16LE()).toBe(500);
});

test('symbols have their C names, sizes and kinds', () => {
  expect(demo.symbols.find('ticks')).toMatchObject({ size: 4, kind: 'object' });
  const { address, kind } = demo.symbols.find('_main')!;
  expect([kind, demo.symbols.nameOf(address + 2)]).toEqual(['function', 'main+0x2']);
  expect(demo.symbols.find('__bss_words')).toBeUndefined();
});

test('a file with no section headers loads by its segments', () => {
  const stripped = patched((file) => file.writeUInt16LE(0, E_SHNUM))();
  expect(contentsOf(stripped)).toEqual(contentsOf(demo));
});

test.each<[string, (file: Buffer) => void, RegExp]>([
  ['Arm', (file) => file.writeUInt16LE(40, E_MACHINE), /for Arm, not the M32C/],
  ['the M16C', (file) => file.writeUInt32LE(0x75, E_FLAGS), /M16C\/60 or R8C.*-mcpu=m32c/],
  ['the linker', (file) => file.writeUInt16LE(1, E_TYPE), /not a linked program/],
])('a file for %s is refused', (_, change, message) => {
  expect(patched(change)).toThrow(message);
});

test.each([10, 100, 5000])('a file cut to %d bytes is refused', (length) => {
  expect(() => parseImage(demoElf().subarray(0, length), 'app.elf')).toThrow(
    /app.elf is damaged: its .* runs past the end/,
  );
});

test('a symbol table past the limit is refused', () => {
  const size = 16 * (MAX_SYMBOLS + 1);
  const grow = (file: Buffer) => file.writeUInt32LE(size, sectionOfType(file, 2) + 20);
  expect(patched(grow, Buffer.concat([demoElf(), Buffer.alloc(size)]))).toThrow(
    `more than ${MAX_SYMBOLS} symbols`,
  );
});

test('a symbol’s name is cut at 512 bytes', () => {
  const names = Buffer.alloc(10_000, 'x');
  const { symbols } = parseImage(demoWithSection('.strtab', names), 'app.elf');
  expect(symbols.nameOf(demo.symbols.find('main')!.address)).toBe('x'.repeat(512));
});

describe.each([2, 5])('a line table of DWARF %i', (version) => {
  const linesWith = (files: string[]) =>
    parseImage(demoWithSection('.debug_line', lineTable({ files, version })), 'app.elf').lines!;
  const numbered = (length: number) => Array.from({ length }, (_, i) => `/${i + 1}.c`);

  test('may have 65,536 source files, and the limit is named past that', () => {
    expect(linesWith(numbered(65_536)).at(0xfe0000)?.file).toBe('/65536.c');
    expect(linesWith(numbered(65_537)).problem).toContain('more than 65536 source files');
  });

  test('has its paths cut at 512 bytes', () => {
    const path = '/'.padEnd(600, 'x');
    expect(linesWith([path]).at(0xfe0000)?.file).toBe(path.slice(0, 512));
  });
});

describe('the line table', () => {
  const add = demo.symbols.find('add')!.address;

  test('leads from a function to its line in a file under the project root', () => {
    const { file, line } = demo.lines!.at(add)!;
    expect(readFileSync(join(ROOT, file), 'utf8').split('\n')[line - 1]).toMatch(/^int add\(/);
    expect(demo.lines!.at(0xffffdc)).toBeUndefined();
  });

  test('survives a merge, with the symbols', () => {
    const merged = mergeImages([demo, parseLines([ihex(0, 0xf000, '01'), ihex(1, 0)])]);
    expect(merged.lines!.at(add)).toEqual(demo.lines!.at(add));
    expect(merged.symbols.nameOf(add)).toBe('add');
  });

  test('reports damage without keeping the firmware from loading', () => {
    const fileTable = demoElf().indexOf(Buffer.from([0xfb, 0x0e, 0x0d, 0x00, 0x01]));
    const image = patched((file) => file.writeUInt8(0, fileTable + 1))();
    expect(image.lines!.problem).toMatch(/app.elf is damaged: it has a line table with no/);
  });
});

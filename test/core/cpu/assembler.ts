import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findTool } from '../../support/tools';

/** Where test programs are linked. */
export const ORIGIN = 0x8000;

/** What GNU's assembler made of each test's source, so that the tests run without it. */
const RECORD = join(__dirname, 'assembled.json');
const readRecord = (): Record<string, string> => JSON.parse(readFileSync(RECORD, 'utf8'));
const assembled = readRecord();

export function runTool(tool: string, args: string[], cwd: string) {
  const path = findTool(tool);
  if (!path) throw new Error(`This source is new, so it needs ${tool} once`);
  return spawnSync(path, args, { cwd, maxBuffer: 1 << 28, timeout: 120_000 });
}

export function inScratchFolder<T>(work: (folder: string) => T) {
  const folder = mkdtempSync(join(tmpdir(), 'm32c-cpu-'));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Leaves `program.elf` in the folder, and gives its code. */
export function build(folder: string, lines: string[], origin = ORIGIN) {
  writeFileSync(join(folder, 'program.s'), `.global _start\n_start:\n${lines.join('\n')}\n`);
  writeFileSync(join(folder, 'link.ld'), `ENTRY(_start) SECTIONS{.text ${origin}:{*(.text)}}`);
  for (const [tool, ...args] of [
    ['m32c-elf-as', '-m32c', 'program.s', '-o', 'program.o'],
    ['m32c-elf-ld', '-T', 'link.ld', 'program.o', '-o', 'program.elf'],
    ['m32c-elf-objcopy', '-O', 'binary', 'program.elf', 'program.bin'],
  ]) {
    const { status, stderr } = runTool(tool, args, folder);
    if (status !== 0) throw new Error(stderr.toString().slice(0, 2000));
  }
  return readFileSync(join(folder, 'program.bin'));
}

/** Statements are separated by semicolons or lines. New source is assembled and recorded. */
export function assemble(source: string) {
  const lines = source.trim().split(/\s*[;\n]\s*/);
  const key = lines.join('; ');
  if (!(key in assembled)) {
    assembled[key] = inScratchFolder((folder) => build(folder, lines)).toString('hex');
    const entries = Object.entries({ ...readRecord(), ...assembled }).sort();
    writeFileSync(RECORD, `${JSON.stringify(Object.fromEntries(entries), null, 2)}\n`);
  }
  return Buffer.from(assembled[key], 'hex');
}

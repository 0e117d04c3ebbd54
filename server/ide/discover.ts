import {
  accessSync,
  closeSync,
  constants,
  openSync,
  readdirSync,
  readSync,
  statSync,
} from 'node:fs';
import { delimiter, join } from 'node:path';
import { PACKAGE_ROOT } from '../package-root';

/** Best first. */
export const GDB_NAMES = ['m32c-elf-gdb', 'gdb-multiarch', 'gdb'] as const;

const DEEPEST_FOLDER = 4;
const MOST_ENTRIES = 20_000;
const ELF_MAGIC = 0x7f454c46;
const ELF_HEADER = { typeAt: 16, machineAt: 18, bytes: 20 };
const ET_EXEC = 2;
const EM_M32C = 120;

/** A file that cannot be looked at is simply not the one. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function isM32cExecutable(path: string): boolean {
  const header = Buffer.alloc(ELF_HEADER.bytes);
  const file = openSync(path, 'r');
  try {
    readSync(file, header);
  } finally {
    closeSync(file);
  }
  return (
    header.readUInt32BE() === ELF_MAGIC &&
    header.readUInt16LE(ELF_HEADER.typeAt) === ET_EXEC &&
    header.readUInt16LE(ELF_HEADER.machineAt) === EM_M32C
  );
}

/** The linked M32C ELF files in and under a folder, whatever their names, newest first. */
export function findFirmware(root: string): string[] {
  const found: { path: string; modifiedMs: number }[] = [];
  const folders = [{ folder: root, depth: 0 }];
  let seen = 0;
  for (const { folder, depth } of folders) {
    for (const entry of attempt(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      if (++seen > MOST_ENTRIES) break;
      const path = join(folder, entry.name);
      if (entry.isDirectory() && depth < DEEPEST_FOLDER) {
        folders.push({ folder: path, depth: depth + 1 });
      } else if (entry.isFile() && attempt(() => isM32cExecutable(path))) {
        found.push({ path, modifiedMs: statSync(path).mtimeMs });
      }
    }
  }
  return found.sort((a, b) => b.modifiedMs - a.modifiedMs).map(({ path }) => path);
}

function isProgram(path: string): boolean {
  accessSync(path, constants.X_OK);
  return statSync(path).isFile();
}

/** The full path of the first of these programs that is on PATH or in a `.toolchain` folder. */
export function findProgram(names: readonly string[], root: string): string | undefined {
  const folders = [
    ...(process.env.PATH ?? '').split(delimiter).filter(Boolean),
    ...[root, PACKAGE_ROOT].map((folder) => join(folder, '.toolchain', 'm32c-elf', 'bin')),
  ];
  const suffix = process.platform === 'win32' ? '.exe' : '';
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name + suffix)))
    .find((path) => attempt(() => isProgram(path)));
}

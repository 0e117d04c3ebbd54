import { posix } from 'node:path';
import { UserError } from '../../user-error';
import type { ByteReader } from '../byte-reader';
import { MAX_SOURCE_FILES } from '../limits';
import { readForm } from './forms';
import type { DebugSections } from './sections';

const DW_LNCT_PATH = 1;
const DW_LNCT_DIRECTORY_INDEX = 2;

/** What a line program needs to run (DWARF 5, section 6.2.4). */
export interface LineHeader {
  readonly minimumInstructionLength: number;
  readonly lineBase: number;
  readonly lineRange: number;
  readonly opcodeBase: number;
  /** How many operands each standard opcode takes, from opcode 1. */
  readonly operandCounts: Uint8Array;
  /** The path of a file by the number that the program uses. */
  fileAt(index: number): string | undefined;
}

interface Entry {
  readonly path: string;
  readonly folderIndex: number;
}

/** Leaves `unit` at the start of its program. */
export function readLineHeader(
  unit: ByteReader,
  sections: DebugSections,
  workingFolder: () => string,
): LineHeader {
  const version = unit.u16();
  if (version < 2 || version > 5) {
    throw sections.elf.damaged(`it has a line table of DWARF version ${version}, not 2 to 5`);
  }
  const addressBytes = version >= 5 ? unit.take(2)[0] : 0;
  const header = unit.section(unit.u32());
  const minimumInstructionLength = header.u8();
  if (version >= 4) header.skip(1);
  const [, lineBase, lineRange, opcodeBase] = header.take(4);
  if (lineRange === 0) throw sections.elf.damaged('it has a line table with no line range');
  const operandCounts = header.take(opcodeBase - 1);

  const [folders, files] =
    version >= 5
      ? [0, 1].map(() => readDescribedEntries(header, addressBytes, sections))
      : [
          readListedEntries(header, workingFolder(), false, sections),
          readListedEntries(header, '', true, sections),
        ];
  const paths = new Map<number, string>();
  const fileAt = (index: number): string | undefined => {
    const file = files.at(index);
    if (!file?.path) return undefined;
    const folder = file.folderIndex > 0 ? folders.at(file.folderIndex) : undefined;
    const path = paths.get(index) ?? joinPath([folders.at(0), folder, file]);
    paths.set(index, path);
    return path;
  };
  return {
    minimumInstructionLength,
    lineBase: (lineBase << 24) >> 24,
    lineRange,
    opcodeBase,
    operandCounts,
    fileAt,
  };
}

function checkEntryCount(count: number, { elf }: DebugSections): void {
  if (count <= MAX_SOURCE_FILES) return;
  throw new UserError(
    `${elf.name} has more than ${MAX_SOURCE_FILES} source files or folders in one compilation unit.`,
  );
}

/** Versions 2 to 4 number their entries from 1. */
function readListedEntries(
  header: ByteReader,
  zeroth: string,
  areFiles: boolean,
  sections: DebugSections,
): Entry[] {
  const entries: Entry[] = [{ path: zeroth, folderIndex: 0 }];
  for (let path = header.string(); path !== ''; path = header.string()) {
    const [folderIndex] = areFiles ? [header.uleb(), header.uleb(), header.uleb()] : [0];
    checkEntryCount(entries.length, sections);
    entries.push({ path, folderIndex });
  }
  return entries;
}

function readDescribedEntries(
  header: ByteReader,
  addressBytes: number,
  sections: DebugSections,
): Entry[] {
  const format = Array.from({ length: header.u8() }, () => [header.uleb(), header.uleb()]);
  const count = header.uleb();
  if (count * Math.max(1, format.length) > header.remaining) {
    throw sections.elf.damaged(`it has a line table with ${count} files`);
  }
  checkEntryCount(count, sections);
  return Array.from({ length: count }, () => {
    const values = new Map(
      format.map(([content, form]) => [content, readForm(header, form, addressBytes, sections)]),
    );
    return {
      path: String(values.get(DW_LNCT_PATH) ?? ''),
      folderIndex: Number(values.get(DW_LNCT_DIRECTORY_INDEX) ?? 0),
    };
  });
}

/** Each part is relative to those before it, unless it is absolute here or on Windows. */
function joinPath(parts: readonly (Entry | undefined)[]): string {
  const paths = parts.map((part) => part?.path.replaceAll('\\', '/') ?? '');
  const root = paths.findLastIndex((path) => /^([A-Za-z]:)?\//.test(path));
  return posix.join(...paths.slice(Math.max(root, 0)));
}

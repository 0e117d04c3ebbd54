import { ADDRESS_SPACE } from '../bus/region';
import { formatAddress } from '../format';
import { UserError } from '../user-error';
import { parseElf } from './elf';
import { isElf } from './elf-file';
import { parseIhex } from './ihex';
import type { Image } from './image';
import { recordFormatOf } from './records';
import { type Contents, joinPieces } from './segments';
import { parseSrec } from './srec';
import { SymbolTable } from './symbols';
import { decodeText } from './text';

const SNIFFED_BYTES = 1024;
const FORMATS = 'ELF, S-record or Intel HEX';

/* eslint-disable no-control-regex */
const NOT_TEXT = /[\x01-\x08\x0e-\x19]/;

/** Files that get mistaken for firmware, by how they start. */
const LOOKALIKES: readonly { start: RegExp; advice: string }[] = [
  {
    start: /^\xe0[\x01-\x20][A-Za-z][ -~]{2}/,
    advice:
      'is an IEEE-695 file (.x30), which is not supported. ' +
      "Load the .mot or .hex file that the toolchain's lmc308 makes from it.",
  },
  { start: /^(PK\x03\x04|\x1f\x8b\x08|\xfd7zXZ)/, advice: 'is compressed. Unpack it first.' },
  { start: /^!<arch>\n/, advice: "is a library. Link a program, and load the linker's output." },
  {
    start: /^version https:\/\/git-lfs/,
    advice: 'is a Git LFS pointer. Fetch the file itself with git lfs pull.',
  },
];
/* eslint-enable no-control-regex */

/** Reads firmware in any format, recognised by content. `base` is where a raw binary goes. */
export function parseImage(
  bytes: Uint8Array,
  name: string,
  options: { base?: number } = {},
): Image {
  if (bytes.length === 0) throw new UserError(`${name} is empty. Build or copy it again.`);
  const image = isElf(bytes) ? parseElf(bytes, name) : parseOther(bytes, name, options.base);
  if (image.segments.length === 0) {
    throw new UserError(`${name} holds no data to load. Check how it was linked or converted.`);
  }
  return image;
}

function parseOther(bytes: Uint8Array, name: string, base: number | undefined): Image {
  const assemble = (format: Image['format'], { pieces, entry }: Contents): Image => ({
    name,
    format,
    segments: joinPieces(pieces, 'Check how the file was linked or joined.'),
    entry,
    symbols: new SymbolTable(),
  });

  const head = bytes.subarray(0, SNIFFED_BYTES);
  // Judged up to the first control character: a raw binary may hold records among its strings.
  const [leadingText, rest] = decodeText(head).split(NOT_TEXT, 2);
  if (rest === undefined || recordFormatOf(leadingText)) {
    const text = decodeText(bytes);
    const format = recordFormatOf(text.split(NOT_TEXT, 1)[0]);
    if (format) return assemble(format, (format === 'srec' ? parseSrec : parseIhex)(text, name));
  }

  const start = String.fromCharCode(...head);
  const lookalike = LOOKALIKES.find((candidate) => candidate.start.test(start));
  if (lookalike) throw new UserError(`${name} ${lookalike.advice}`);
  if (base === undefined) throw needsBase(name, bytes.length);
  return assemble('binary', { pieces: [{ address: base, data: bytes, file: name }] });
}

function needsBase(name: string, length: number): UserError {
  const base = formatAddress(Math.max(0, ADDRESS_SPACE - length));
  return new UserError(
    `${name} is not an ${FORMATS} file. If it is a raw binary, give its address with --base ` +
      `(${base} if it ends with the reset vector).`,
  );
}

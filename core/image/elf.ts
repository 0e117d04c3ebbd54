import { ADDRESS_SPACE } from '../bus/region';
import { UserError } from '../user-error';
import { stringAt } from './byte-reader';
import { readLines } from './dwarf/line-program';
import { ElfFile, type SectionHeader } from './elf-file';
import type { Image } from './image';
import { MAX_LOADED_SECTIONS, MAX_SYMBOLS } from './limits';
import { LineTable } from './lines';
import { joinPieces, type Piece } from './segments';
import { type FirmwareSymbol, SymbolTable } from './symbols';

const PT_LOAD = 1;
const SHT_SYMTAB = 2;
const SHT_NOBITS = 8;
const SHF_ALLOC = 2;
const SYMBOL_BYTES = 16;
const STB_LOCAL = 0;
/** By ELF symbol type: STT_NOTYPE, STT_OBJECT, STT_FUNC. */
const SYMBOL_KINDS: readonly FirmwareSymbol['kind'][] = ['label', 'object', 'function'];

export function parseElf(bytes: Uint8Array, name: string): Image {
  const elf = new ElfFile(bytes, name);
  return {
    name,
    format: 'elf',
    segments: joinPieces(loadedPieces(elf), 'Check the linker script.'),
    entry: elf.entry,
    symbols: new SymbolTable(readSymbols(elf)),
    lines: new LineTable(() => readLines(elf)),
    elf: bytes,
  };
}

/**
 * Like GDB's `load`, this takes sections at their load addresses. A whole segment can also hold
 * padding and the file's own headers, so segments serve only where there are no sections.
 */
function loadedPieces(elf: ElfFile): Piece[] {
  const segments = elf.programHeaders.filter(({ type, fileSize }) => type === PT_LOAD && fileSize);
  const sections = elf.sections.filter(
    ({ type, flags, size }) => flags & SHF_ALLOC && type !== SHT_NOBITS && size > 0,
  );
  if (Math.max(segments.length, sections.length) > MAX_LOADED_SECTIONS) {
    throw new UserError(
      `${elf.name} has more than ${MAX_LOADED_SECTIONS} sections to load. Merge them in the linker script.`,
    );
  }
  const loadAddress = ({ offset, size, address }: SectionHeader): number => {
    const home = segments.find((s) => offset >= s.offset && offset + size <= s.offset + s.fileSize);
    return home ? home.physicalAddress + offset - home.offset : address;
  };
  const extents =
    sections.length > 0
      ? sections.map((section) => ({ ...section, address: loadAddress(section) }))
      : segments.map((s) => ({ offset: s.offset, size: s.fileSize, address: s.physicalAddress }));
  const pieces = extents.map((extent) => ({
    address: extent.address,
    data: elf.contents(extent),
    file: elf.name,
  }));
  if (pieces.reduce((sum, { data }) => sum + data.length, 0) > ADDRESS_SPACE) {
    throw elf.damaged('it loads more than the 16 MB that the M32C can address');
  }
  return pieces;
}

function readSymbols(elf: ElfFile): FirmwareSymbol[] {
  const table = elf.sections.find(({ type }) => type === SHT_SYMTAB);
  if (!table) return [];
  if (!elf.sections[table.link]) throw elf.damaged('its symbols have no names');
  const names = elf.contents(elf.sections[table.link]);
  const entries = elf.reader(table.offset, table.size, 'symbol table');
  if (table.size > MAX_SYMBOLS * SYMBOL_BYTES) {
    throw new UserError(
      `${elf.name} has more than ${MAX_SYMBOLS} symbols. Remove some with m32c-elf-strip -x.`,
    );
  }
  const locals: FirmwareSymbol[] = [];
  const globals: FirmwareSymbol[] = [];
  while (entries.remaining > 0) {
    const name = stringAt(names, entries.u32()).replace(/^_/, '');
    const address = entries.u32();
    const size = entries.u32();
    const info = entries.u8();
    // Undefined and absolute symbols, such as sizes from a linker script, name no place.
    const sectionIndex = entries.skip(1).u16();
    const placed = (elf.sections.at(sectionIndex)?.flags ?? 0) & SHF_ALLOC;
    const kind = SYMBOL_KINDS.at(info & 0xf);
    if (!placed || !kind || name === '' || name.startsWith('.L')) continue;
    (info >> 4 === STB_LOCAL ? locals : globals).push({ name, address, size, kind });
  }
  // Of two with one name, the later is found.
  return [...locals, ...globals];
}

import { ADDRESS_SPACE, type AddressRange } from '../../core/bus/region';
import { ByteReader } from '../../core/image/byte-reader';
import { DebugSections } from '../../core/image/dwarf/sections';
import { ElfFile } from '../../core/image/elf-file';
import { UserError } from '../../core/user-error';

/**
 * DWARF register numbers that mislead an x86 GDB as it unwinds. 12 is SP, which has to be rsp (7)
 * to be followed into callers. So R2, which is 7, moves to r14.
 */
const RENUMBERED: ReadonlyMap<number, number> = new Map([
  [12, 7],
  [7, 14],
]);

/** Offsets in the ELF header, and in a section header. */
const ELF = { sectionTable: 32, sectionHeaderBytes: 46, sectionOffset: 16, sectionSize: 20 };
const FIRST_CODE_ADDRESS = 0x400;
const SYMBOL_BYTES = 16;
const UNDERSCORE = '_'.charCodeAt(0);

const CIE_ID = 0xffffffff;
/** Instructions from this one up hold a register in their low bits (DWARF 4, section 7.23). */
const DW_CFA_OFFSET = 0x80;
const DW_CFA_RESTORE = 0xc0;
const LOW_BITS = 0x3f;
/**
 * A function's state on entry. Version 1, no augmentation, factors 1 and -1, return address in 13;
 * the frame begins at rsp + 4, with the return address 4 below that; two bytes of padding.
 */
const ON_ENTRY = [1, 0, 1, 0x7f, 13, 0x0c, 7, 4, DW_CFA_OFFSET | 13, 4, 0, 0];

/** The others' operands: `r` is a register, `n` a LEB128 number, `b` a block, a digit a size. */
const OPERANDS: Readonly<Record<number, string>> = {
  0x00: '', // nop
  0x01: '4', // set_loc
  0x02: '1', // advance_loc1
  0x03: '2', // advance_loc2
  0x04: '4', // advance_loc4
  0x05: 'rn', // offset_extended
  0x06: 'r', // restore_extended
  0x07: 'r', // undefined
  0x08: 'r', // same_value
  0x09: 'rr', // register
  0x0a: '', // remember_state
  0x0b: '', // restore_state
  0x0c: 'rn', // def_cfa
  0x0d: 'r', // def_cfa_register
  0x0e: 'n', // def_cfa_offset
  0x0f: 'b', // def_cfa_expression
  0x10: 'rb', // expression
  0x11: 'rn', // offset_extended_sf
  0x12: 'rn', // def_cfa_sf
  0x13: 'n', // def_cfa_offset_sf
  0x14: 'rn', // val_offset
  0x15: 'rn', // val_offset_sf
  0x16: 'rb', // val_expression
  0x2e: 'n', // GNU_args_size
};

/** A copy of an ELF file that suits an x86 GDB; or the file itself, if it is not understood. */
export function adaptElfForX86(content: Uint8Array): Uint8Array {
  const copy = Buffer.from(content);
  try {
    const elf = new ElfFile(copy, 'ELF');
    const frames = new DebugSections(elf).reader('.debug_frame');
    const described: AddressRange[] = [];
    while (frames.remaining > 0) {
      const entry = frames.section(frames.u32());
      if (entry.u32() === CIE_ID) skipCommonFields(entry);
      else described.push(readRange(entry));
      renumber(entry.take(entry.remaining));
    }
    dropUnderscores(elf);
    return describeTheRest(copy, elf, described);
  } catch (error) {
    if (error instanceof UserError) return content;
    throw error;
  }
}

/** GDB finds an `extern` variable by its symbol, and only its M32C port expects an underscore there. */
function dropUnderscores(elf: ElfFile): void {
  const table = elf.findSection('.symtab');
  if (!table || !elf.sections[table.link]) return;
  const names = elf.contents(elf.sections[table.link]);
  const { buffer, byteOffset, length } = elf.contents(table);
  const symbols = Buffer.from(buffer, byteOffset, length);
  for (let at = 0; at + SYMBOL_BYTES <= length; at += SYMBOL_BYTES) {
    const nameOffset = symbols.readUInt32LE(at);
    if (names[nameOffset] === UNDERSCORE) symbols.writeUInt32LE(nameOffset + 1, at);
  }
}

function skipCommonFields(entry: ByteReader): void {
  const version = entry.u8();
  if (entry.string() !== '') throw new UserError('A call frame entry has an augmentation');
  if (version >= 4) entry.skip(2);
  // The code and data alignment factors, and the return address column.
  for (let field = 0; field < 3; field++) entry.uleb();
}

function readRange(entry: ByteReader): AddressRange {
  const start = entry.u32();
  return { start, end: start + entry.u32() };
}

/**
 * Adds call frame entries for the code that has none, such as libraries. GDB would take it to have
 * been called with eight bytes of return address, and `next` would lose a caller with no frame pointer.
 */
function describeTheRest(file: Buffer, elf: ElfFile, described: AddressRange[]): Buffer {
  const section = elf.findSection('.debug_frame');
  // A flag there means that it is compressed.
  if (!section || section.flags !== 0) return file;
  const parts = [elf.contents(section), words(4 + ON_ENTRY.length, CIE_ID), Buffer.from(ON_ENTRY)];
  let next = FIRST_CODE_ADDRESS;
  const last = { start: ADDRESS_SPACE, end: ADDRESS_SPACE };
  for (const { start, end } of [...described.sort((a, b) => a.start - b.start), last]) {
    if (start > next) parts.push(words(12, section.size, next, start - next));
    next = Math.max(next, end);
  }
  const adapted = Buffer.concat([file, ...parts]);
  const header =
    file.readUInt32LE(ELF.sectionTable) +
    file.readUInt16LE(ELF.sectionHeaderBytes) * elf.sections.indexOf(section);
  adapted.writeUInt32LE(file.length, header + ELF.sectionOffset);
  adapted.writeUInt32LE(adapted.length - file.length, header + ELF.sectionSize);
  return adapted;
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, i) => bytes.writeUInt32LE(value, 4 * i));
  return bytes;
}

function renumber(code: Uint8Array): void {
  const reader = new ByteReader(code, 'A call frame instruction is cut short');
  const renumberLastByte = (register: number): void => {
    code[reader.position - 1] += (RENUMBERED.get(register) ?? register) - register;
  };
  while (reader.remaining > 0) {
    const opcode = reader.u8();
    if (opcode >= DW_CFA_OFFSET) renumberLastByte(opcode & LOW_BITS);
    if (opcode >= DW_CFA_OFFSET && opcode < DW_CFA_RESTORE) reader.uleb();
    if (opcode > LOW_BITS) continue;
    const operands: string | undefined = OPERANDS[opcode];
    if (operands === undefined) throw new UserError('A call frame instruction is unknown');
    for (const operand of operands) {
      if (operand === 'r') renumberLastByte(reader.uleb());
      else if (operand === 'n') reader.uleb();
      else reader.skip(operand === 'b' ? reader.uleb() : Number(operand));
    }
  }
}

import { ByteReader } from '../../core/image/byte-reader';
import { DebugSections } from '../../core/image/dwarf/sections';
import { ElfFile } from '../../core/image/elf-file';
import { UserError } from '../../core/user-error';

/**
 * DWARF register numbers that mislead an x86 GDB as it unwinds. 12 is SP, which has to be esp (4)
 * to be followed into callers. 8 is R3, which it takes for eip; 10 means nothing to it.
 */
const RENUMBERED: ReadonlyMap<number, number> = new Map([
  [12, 4],
  [8, 10],
]);

const SYMBOL_BYTES = 16;
const UNDERSCORE = '_'.charCodeAt(0);

const CIE_ID = 0xffffffff;
/** Instructions from this one up hold a register in their low bits (DWARF 4, section 7.23). */
const DW_CFA_OFFSET = 0x80;
const DW_CFA_RESTORE = 0xc0;
const LOW_BITS = 0x3f;

/** The operands of the other instructions: `r` is a register, `n` a LEB128 number, a digit a size. */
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
  0x11: 'rn', // offset_extended_sf
  0x12: 'rn', // def_cfa_sf
  0x13: 'n', // def_cfa_offset_sf
  0x2e: 'n', // GNU_args_size
};

/** A copy of an ELF file that suits an x86 GDB; or the file itself, if it is not understood. */
export function adaptElfForX86(content: Uint8Array): Uint8Array {
  const copy = Uint8Array.from(content);
  try {
    const elf = new ElfFile(copy, 'ELF');
    const frames = new DebugSections(elf).reader('.debug_frame');
    while (frames.remaining > 0) renumber(instructionsOf(frames.section(frames.u32())));
    dropUnderscores(elf);
    return copy;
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

function instructionsOf(entry: ByteReader): Uint8Array {
  if (entry.u32() === CIE_ID) {
    const version = entry.u8();
    if (entry.string() !== '') throw new UserError('A call frame entry has an augmentation');
    if (version >= 4) entry.skip(2);
    // The code and data alignment factors, and the return address column.
    for (let field = 0; field < 3; field++) entry.uleb();
  } else entry.skip(8);
  return entry.take(entry.remaining);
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
      else reader.skip(Number(operand));
    }
  }
}

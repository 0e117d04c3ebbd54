import { decode } from '../../core/cpu/decoder';
import type { Instruction } from '../../core/cpu/instruction';
import type { Mnemonic } from '../../core/cpu/opcodes';
import { ElfFile } from '../../core/image/elf-file';
import type { Image, Segment } from '../../core/image/image';
import type { LineRow } from '../../core/image/lines';
import { lastAtOrBelow } from '../../core/image/search';

const SHT_PROGBITS = 1;
const SHF_EXECINSTR = 4;

const ASSEMBLER_SOURCE = /\.(s|sx|asm|a30|inc)$/i;
const NEVER_FALL_THROUGH: ReadonlySet<Mnemonic> = new Set([
  ...(['JMP', 'JMPI', 'JMPS'] as const),
  ...(['RTS', 'EXITD', 'REIT', 'FREIT'] as const),
]);

function byteIn(segments: readonly Segment[], address: number): number | undefined {
  const segment = lastAtOrBelow(segments, address);
  return segment?.data[address - segment.address];
}

/** Code at the addresses it runs from, which for a function copied to RAM are not the image's. */
function codeSections({ elf, name }: Image): Segment[] {
  if (!elf) return [];
  const file = new ElfFile(elf, name);
  return file.sections
    .filter(({ type, flags, size }) => type === SHT_PROGBITS && flags & SHF_EXECINSTR && size > 0)
    .map((section) => ({ address: section.address, data: file.contents(section) }))
    .sort((a, b) => a.address - b.address);
}

/** Every instruction that has a source line, by ascending address, whether or not it ever runs. */
export function* sourceInstructions(image: Image): Generator<[Instruction, LineRow]> {
  const sections = codeSections(image);
  const byteAt = (address: number): number | undefined =>
    byteIn(sections, address) ?? byteIn(image.segments, address);
  const read = (address: number): number => byteAt(address) ?? 0xff;

  let address = 0;
  for (const row of image.lines?.rows ?? []) {
    if (row.address < address) continue;
    for (address = row.address; address < row.end && byteAt(address) !== undefined;) {
      const instruction = decode(read, address);
      if (!instruction || address + instruction.length > row.end) break;
      yield [instruction, row];
      address += instruction.length;
      // An assembler gives data no row, so a table is part of the line before it.
      if (NEVER_FALL_THROUGH.has(instruction.mnemonic) && ASSEMBLER_SOURCE.test(row.file)) break;
    }
  }
}

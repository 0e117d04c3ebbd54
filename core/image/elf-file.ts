import { UserError } from '../user-error';
import { ByteReader, stringAt } from './byte-reader';

const MAGIC = [0x7f, 0x45, 0x4c, 0x46];
const ELFCLASS32 = 1;
const ELFDATA2MSB = 2;
const ET_EXEC = 2;
const EM_M32C = 120;
/** What binutils used before the number above was assigned. */
const EM_M32C_OLD = 0xfeb0;
const EF_M32C_CPU_MASK = 0x7f;
const EF_M32C_CPU_M16C = 0x75;
const PROGRAM_HEADER_BYTES = 32;
const SECTION_HEADER_BYTES = 40;

const OTHER_MACHINES: Readonly<Record<number, string>> = {
  3: 'x86',
  8: 'MIPS',
  20: 'PowerPC',
  40: 'Arm',
  42: 'SuperH',
  46: 'H8/300',
  62: 'x86-64',
  83: 'AVR',
  88: 'M32R',
  94: 'Xtensa',
  105: 'MSP430',
  117: 'the M16C/60 or R8C',
  162: 'the R32C',
  173: 'the RX',
  183: 'AArch64',
  197: 'the RL78',
  243: 'RISC-V',
};

interface ProgramHeader {
  readonly type: number;
  readonly offset: number;
  readonly physicalAddress: number;
  readonly fileSize: number;
}

export interface SectionHeader {
  readonly nameOffset: number;
  readonly type: number;
  readonly flags: number;
  readonly address: number;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
}

export function isElf(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, i) => bytes[i] === byte);
}

/** The headers and tables of a linked ELF32 file for the M32C. Any other is refused. */
export class ElfFile {
  readonly entry: number;
  readonly programHeaders: readonly ProgramHeader[];
  readonly sections: readonly SectionHeader[];
  private readonly sectionNames: SectionHeader | undefined;

  constructor(
    private readonly bytes: Uint8Array,
    readonly name: string,
  ) {
    const header = this.reader(0, 52, 'ELF header').skip(MAGIC.length);
    const [wordSize, byteOrder] = header.take(12);
    const type = header.u16();
    const [first, second] = header.take(2);
    const machine = byteOrder === ELFDATA2MSB ? (first << 8) | second : (second << 8) | first;
    this.entry = header.skip(4).u32();
    const programOffset = header.u32();
    const sectionOffset = header.u32();
    this.checkCpu(machine, header.u32());
    if (wordSize !== ELFCLASS32 || byteOrder === ELFDATA2MSB) {
      throw this.damaged('its ELF header is not 32-bit little-endian');
    }
    if (type !== ET_EXEC) {
      throw new UserError(
        `${name} is not a linked program. Link it, and load the linker's output.`,
      );
    }
    header.skip(2);
    this.programHeaders = this.table(header, programOffset, PROGRAM_HEADER_BYTES, 'program').map(
      readProgramHeader,
    );
    this.sections = this.table(header, sectionOffset, SECTION_HEADER_BYTES, 'section').map(
      readSectionHeader,
    );
    this.sectionNames = this.sections[header.u16()];
  }

  findSection(name: string): SectionHeader | undefined {
    if (!this.sectionNames) return undefined;
    const names = this.contents(this.sectionNames);
    return this.sections.find(({ nameOffset }) => stringAt(names, nameOffset) === name);
  }

  contents({ offset, size }: { offset: number; size: number }, what = 'section'): Uint8Array {
    if (offset + size > this.bytes.length) {
      throw this.damaged(
        `its ${what} at offset ${offset} runs past the end of the file (${this.bytes.length} bytes)`,
      );
    }
    return this.bytes.subarray(offset, offset + size);
  }

  reader(offset: number, size: number, what: string): ByteReader {
    const overrun = this.damaged(`its ${what} is cut short`).message;
    return new ByteReader(this.contents({ offset, size }, what), overrun);
  }

  damaged(cause: string): UserError {
    return new UserError(`${this.name} is damaged: ${cause}. Build or copy it again.`);
  }

  private checkCpu(machine: number, flags: number): void {
    if (machine !== EM_M32C && machine !== EM_M32C_OLD) {
      const cpu = OTHER_MACHINES[machine] ?? `machine type ${machine}`;
      throw new UserError(
        `${this.name} is an ELF file for ${cpu}, not the M32C. Build it with m32c-elf-gcc -mcpu=m32c.`,
      );
    }
    if ((flags & EF_M32C_CPU_MASK) === EF_M32C_CPU_M16C) {
      throw new UserError(
        `${this.name} was built for the M16C/60 or R8C, whose instructions differ from the M32C's. ` +
          'Compile and link it with -mcpu=m32c (-m32c for the assembler).',
      );
    }
  }

  /** The entries of the table whose entry size and count come next in `header`. */
  private table(header: ByteReader, offset: number, minBytes: number, kind: string): ByteReader[] {
    const entryBytes = header.u16();
    const count = header.u16();
    if (count === 0) return [];
    if (entryBytes < minBytes)
      throw this.damaged(`its ${kind} headers are ${entryBytes} bytes long`);
    const table = this.reader(offset, count * entryBytes, `${kind} header table`);
    return Array.from({ length: count }, () => table.section(entryBytes));
  }
}

function readProgramHeader(entry: ByteReader): ProgramHeader {
  return {
    type: entry.u32(),
    offset: entry.u32(),
    physicalAddress: entry.skip(4).u32(),
    fileSize: entry.u32(),
  };
}

function readSectionHeader(entry: ByteReader): SectionHeader {
  return {
    nameOffset: entry.u32(),
    type: entry.u32(),
    flags: entry.u32(),
    address: entry.u32(),
    offset: entry.u32(),
    size: entry.u32(),
    link: entry.u32(),
  };
}

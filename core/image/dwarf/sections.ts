import { inflateSync } from 'node:zlib';
import { ByteReader } from '../byte-reader';
import type { ElfFile } from '../elf-file';
import { MAX_FIRMWARE_FILE_BYTES } from '../limits';

const SHF_COMPRESSED = 0x800;
const COMPRESSION_HEADER_BYTES = 12;

/** The `.debug_*` sections of an ELF file, each empty if it is absent. */
export class DebugSections {
  private readonly cache = new Map<string, Uint8Array>();

  constructor(readonly elf: ElfFile) {}

  bytes(name: string): Uint8Array {
    const bytes = this.cache.get(name) ?? this.load(name);
    this.cache.set(name, bytes);
    return bytes;
  }

  reader(name: string): ByteReader {
    return new ByteReader(this.bytes(name), this.elf.damaged(`${name} is malformed`).message);
  }

  private load(name: string): Uint8Array {
    const section = this.elf.findSection(name);
    if (!section) return new Uint8Array(0);
    const contents = this.elf.contents(section);
    if (!(section.flags & SHF_COMPRESSED)) return contents;
    try {
      const packed = contents.subarray(COMPRESSION_HEADER_BYTES);
      return inflateSync(packed, { maxOutputLength: MAX_FIRMWARE_FILE_BYTES });
    } catch {
      throw this.elf.damaged(`${name} cannot be unpacked`);
    }
  }
}

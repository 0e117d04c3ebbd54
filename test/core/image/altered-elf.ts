import { ElfFile } from '../../../core/image/elf-file';
import { demoElf } from './samples';

const SECTION = { tableAt: 32, countAt: 48, bytes: 40, offsetAt: 16, sizeAt: 20 };

/** The demo, with other content in one section. */
export function demoWithSection(name: string, content: Buffer) {
  const demo = demoElf();
  const elf = new ElfFile(demo, 'demo');
  const index = elf.sections.indexOf(elf.findSection(name)!);
  const header = demo.readUInt32LE(SECTION.tableAt) + index * SECTION.bytes;
  demo.writeUInt32LE(demo.length, header + SECTION.offsetAt);
  demo.writeUInt32LE(content.length, header + SECTION.sizeAt);
  return Buffer.concat([demo, content]);
}

export function demoWithManySections(count: number) {
  const demo = demoElf();
  const loadedByte = Buffer.from(Uint32Array.of(0, 1, 2, 0xfe0000, 0, 1, 0, 0, 0, 0).buffer);
  demo.writeUInt32LE(demo.length, SECTION.tableAt);
  demo.writeUInt16LE(count, SECTION.countAt);
  return Buffer.concat([demo, Buffer.alloc(count * SECTION.bytes, loadedByte)]);
}

function uleb(value: number): string {
  const rest = value >> 7;
  return rest > 0
    ? String.fromCharCode((value & 0x7f) | 0x80) + uleb(rest)
    : String.fromCharCode(value);
}

/** A DWARF 2 or 5 line table whose rows, a byte each from FE0000, are all in the last of its files. */
export function lineTable({ rows = 2, files = ['/a.c'], version = 2 }) {
  const [SET_FILE, OPCODE_BASE, NEXT_BYTE] = ['\x04', '\x05', 6];
  const [NO_FOLDERS, PATH_AS_STRING] = ['\0\0', '\x01\x01\x08'];
  const entries =
    version === 2
      ? `\0${files.map((file) => `${file}\0\0\0\0`).join('')}\0`
      : `${NO_FOLDERS}${PATH_AS_STRING}${uleb(files.length)}${files.join('\0')}\0`;
  const header = `${version === 2 ? '' : '\x01'}\x01\x01\x00\x01${OPCODE_BASE}\0\x01\x01\x01${entries}`;
  const lastFile = version === 2 ? files.length : files.length - 1;
  const setAddress = '\0\x05\x02\xff\xff\xfd\0';
  const unit = Buffer.concat([
    Buffer.from(version === 2 ? [2, 0] : [5, 0, 4, 0]),
    lengthOf(header),
    Buffer.from(header + SET_FILE + uleb(lastFile) + setAddress, 'latin1'),
    Buffer.alloc(rows, NEXT_BYTE),
  ]);
  return Buffer.concat([lengthOf(unit), unit]);
}

function lengthOf({ length }: { length: number }) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(length);
  return bytes;
}

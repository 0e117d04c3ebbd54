import { type ByteReader, stringAt } from '../byte-reader';
import type { DebugSections } from './sections';

/** The encodings of attribute values that need more than a size (DWARF 5, section 7.5.6). */
export enum Form {
  Address = 0x01,
  Block2 = 0x03,
  Block4 = 0x04,
  String = 0x08,
  Block = 0x09,
  Block1 = 0x0a,
  SignedData = 0x0d,
  StringOffset = 0x0e,
  Expression = 0x18,
  LineStringOffset = 0x1f,
  ImplicitConstant = 0x21,
}

/** Constants, flags, references and indexes, by their size in 32-bit DWARF. */
const FIXED_FORMS: ReadonlyMap<number, number> = new Map(
  Object.entries({
    0: [0x19, Form.ImplicitConstant],
    1: [0x0b, 0x0c, 0x11, 0x25, 0x29],
    2: [0x05, 0x12, 0x26, 0x2a],
    3: [0x27, 0x2b],
    4: [0x06, 0x10, 0x13, 0x17, 0x1c, 0x1d, 0x28, 0x2c],
    8: [0x07, 0x14, 0x20, 0x24],
    16: [0x1e],
  }).flatMap(([size, forms]) => forms.map((form) => [form, Number(size)] as const)),
);
const ULEB_FORMS: ReadonlySet<number> = new Set([0x0f, 0x15, 0x1a, 0x1b, 0x22, 0x23]);

/** Reads one value. A block is passed over and gives its length. */
export function readForm(
  reader: ByteReader,
  form: Form,
  addressBytes: number,
  sections: DebugSections,
): number | string {
  const size = FIXED_FORMS.get(form);
  if (size !== undefined) return reader.unsigned(size);
  if (ULEB_FORMS.has(form)) return reader.uleb();
  switch (form) {
    case Form.Address:
      return reader.unsigned(addressBytes);
    case Form.SignedData:
      return reader.sleb();
    case Form.String:
      return reader.string();
    case Form.StringOffset:
      return stringAt(sections.bytes('.debug_str'), reader.u32());
    case Form.LineStringOffset:
      return stringAt(sections.bytes('.debug_line_str'), reader.u32());
    case Form.Block1:
      return reader.take(reader.u8()).length;
    case Form.Block2:
      return reader.take(reader.u16()).length;
    case Form.Block4:
      return reader.take(reader.u32()).length;
    case Form.Block:
    case Form.Expression:
      return reader.take(reader.uleb()).length;
    default:
      throw sections.elf.damaged(`its debug information has the unknown form ${form}`);
  }
}

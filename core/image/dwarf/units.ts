import type { ByteReader } from '../byte-reader';
import { Form, readForm } from './forms';
import type { DebugSections } from './sections';

const DW_TAG_COMPILE_UNIT = 0x11;
const DW_AT_STMT_LIST = 0x10;
const DW_AT_COMP_DIR = 0x1b;
/** Far above what compilers give a compilation unit. */
const MAX_ATTRIBUTES = 64;

interface AttributeSpec {
  readonly name: number;
  readonly form: Form;
}

type Abbreviations = ReadonlyMap<number, readonly AttributeSpec[]>;

/**
 * The compiler's working folder for each line program, by the program's offset.
 * Before DWARF 5, only the compilation unit in `.debug_info` has it.
 */
export function readWorkingFolders(sections: DebugSections): Map<number, string> {
  const folders = new Map<number, string>();
  const tables = readAbbreviationTables(sections.reader('.debug_abbrev'));
  for (const info = sections.reader('.debug_info'); info.remaining > 0;) {
    const unit = info.section(info.u32());
    const modern = unit.u16() >= 5;
    let addressBytes = modern ? unit.skip(1).u8() : 0;
    const table = tables.get(unit.u32());
    if (!modern) addressBytes = unit.u8();

    const values = new Map<number, number | string>();
    for (const { name, form } of table?.get(unit.uleb()) ?? []) {
      values.set(name, readForm(unit, form, addressBytes, sections));
    }
    const [offset, folder] = [values.get(DW_AT_STMT_LIST), values.get(DW_AT_COMP_DIR)];
    if (typeof offset === 'number' && typeof folder === 'string') folders.set(offset, folder);
  }
  return folders;
}

/** By offset, and with only the entries that describe a compilation unit. */
function readAbbreviationTables(reader: ByteReader): Map<number, Abbreviations> {
  const tables = new Map<number, Abbreviations>();
  while (reader.remaining > 0) {
    const offset = reader.position;
    const table = new Map<number, AttributeSpec[]>();
    for (let code = reader.uleb(); code !== 0; code = reader.uleb()) {
      const tag = reader.uleb();
      const specs = readSpecs(reader.skip(1));
      if (tag === DW_TAG_COMPILE_UNIT) table.set(code, specs);
    }
    if (table.size > 0) tables.set(offset, table);
  }
  return tables;
}

function readSpecs(reader: ByteReader): AttributeSpec[] {
  const specs: AttributeSpec[] = [];
  for (;;) {
    const spec: AttributeSpec = { name: reader.uleb(), form: reader.uleb() };
    if (spec.name === 0) return specs;
    if (spec.form === Form.ImplicitConstant) reader.sleb();
    if (specs.length < MAX_ATTRIBUTES) specs.push(spec);
  }
}

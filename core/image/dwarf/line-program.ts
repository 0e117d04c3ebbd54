import { UserError } from '../../user-error';
import type { ByteReader } from '../byte-reader';
import type { ElfFile } from '../elf-file';
import { MAX_LINE_ROWS } from '../limits';
import type { LineRow } from '../lines';
import { type LineHeader, readLineHeader } from './line-header';
import { DebugSections } from './sections';
import { readWorkingFolders } from './units';

/** DWARF 5, section 6.2.5. The others change nothing that a `LineRow` has. */
enum Opcode {
  Extended = 0,
  Copy = 1,
  AdvancePc = 2,
  AdvanceLine = 3,
  SetFile = 4,
  ConstAddPc = 8,
  FixedAdvancePc = 9,
}

const DW_LNE_END_SEQUENCE = 1;
const DW_LNE_SET_ADDRESS = 2;
const LAST_SPECIAL_OPCODE = 255;

interface Registers {
  address: number;
  file: number;
  line: number;
  endsSequence: boolean;
}

export function* readLines(elf: ElfFile): Generator<LineRow> {
  const sections = new DebugSections(elf);
  let folders: Map<number, string> | undefined;
  let count = 0;
  for (const programs = sections.reader('.debug_line'); programs.remaining > 0;) {
    const offset = programs.position;
    const unit = programs.section(programs.u32());
    const workingFolder = (): string =>
      (folders ??= readWorkingFolders(sections)).get(offset) ?? '';
    for (const row of rowsOf(unit, readLineHeader(unit, sections, workingFolder))) {
      if (++count > MAX_LINE_ROWS) {
        throw new UserError(`${elf.name} has more than ${MAX_LINE_ROWS} rows of line information.`);
      }
      yield row;
    }
  }
}

/** Each row reaches to the next of its sequence. */
function* rowsOf(program: ByteReader, header: LineHeader): Generator<LineRow> {
  let previous: Registers | undefined;
  let discarded = false;
  for (const next of run(program, header)) {
    // The linker leaves the lines of functions that it discards, at address 0.
    if (!previous) discarded = next.address === 0;
    else if (!discarded && previous.line > 0 && next.address >= previous.address) {
      const { address, line } = previous;
      const file = header.fileAt(previous.file);
      if (file !== undefined) yield { address, end: next.address, file, line };
    }
    previous = next.endsSequence ? undefined : next;
  }
}

function* run(program: ByteReader, header: LineHeader): Generator<Registers> {
  const { minimumInstructionLength, lineBase, lineRange, opcodeBase } = header;
  const initial: Registers = {
    address: 0,
    file: 1,
    line: 1,
    endsSequence: false,
  };
  const advanceOf = (special: number): number =>
    Math.floor((special - opcodeBase) / lineRange) * minimumInstructionLength;

  let state = { ...initial };
  while (program.remaining > 0) {
    const opcode: Opcode = program.u8();
    if (opcode >= opcodeBase) {
      state.address += advanceOf(opcode);
      state.line += lineBase + ((opcode - opcodeBase) % lineRange);
      yield { ...state };
      continue;
    }
    switch (opcode) {
      case Opcode.Extended: {
        const operands = program.section(program.uleb());
        const extended = operands.u8();
        if (extended === DW_LNE_SET_ADDRESS)
          state.address = operands.unsigned(Math.min(operands.remaining, 4));
        if (extended !== DW_LNE_END_SEQUENCE) break;
        yield { ...state, endsSequence: true };
        state = { ...initial };
        break;
      }
      case Opcode.Copy:
        yield { ...state };
        break;
      case Opcode.AdvancePc:
        state.address += program.uleb() * minimumInstructionLength;
        break;
      case Opcode.AdvanceLine:
        state.line += program.sleb();
        break;
      case Opcode.SetFile:
        state.file = program.uleb();
        break;
      case Opcode.ConstAddPc:
        state.address += advanceOf(LAST_SPECIAL_OPCODE);
        break;
      case Opcode.FixedAdvancePc:
        state.address += program.u16();
        break;
      default:
        for (let i = 0; i < header.operandCounts[opcode - 1]; i++) program.uleb();
    }
  }
}

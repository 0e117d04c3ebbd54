import type { Coverage } from '../../core/cpu/coverage';
import type { Instruction } from '../../core/cpu/instruction';
import type { Image } from '../../core/image/image';
import type { LineRow } from '../../core/image/lines';
import { lastAtOrBelow } from '../../core/image/search';
import type { FirmwareSymbol } from '../../core/image/symbols';
import {
  addCalls,
  addLine,
  branchesOn,
  type CoverageData,
  type FileCoverage,
  fileIn,
} from './data';
import { sourceInstructions } from './instructions';
import { sourceFinder } from './source-paths';

const NEVER_RAN = { executed: 0, taken: 0 };

function conditionalTarget({ mnemonic, operands }: Instruction): number | undefined {
  if (mnemonic === 'Jcnd') return operands[0].value;
  return mnemonic === 'ADJNZ' ? operands[2].value : undefined;
}

/** The instructions with a source line, in runs that each belong to one function or to none. */
function* byFunction(
  image: Image,
): Generator<[FirmwareSymbol | undefined, [Instruction, LineRow][]]> {
  const functions = image.symbols.all.filter(({ kind }) => kind === 'function');
  let owner: FirmwareSymbol | undefined;
  let code: [Instruction, LineRow][] = [];
  for (const entry of sourceInstructions(image)) {
    const next = lastAtOrBelow(functions, entry[0].address);
    if (next !== owner) {
      yield [owner, code];
      [owner, code] = [next, []];
    }
    code.push(entry);
  }
  yield [owner, code];
}

/** Turns counts by address into counts by source line, function and branch. */
export function attribute(image: Image, counts: Coverage['counts']): CoverageData {
  const data: CoverageData = new Map();
  const pathOf = sourceFinder(image.name);
  const fileOf = (row: LineRow): FileCoverage => fileIn(data, pathOf(row.file));
  // In optimised code a function's opening line often has no instruction, but it has the first row.
  const firstRows = new Map(image.lines?.rows.toReversed().map((row) => [row.address, row]));

  for (const [owner, code] of byFunction(image)) {
    // A line ran as often as its busiest instruction, in each function that it was inlined into.
    const busiest = new Map<FileCoverage, Map<number, number>>();
    let loopsToEntry = 0;
    for (const [instruction, row] of code) {
      const { executed, taken } = counts.get(instruction.address) ?? NEVER_RAN;
      const file = fileOf(row);
      const lines = busiest.get(file) ?? new Map<number, number>();
      busiest.set(file, lines.set(row.line, Math.max(lines.get(row.line) ?? 0, executed)));

      const target = conditionalTarget(instruction);
      if (target !== undefined) {
        branchesOn(file, row.line).push({ taken, fellThrough: executed - taken });
        if (target === owner?.address) loopsToEntry += taken;
      } else if (instruction.mnemonic === 'JMP' && instruction.src.value === owner?.address) {
        loopsToEntry += executed;
      }
    }
    for (const [file, lines] of busiest) {
      for (const [line, count] of lines) addLine(file, line, count);
    }

    const opening = owner && firstRows.get(owner.address);
    if (!opening) continue;
    const entries = counts.get(owner.address)?.executed ?? 0;
    const calls = Math.max(entries - loopsToEntry, Math.min(entries, 1));
    addCalls(fileOf(opening), owner.name, opening.line, calls);
  }
  return data;
}

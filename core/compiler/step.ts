import type { Line } from '../cpu/code-cache';
import type { Instruction } from '../cpu/instruction';
import { INDEX_TYPES, INDEXED_CYCLES } from '../cpu/instructions/indexing';
import { TAKEN_BRANCH_CYCLES } from '../cpu/instructions/jump';
import { type Control, controlOf, endsHandler } from './control';
import { profileOf } from './profile';
import { canTranslate } from './translate';

/** What the compiler takes as one: an instruction, with the INDEX or BITINDEX before it if any. */
export class Step {
  readonly address: number;
  readonly lines: readonly Line[];
  readonly instruction: Instruction;
  readonly next: number;
  readonly cycles: number;
  readonly control: Control;
  readonly isCall: boolean;
  readonly isReturn: boolean;
  /** Its accesses go through the bus, which may take time and may end the slice. */
  readonly viaBus: boolean;
  /** The one of a jump or branch; those seen so far of a computed jump. */
  readonly targets: readonly number[];

  constructor(
    readonly line: Line,
    readonly prefix: Line | undefined,
  ) {
    const { mnemonic, operands } = line.instruction;
    this.address = (prefix ?? line).address;
    this.lines = prefix ? [prefix, line] : [line];
    this.instruction = line.instruction;
    this.next = line.next;
    this.cycles = line.cycles + (prefix ? prefix.cycles + INDEXED_CYCLES : 0);
    this.control = controlOf(line.instruction);
    this.isCall = mnemonic.startsWith('JSR');
    this.isReturn = mnemonic === 'RTS' || mnemonic === 'EXITD' || endsHandler(line.instruction);
    this.viaBus = profileOf(line).usesBus;
    if (this.control === 'computed') this.targets = [...profileOf(line).targets];
    else
      this.targets = this.control === 'next' ? [] : [operands[mnemonic === 'ADJNZ' ? 2 : 0].value];
  }

  get mostCycles(): number {
    return this.control === 'branch' ? this.cycles + TAKEN_BRANCH_CYCLES : this.cycles;
  }

  get fallsThrough(): boolean {
    return this.control === 'next' || this.control === 'branch';
  }
}

/** Where a step goes when it takes no branch, if that is known. */
export function continuationOf(step: Step): number | undefined {
  if (step.control === 'computed') return undefined;
  return step.fallsThrough ? step.next : step.targets[0];
}

export function isPrefix({ instruction }: Line): boolean {
  return instruction.mnemonic in INDEX_TYPES;
}

/** Nothing if the instruction is one for the interpreter. */
export function stepAt(
  first: Line,
  lineAt: (address: number) => Line | undefined,
): Step | undefined {
  const prefix = isPrefix(first) ? first : undefined;
  const line = prefix ? lineAt(prefix.next) : first;
  if (!line || !line.cached || line.watched || !first.cached || first.watched) return undefined;
  if (prefix && profileOf(prefix).usesBus) return undefined;
  const step = new Step(line, prefix);
  return canTranslate(step) ? step : undefined;
}

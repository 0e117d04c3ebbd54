import {
  type BaseRegister,
  immediate,
  type Instruction,
  memory,
  type Operand,
  poppedRegisters,
  pushedRegisters,
  register,
  Role,
  stackedBytes,
  widened,
} from '../../cpu/instruction';
import type { ShiftMnemonic } from '../../cpu/instructions/shift';
import type { Mnemonic } from '../../cpu/opcodes';
import { bytesOnStack, signShift, type Size } from '../../cpu/sizes';
import { continuationOf, type Step } from '../step';
import { ANY_BUDGET, COMPUTED, isSimple, Kind, MicroOp, Slot, Term } from './op';

/** Nothing for a form that is left to the interpreter. */
type Lowering = (instruction: Instruction, next: number) => MicroOp[] | undefined;

const ZERO = immediate(0, 4);
const ONE = immediate(1, 4);
const ALL_ONES = immediate(-1, 4);
const FB = register('fb', 4);
const SP = register('sp', 4);
const TARGET = register('pc', 4);

function operation(kind: Kind, source: Operand, dest: Operand, result: Operand = dest): MicroOp {
  const op = new MicroOp(kind, source, dest, result);
  op.size = result.mode === 'immediate' ? dest.size : result.size;
  if (result.mode === 'memory') op.dest.checkedBytes = result.size;
  return op;
}

function copy(source: Operand, dest: Operand, stackBytes: number = 0): MicroOp {
  const op = operation(Kind.Copy, source, dest);
  op.stackBytes = stackBytes;
  return op;
}

function push(source: Operand): MicroOp {
  const bytes = bytesOnStack(source.size);
  const op = copy(source, memory('sp', -bytes, source.size, Role.None), -bytes);
  op.dest.checkedBytes = bytes;
  return op;
}

function pop(dest: Operand): MicroOp {
  return copy(memory('sp', 0, dest.size, Role.None), dest, bytesOnStack(dest.size));
}

/** An instruction is done whole or not at all, so its first part checks the memory of all. */
function checkedFirst(base: BaseRegister, at: number, bytes: number, ops: MicroOp[]): MicroOp[] {
  const check = operation(Kind.Copy, ZERO, memory(base, at, 1, Role.None), ZERO);
  check.dest.checkedBytes = bytes;
  for (const { source, dest } of ops) source.checkedBytes = dest.checkedBytes = 0;
  return [check, ...ops];
}

function addressOf(op: MicroOp): MicroOp {
  op.source.memoryMask = op.source.checkedBytes = 0;
  return op;
}

function signed(op: MicroOp, size: Size): MicroOp {
  op.source.extension = signShift(size);
  return op;
}

function add(source: Operand, dest: Operand, result: Operand = dest): MicroOp {
  return operation(Kind.Add, source, dest, result);
}

function subtract(source: Operand, dest: Operand, result: Operand = dest): MicroOp {
  const op = add(source, dest, result);
  op.inversion = -1;
  op.carryIn = 1;
  return op;
}

function withCarry(op: MicroOp): MicroOp {
  op.carryMask = 1;
  op.carryIn = 0;
  return op;
}

function combine(terms: number[], source: Operand, dest: Operand, result: Operand = dest): MicroOp {
  const op = operation(Kind.Combine, source, dest, result);
  for (const term of terms) op.terms |= 1 << term;
  return op;
}

function multiply(isSigned: boolean): Lowering {
  return ({ src, dest, size }) => {
    const op = combine([Term.Product], src, dest, widened(dest));
    if (isSigned) op.source.extension = op.dest.extension = signShift(size);
    return [op];
  };
}

const move: Lowering = ({ src, dest }) => [operation(Kind.Move, src, dest)];

const shift: Lowering = ({ mnemonic, src, dest, size }) => {
  const op = signed(operation(Kind.Shift, src, dest), 1);
  op.how = mnemonic as ShiftMnemonic;
  op.size = size;
  return [op];
};

const compare: Lowering = ({ src, dest }) => [subtract(src, dest, ZERO)];

/** The instructions that compilers use most. */
const LOWERINGS: Partial<Record<Mnemonic, Lowering>> = {
  MOV: move,
  MOVX: move,
  EXTZ: move,
  EXTS: ({ src, dest, size }) => [
    signed(operation(Kind.Move, src, dest, src === dest ? widened(dest) : dest), size),
  ],
  MOVA: ({ src, dest }) => [addressOf(copy(src, dest))],

  ADD: ({ src, dest }) => [add(src, dest)],
  ADC: ({ src, dest }) => [withCarry(add(src, dest))],
  ADCF: ({ dest }) => [withCarry(add(ZERO, dest))],
  SUB: ({ src, dest }) => [subtract(src, dest)],
  SBB: ({ src, dest }) => [withCarry(subtract(src, dest))],
  CMP: compare,
  CMPX: compare,
  INC: ({ dest }) => [combine([Term.Sum], ONE, dest)],
  DEC: ({ dest }) => [combine([Term.Sum], ALL_ONES, dest)],
  MUL: multiply(true),
  MULU: multiply(false),

  AND: ({ src, dest }) => [combine([Term.And], src, dest)],
  TST: ({ src, dest }) => [combine([Term.And], src, dest, ZERO)],
  OR: ({ src, dest }) => [combine([Term.And, Term.Xor], src, dest)],
  XOR: ({ src, dest }) => [combine([Term.Xor], src, dest)],
  NOT: ({ dest }) => [combine([Term.Xor], ALL_ONES, dest)],
  SHL: shift,
  SHLNC: shift,
  SHA: shift,
  SHANC: shift,
  ROT: shift,

  PUSH: ({ src }) => [push(src)],
  POP: ({ dest }) => [pop(dest)],
  PUSHM: ({ src }) => {
    const list = pushedRegisters(src.value);
    const ops = list.map(({ name, size }) => push(register(name, size)));
    return checkedFirst('sp', 0 - stackedBytes(list), stackedBytes(list), ops);
  },
  POPM: ({ src }) => {
    const list = poppedRegisters(src.value);
    const ops = list.map(({ name, size }) => pop(register(name, size)));
    return checkedFirst('sp', 0, stackedBytes(list), ops);
  },
  ENTER: ({ src }) => [push(FB), copy(SP, FB, 0 - src.value)],
  EXITD: () => checkedFirst('fb', 0, 8, [copy(FB, SP), pop(FB), pop(TARGET)]),

  NOP: () => [copy(ZERO, ZERO)],
  JMP: () => [copy(ZERO, ZERO)],
  JMPI: ({ src, size }) => (size === 2 ? undefined : [copy(src, TARGET)]),
  JSR: (_, next) => [push(immediate(next, 4))],
  JSRI: ({ src, size }, next) =>
    size === 2 ? undefined : [copy(src, TARGET), push(immediate(next, 4))],
  RTS: () => [pop(TARGET)],
  Jcnd: ({ operands }) => {
    const op = operation(Kind.Branch, ZERO, ZERO);
    op.condition = operands[1].value;
    return [op];
  },
};

function lower(step: Step, mayMoveStack: boolean): MicroOp[] | undefined {
  const { instruction, prefix, viaBus, next } = step;
  if (prefix || viaBus || !instruction.operands.every(isSimple)) return undefined;
  const ops = LOWERINGS[instruction.mnemonic]?.(instruction, next);
  const movesStack = ops?.some(({ stackBytes, result }) => stackBytes || result.slot === Slot.Sp);
  return movesStack && !mayMoveStack ? undefined : ops;
}

function end(address: number): MicroOp {
  const op = copy(ZERO, ZERO);
  op.address = address;
  op.mostBudget = 0;
  return op;
}

/**
 * Gives the first micro-op of each step that has any, by address, all linked up. `entryBudgets` has,
 * for each entry of the unit, the budget that it needs more than.
 */
export function lowerUnit(
  steps: readonly Step[],
  entryBudgets: ReadonlyMap<number, number>,
  mayMoveStack: boolean,
): Map<number, MicroOp> {
  const lowered = steps.map((step) => lower(step, mayMoveStack));
  const firsts = new Map<number, MicroOp>();
  lowered.forEach((ops, index) => ops && firsts.set(steps[index].address, ops[0]));
  const at = (address: number): MicroOp => firsts.get(address) ?? end(address);

  lowered.forEach((ops, index) => {
    if (!ops) return;
    const step = steps[index];
    ops.forEach((op, part) => {
      op.shareParts();
      op.address = step.address;
      op.next = ops.at(part + 1) ?? at(continuationOf(step) ?? COMPUTED);
    });
    ops[0].mostBudget = entryBudgets.get(step.address) ?? ANY_BUDGET;
    ops[ops.length - 1].cycles = step.cycles;
    if (step.control === 'branch') ops[0].taken = at(step.targets[0]);
  });
  return firsts;
}

import { ADDRESS_MASK } from '../../bus/region';
import type { Operand, OperandRegister } from '../../cpu/instruction';
import type { ShiftMnemonic } from '../../cpu/instructions/shift';
import { type Size, sizeMask } from '../../cpu/sizes';

/** The engine's register file. `Zero` is never written, and `Spare` is never read. */
export const Slot = {
  R2R0: 0,
  R3R1: 1,
  A0: 2,
  A1: 3,
  Fb: 4,
  Sb: 5,
  Sp: 6,
  /** Where a computed jump goes. */
  Target: 7,
  Zero: 8,
  Spare: 9,
} as const;

/** A register's slot, lowest bit and mask. */
type Lane = readonly [slot: number, shift: number, mask: number];

const LANES: Partial<Record<OperandRegister, Lane>> = {
  r0l: [Slot.R2R0, 0, 0xff],
  r0h: [Slot.R2R0, 8, 0xff],
  r0: [Slot.R2R0, 0, 0xffff],
  r2: [Slot.R2R0, 16, 0xffff],
  r2r0: [Slot.R2R0, 0, -1],
  r1l: [Slot.R3R1, 0, 0xff],
  r1h: [Slot.R3R1, 8, 0xff],
  r1: [Slot.R3R1, 0, 0xffff],
  r3: [Slot.R3R1, 16, 0xffff],
  r3r1: [Slot.R3R1, 0, -1],
  a0: [Slot.A0, 0, ADDRESS_MASK],
  a1: [Slot.A1, 0, ADDRESS_MASK],
  fb: [Slot.Fb, 0, ADDRESS_MASK],
  sb: [Slot.Sb, 0, ADDRESS_MASK],
  sp: [Slot.Sp, 0, ADDRESS_MASK],
  pc: [Slot.Target, 0, ADDRESS_MASK],
};
const NO_LANE: Lane = [Slot.Zero, 0, 0];

/** False for an operand that needs more than one register and one access. */
export function isSimple({ mode, register, indirect }: Operand): boolean {
  return !indirect && (mode !== 'register' || register in LANES);
}

function laneOf({ mode, register, base }: Operand): Lane {
  const name = mode === 'register' ? register : base;
  return (name && LANES[name]) ?? NO_LANE;
}

/** Every kind of operand as one formula: part of a register plus an offset, or the memory there. */
class Input {
  readonly slot: number;
  readonly shift: number;
  readonly mask: number;
  /** 0 if it is not in memory. */
  memoryMask: number;
  /** How many bytes from its address have to be plain memory. */
  checkedBytes: number;
  /** How far to shift it left and back, to extend its sign. */
  extension = 0;

  constructor(operand: Operand) {
    const [slot, shift, mask] = laneOf(operand);
    const inMemory = operand.mode === 'memory';
    this.slot = slot;
    this.shift = shift;
    this.mask = inMemory ? mask : mask & sizeMask(operand.size);
    this.memoryMask = inMemory ? sizeMask(operand.size) : 0;
    this.checkedBytes = inMemory ? operand.size : 0;
  }
}

/** Where a result goes: into a register, to the address of the `dest` input, or nowhere. */
class Output {
  readonly slot: number;
  readonly shift: number;
  readonly mask: number;
  readonly keptMask: number;
  readonly memoryMask: number;

  constructor(operand: Operand) {
    const [slot, shift, mask] = laneOf(operand);
    this.slot = operand.mode === 'register' ? slot : Slot.Spare;
    this.shift = shift;
    this.mask = mask & sizeMask(operand.size);
    this.keptMask = ~(mask << shift);
    this.memoryMask = operand.mode === 'memory' ? sizeMask(operand.size) : 0;
  }
}

/** Few, because the host compiles the engine again when it first meets each. */
export const Kind = {
  Copy: 0,
  /** A copy that sets S and Z. */
  Move: 1,
  /** Also subtracts, through `inversion` and the carry. */
  Add: 2,
  Branch: 3,
  /** The `Term`s in `terms`, ORed together. */
  Combine: 4,
  Shift: 5,
} as const;
export type Kind = (typeof Kind)[keyof typeof Kind];

/** What `Combine` can make of its inputs, as bit numbers. All but a product set S and Z. */
export const Term = { Sum: 0, And: 1, Xor: 2, Product: 3 } as const;

/** Above the budget of any slice. */
export const ANY_BUDGET = 1 << 30;
/** The `address` at which a computed jump ends. */
export const COMPUTED = -1;

/** An instruction, or a part of one, as data. All have every field, so the engine sees one shape. */
export class MicroOp {
  /** Of the instruction. */
  address = COMPUTED;
  /** With a greater budget, the engine stops before it: at an entry of the unit, or at its end. */
  mostBudget = ANY_BUDGET;
  cycles = 0;
  next: MicroOp = this;
  taken: MicroOp = this;

  size: Size = 4;
  /** Added to SP after all else. */
  stackBytes = 0;
  /** For `Add`: bits to invert in the source, whether the C flag comes in, and whether a 1 does. */
  inversion = 0;
  carryMask = 0;
  carryIn = 0;
  /** For `Branch`. */
  condition = 0;
  /** For `Combine`. */
  terms = 0;
  /** For `Shift`. */
  how: ShiftMnemonic = 'SHL';

  source: Input;
  dest: Input;
  result: Output;
  readonly sourceOffset: number;
  readonly destOffset: number;

  constructor(
    readonly kind: Kind,
    source: Operand,
    dest: Operand,
    result: Operand,
  ) {
    this.source = new Input(source);
    this.dest = new Input(dest);
    this.result = new Output(result);
    this.sourceOffset = source.value;
    this.destOffset = dest.value;
  }

  /** Once it is complete. The few different parts then stay in the host's cache. */
  shareParts(): void {
    this.source = shared(INPUTS, this.source);
    this.dest = shared(INPUTS, this.dest);
    this.result = shared(OUTPUTS, this.result);
  }
}

const INPUTS = new Map<string, Input>();
const OUTPUTS = new Map<string, Output>();

function shared<T extends object>(known: Map<string, T>, part: T): T {
  const key = Object.values(part).join();
  if (!known.has(key)) known.set(key, part);
  return known.get(key) ?? part;
}

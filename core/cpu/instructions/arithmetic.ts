import type { Datapath, Execute } from '../datapath';
import type { Operand } from '../instruction';
import type { Registers } from '../registers';
import { signExtend, signShift, type Size, sizeMask } from '../sizes';

type Operation = (flags: Registers, dest: number, src: number, size: Size) => number;

export function add(flags: Registers, a: number, b: number, carry: number, size: Size): number {
  const result = (((a + b) | 0) + carry) | 0;
  const carries = (a & b) | ((a | b) & ~result);
  flags.carry = (carries >> (8 * size - 1)) & 1;
  flags.overflow = ((a ^ result) & (b ^ result)) << signShift(size);
  flags.test(result, size);
  return result;
}

/** C is 1 for no borrow, going in and coming out. */
export function subtract(
  flags: Registers,
  a: number,
  b: number,
  carry: number,
  size: Size,
): number {
  return add(flags, a, ~b, carry, size);
}

/** Adds packed BCD a digit at a time. Adding the nines' complement subtracts. */
function addDecimal(flags: Registers, a: number, b: number, carry: number, size: Size): number {
  let result = 0;
  for (let shift = 0; shift < 8 * size; shift += 4) {
    const sum = ((a >> shift) & 0xf) + ((b >> shift) & 0xf) + carry;
    carry = sum > 9 ? 1 : 0;
    result |= ((sum - 10 * carry) & 0xf) << shift;
  }
  flags.carry = carry;
  flags.test(result, size);
  return result;
}

function ninesComplement(value: number): number {
  return 0x9999 - value;
}

/** Replaces the destination with the result of an operation on it and the source. */
export function binary(operation: Operation): Execute {
  return (cpu, { src, dest }) => update(cpu, dest, cpu.load(src), operation);
}

export function unary(operation: Operation): Execute {
  return (cpu, { dest }) => update(cpu, dest, 0, operation);
}

function update(cpu: Datapath, dest: Operand, source: number, operation: Operation): void {
  const address = cpu.locate(dest);
  cpu.store(dest, operation(cpu.registers, cpu.load(dest, address), source, dest.size), address);
}

/** For operations that set S and Z and no other flag. */
export function tested(operation: (dest: number, src: number) => number): Operation {
  return (flags, dest, src, size) => {
    const result = operation(dest, src);
    flags.test(result, size);
    return result;
  };
}

const addTo = binary((flags, a, b, size) => add(flags, a, b, 0, size));

const compare: Execute = (cpu, { src, dest }) => {
  const source = cpu.load(src);
  subtract(cpu.registers, cpu.load(dest), source, 1, dest.size);
};

/** MAX and MIN write only when the source replaces the destination. */
function replaceIf(replaces: (dest: number, src: number) => boolean): Execute {
  return (cpu, { src, dest, size }) => {
    const source = signExtend(cpu.load(src), size);
    const address = cpu.locate(dest);
    if (replaces(signExtend(cpu.load(dest, address), size), source))
      cpu.store(dest, source, address);
  };
}

export const ARITHMETIC = {
  ADD: (cpu, instruction) => {
    const { src, dest } = instruction;
    if (dest.register !== 'sp') return addTo(cpu, instruction);
    add(cpu.registers, cpu.registers.sp, src.value, 0, 4);
    cpu.moveStack(src.value);
  },
  ADC: binary((flags, a, b, size) => add(flags, a, b, flags.carry, size)),
  ADCF: unary((flags, a, _, size) => add(flags, a, 0, flags.carry, size)),
  ADDX: binary((flags, a, b) => add(flags, a, signExtend(b, 1), 0, 4)),
  SUB: binary((flags, a, b, size) => subtract(flags, a, b, 1, size)),
  SBB: binary((flags, a, b, size) => subtract(flags, a, b, flags.carry, size)),
  SUBX: binary((flags, a, b) => subtract(flags, a, signExtend(b, 1), 1, 4)),
  NEG: unary((flags, a, _, size) => subtract(flags, 0, a, 1, size)),
  CMP: compare,
  CMPX: compare,
  INC: unary(tested((a) => a + 1)),
  DEC: unary(tested((a) => a - 1)),
  /** The most negative value stays as it is, with S and O set. */
  ABS: unary((flags, a, _, size) => {
    const result = Math.abs(signExtend(a, size)) & sizeMask(size);
    flags.test(result, size);
    flags.overflow = flags.sign;
    flags.carry = 0;
    return result;
  }),

  DADD: binary((flags, a, b, size) => addDecimal(flags, a, b, 0, size)),
  DADC: binary((flags, a, b, size) => addDecimal(flags, a, b, flags.carry, size)),
  DSUB: binary((flags, a, b, size) => addDecimal(flags, a, ninesComplement(b), 1, size)),
  DSBB: binary((flags, a, b, size) => addDecimal(flags, a, ninesComplement(b), flags.carry, size)),

  MAX: replaceIf((dest, src) => src > dest),
  MIN: replaceIf((dest, src) => src < dest),
  CLIP: (cpu, { operands: [low, high], dest, size }) => {
    const address = cpu.locate(dest);
    const raised = Math.max(signExtend(cpu.load(dest, address), size), signExtend(low.value, size));
    cpu.store(dest, Math.min(raised, signExtend(high.value, size)), address);
  },
} satisfies Record<string, Execute>;

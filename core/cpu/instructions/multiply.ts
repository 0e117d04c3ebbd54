import type { Execute } from '../datapath';
import { widened } from '../instruction';
import type { Registers } from '../registers';
import { signExtend, type Size } from '../sizes';

type Interpretation = (value: number, size: Size) => number;

const unsigned: Interpretation = (value) => value >>> 0;

function multiply(interpret: Interpretation): Execute {
  return (cpu, { src, dest, size }) => {
    const factor = interpret(cpu.load(src), size);
    const address = cpu.locate(dest);
    const product = Math.imul(interpret(cpu.load(dest, address), size), factor);
    cpu.store(widened(dest), product, address);
  };
}

/** On overflow, which includes a divisor of 0, O is set and the registers stay as they are. */
function divide(interpret: Interpretation, round: (quotient: number) => number): Execute {
  return (cpu, { src, size }) => {
    const { registers } = cpu;
    const divisor = interpret(cpu.load(src), size);
    const dividend = size === 1 ? interpret(registers.r0, 2) : interpret(registers.get('r2r0'), 4);
    const quotient = round(dividend / divisor);
    const limit = 2 ** (8 * size);
    const lowest = interpret === unsigned ? 0 : -limit / 2;
    const fits = quotient >= lowest && quotient < lowest + limit;
    registers.overflow = fits ? 0 : -1;
    if (!fits) return;
    registers.set(size === 1 ? 'r0l' : size === 2 ? 'r0' : 'r2r0', quotient);
    if (size < 4) registers.set(size === 1 ? 'r0h' : 'r2', dividend - quotient * divisor);
  };
}

/** R1R2R0 as a signed 48-bit number. */
export function getAccumulator(registers: Registers): number {
  return signExtend(registers.r1, 2) * 2 ** 32 + (registers.get('r2r0') >>> 0);
}

export function setAccumulator(registers: Registers, value: number): void {
  registers.set('r2r0', value | 0);
  registers.set('r1', Math.floor(value / 2 ** 32));
}

export const MULTIPLY = {
  MUL: multiply(signExtend),
  MULU: multiply(unsigned),
  MULEX: (cpu, { src }) => {
    const factor = signExtend(cpu.load(src), 2);
    setAccumulator(cpu.registers, cpu.registers.get('r2r0') * factor);
  },
  DIV: divide(signExtend, Math.trunc),
  DIVU: divide(unsigned, Math.trunc),
  DIVX: divide(signExtend, Math.floor),
} satisfies Record<string, Execute>;

import type { Execute } from '../datapath';
import { widened } from '../instruction';
import type { Registers } from '../registers';
import { signExtend, type Size, sizeMask } from '../sizes';

/** DIV rounds toward 0 and DIVX down. */
type Division = 'DIV' | 'DIVU' | 'DIVX';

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

/** Divides R0 or R2R0. On overflow, or by 0, O is set and the registers stay as they are. */
export function divide(registers: Registers, how: Division, source: number, size: Size): void {
  const whole = size === 1 ? registers.r0 : (registers.r2 << 16) | registers.r0;
  const dividend = how === 'DIVU' ? whole >>> 0 : signExtend(whole, size === 1 ? 2 : 4);
  const divisor = how === 'DIVU' ? source >>> 0 : signExtend(source, size);
  const quotient = how === 'DIVX' ? Math.floor(dividend / divisor) : Math.trunc(dividend / divisor);
  const kept = how === 'DIVU' ? (quotient & sizeMask(size)) >>> 0 : signExtend(quotient, size);
  registers.overflow = kept === quotient ? 0 : -1;
  if (kept !== quotient) return;
  const remainder = dividend - quotient * divisor;
  registers.r0 = (size === 1 ? (remainder << 8) | (quotient & 0xff) : quotient) & 0xffff;
  if (size > 1) registers.r2 = (size === 2 ? remainder : quotient >> 16) & 0xffff;
}

function division(how: Division): Execute {
  return (cpu, { src, size }) => divide(cpu.registers, how, cpu.load(src), size);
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
  DIV: division('DIV'),
  DIVU: division('DIVU'),
  DIVX: division('DIVX'),
} satisfies Record<string, Execute>;

import type { Execute } from '../datapath';
import { binary, tested, unary } from './arithmetic';

export const LOGIC = {
  AND: binary(tested((a, b) => a & b)),
  OR: binary(tested((a, b) => a | b)),
  XOR: binary(tested((a, b) => a ^ b)),
  NOT: unary(tested((a) => ~a)),
  TST: (cpu, { src, dest }) => cpu.registers.test(cpu.load(src) & cpu.load(dest), dest.size),
} satisfies Record<string, Execute>;

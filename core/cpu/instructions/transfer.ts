import { conditionHolds } from '../conditions';
import type { Datapath, Execute } from '../datapath';
import { type Operand, widened } from '../instruction';
import { signExtend } from '../sizes';

const LOW = 0;
const HIGH = 4;

function moveTo(cpu: Datapath, dest: Operand, value: number, address?: number): void {
  cpu.store(dest, value, address);
  cpu.registers.test(value, dest.size);
}

const move: Execute = (cpu, { src, dest }) => moveTo(cpu, dest, cpu.load(src));

function moveNibble(from: number, to: number): Execute {
  return (cpu, { src, dest }) => {
    const nibble = (cpu.load(src) >> from) & 0xf;
    const address = cpu.locate(dest);
    cpu.store(dest, (cpu.load(dest, address) & ~(0xf << to)) | (nibble << to), address);
  };
}

function storeIfZeroFlagIs(wanted: boolean): Execute {
  return (cpu, { src, dest }) => {
    const address = cpu.locate(dest);
    if ((cpu.registers.zero === 0) === wanted) cpu.store(dest, src.value, address);
  };
}

export const TRANSFER = {
  MOV: move,
  MOVX: move,
  EXTZ: move,
  EXTS: (cpu, { src, dest, size }) => {
    const address = cpu.locate(src);
    const value = signExtend(cpu.load(src, address), size);
    if (src === dest) moveTo(cpu, widened(dest), value, address);
    else moveTo(cpu, dest, value);
  },
  MOVA: (cpu, { src, dest }) => cpu.store(dest, cpu.locate(src)),
  MOVLL: moveNibble(LOW, LOW),
  MOVLH: moveNibble(LOW, HIGH),
  MOVHL: moveNibble(HIGH, LOW),
  MOVHH: moveNibble(HIGH, HIGH),
  XCHG: (cpu, { src, dest }) => {
    const address = cpu.locate(dest);
    const value = cpu.load(dest, address);
    cpu.store(dest, cpu.load(src), address);
    cpu.store(src, value);
  },
  STZ: storeIfZeroFlagIs(true),
  STNZ: storeIfZeroFlagIs(false),
  STZX: (cpu, { operands, dest }) => cpu.store(dest, operands[cpu.registers.zero ? 1 : 0].value),
  SCcnd: (cpu, { operands, dest }) =>
    cpu.store(dest, Number(conditionHolds(operands[1].value, cpu.registers))),
} satisfies Record<string, Execute>;

import { conditionHolds } from '../conditions';
import type { Datapath, Execute } from '../datapath';
import type { Instruction } from '../instruction';
import { signExtend, sizeMask } from '../sizes';

export const TAKEN_BRANCH_CYCLES = 2;
export const SPECIAL_PAGE = 0xff0000;

type Target = (cpu: Datapath, instruction: Instruction) => number;

/** The entry of the special page table for JMPS or JSRS `#number`. */
export function specialPageEntry(number: number): number {
  return 0xfffffe - 2 * number;
}

const label: Target = (_, { src }) => src.value;

const computed: Target = (cpu, { address, src, size }) =>
  size === 2 ? address + signExtend(cpu.load(src), 2) : cpu.load(src);

const special: Target = (cpu, { src }) => SPECIAL_PAGE + cpu.read(specialPageEntry(src.value), 2);

function jump(target: Target): Execute {
  return (cpu, instruction) => cpu.jump(target(cpu, instruction), 'plain');
}

function call(target: Target): Execute {
  return (cpu, instruction) => {
    const destination = target(cpu, instruction);
    cpu.push(cpu.nextPc, 4);
    cpu.jump(destination, 'call');
  };
}

function branch(cpu: Datapath, target: number): void {
  cpu.spent += TAKEN_BRANCH_CYCLES;
  cpu.jump(target, 'branch');
}

export const JUMP = {
  JMP: jump(label),
  JMPI: jump(computed),
  JMPS: jump(special),
  JSR: call(label),
  JSRI: call(computed),
  JSRS: call(special),
  RTS: (cpu) => cpu.jump(cpu.pop(4), 'return'),
  Jcnd: (cpu, { operands }) => {
    if (conditionHolds(operands[1].value, cpu.registers)) branch(cpu, operands[0].value);
  },
  ADJNZ: (cpu, { src, dest, operands, size }) => {
    const address = cpu.locate(dest);
    const result = (cpu.load(dest, address) + src.value) & sizeMask(size);
    cpu.store(dest, result, address);
    if (result !== 0) branch(cpu, operands[2].value);
  },
} satisfies Record<string, Execute>;

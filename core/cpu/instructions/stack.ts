import { ADDRESS_MASK } from '../../bus/region';
import type { Datapath, Execute } from '../datapath';
import {
  type Instruction,
  type ListedRegister,
  poppedRegisters,
  pushedRegisters,
  stackedBytes,
} from '../instruction';

/** A task's entry in the table of LDCTX and STCTX. SP moves by `adjustment`, whatever the list. */
function taskContext(
  cpu: Datapath,
  { src, dest }: Instruction,
): { list: readonly ListedRegister[]; adjustment: number } {
  const entry = cpu.read((dest.value + 2 * cpu.load(src)) & ADDRESS_MASK, 2);
  const list = poppedRegisters(entry & 0xff);
  cpu.spent += stackedBytes(list) / 2;
  return { list, adjustment: entry >> 8 };
}

function pushAll(cpu: Datapath, list: readonly ListedRegister[]): void {
  for (const { name, size } of list) cpu.push(cpu.registers.get(name), size);
}

function popAll(cpu: Datapath, list: readonly ListedRegister[]): void {
  for (const { name, size } of list) cpu.registers.set(name, cpu.pop(size));
}

const push: Execute = (cpu, { src }) => cpu.push(cpu.load(src), src.size);

export const STACK = {
  PUSH: push,
  PUSHC: push,
  PUSHA: (cpu, { src }) => cpu.push(cpu.locate(src), 4),
  POP: (cpu, { dest }) => {
    const address = cpu.locate(dest);
    cpu.store(dest, cpu.pop(dest.size), address);
  },
  POPC: (cpu, { dest }) => cpu.setControl(dest.register, cpu.pop(dest.size)),
  PUSHM: (cpu, { src }) => pushAll(cpu, pushedRegisters(src.value)),
  POPM: (cpu, { src }) => popAll(cpu, poppedRegisters(src.value)),
  ENTER: (cpu, { src }) => {
    const { registers } = cpu;
    cpu.push(registers.fb, 4);
    registers.fb = registers.sp;
    cpu.moveStack(-src.value);
  },
  EXITD: (cpu) => {
    const { registers } = cpu;
    registers.sp = registers.fb;
    registers.fb = cpu.pop(4) & ADDRESS_MASK;
    cpu.jump(cpu.pop(4), 'return');
  },
  STCTX: (cpu, instruction) => {
    const { list, adjustment } = taskContext(cpu, instruction);
    pushAll(cpu, list.toReversed());
    cpu.moveStack(stackedBytes(list) - adjustment);
  },
  LDCTX: (cpu, instruction) => {
    const { list, adjustment } = taskContext(cpu, instruction);
    popAll(cpu, list);
    cpu.moveStack(adjustment - stackedBytes(list));
  },
} satisfies Record<string, Execute>;

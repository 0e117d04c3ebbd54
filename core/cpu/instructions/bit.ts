import { conditionHolds } from '../conditions';
import type { Datapath, Execute } from '../datapath';
import { type Instruction, Role } from '../instruction';
import type { Registers } from '../registers';

/** After BITINDEX, the instruction's own bit number does not count. BTST:S takes no index. */
function bitNumber(cpu: Datapath, { src, form }: Instruction): number {
  const indexed = cpu.indexRoles === Role.BitBase && form.operands[1] === 'base';
  return indexed ? cpu.indexOffset & 7 : src.value;
}

function examine(action: (flags: Registers, bit: number) => void): Execute {
  return (cpu, instruction) =>
    action(cpu.registers, (cpu.load(instruction.dest) >> bitNumber(cpu, instruction)) & 1);
}

/** Reads the whole byte and writes it back, which matters to registers with side effects. */
function change(
  newBit: (flags: Registers, bit: number, instruction: Instruction) => number,
): Execute {
  return (cpu, instruction) => {
    const { dest } = instruction;
    const number = bitNumber(cpu, instruction);
    const address = cpu.locate(dest);
    const value = cpu.load(dest, address);
    const bit = newBit(cpu.registers, (value >> number) & 1, instruction);
    cpu.store(dest, (value & ~(1 << number)) | (bit << number), address);
  };
}

function testBit(flags: Registers, bit: number): void {
  flags.carry = flags.zero = bit;
}

function testAndChange(newBit: number): Execute {
  return change((flags, bit) => {
    testBit(flags, bit);
    return newBit;
  });
}

const moveCondition = change((flags, _, { operands }) =>
  Number(conditionHolds(operands[2].value, flags)),
);

export const BIT = {
  BCLR: change(() => 0),
  BSET: change(() => 1),
  BNOT: change((_, bit) => bit ^ 1),
  BTST: examine(testBit),
  BNTST: examine((flags, bit) => {
    flags.carry = bit ^ 1;
    flags.zero = bit;
  }),
  BTSTC: testAndChange(0),
  BTSTS: testAndChange(1),
  BAND: examine((flags, bit) => (flags.carry &= bit)),
  BNAND: examine((flags, bit) => (flags.carry &= bit ^ 1)),
  BOR: examine((flags, bit) => (flags.carry |= bit)),
  BNOR: examine((flags, bit) => (flags.carry |= bit ^ 1)),
  BXOR: examine((flags, bit) => (flags.carry ^= bit)),
  BNXOR: examine((flags, bit) => (flags.carry ^= bit ^ 1)),
  BMcnd: (cpu, instruction) => {
    const { form, operands } = instruction;
    if (form.operands[0] !== 'C') return moveCondition(cpu, instruction);
    cpu.registers.carry = Number(conditionHolds(operands[1].value, cpu.registers));
  },
} satisfies Record<string, Execute>;

import { ADDRESS_MASK } from '../../bus/region';
import type { Datapath, Execute } from '../datapath';
import { signExtend, type Size } from '../sizes';
import { subtract } from './arithmetic';
import { getAccumulator, setAccumulator } from './multiply';

export const ELEMENT_CYCLES = 2;
const COMPARE_CYCLES = 3;

/** Which way A0 and A1 go. */
const STRING_DIRECTIONS = {
  SMOVF: [1, 1],
  SMOVB: [-1, -1],
  SIN: [0, 1],
  SOUT: [1, 0],
} as const;

/** Does one element, and says whether there are more. */
type Element = (cpu: Datapath, size: Size) => boolean;

/**
 * PC stays on the instruction until its last element, and an interrupt can come between any two
 * (section 11.6.3). The instruction's own cycles are those of starting it.
 */
function repeated(cyclesEach: number, element: Element): Execute {
  return (cpu, { size }) => {
    const { sequence } = cpu;
    cpu.spent = sequence.repeating ? cyclesEach : cpu.spent + cyclesEach;
    while (element(cpu, size)) {
      if (!cpu.undisturbed || cpu.cycles.budget <= cpu.spent + cpu.bus.waitCycles) {
        cpu.jump(cpu.registers.pc, 'unfinished');
        cpu.alert = sequence.repeating = true;
        return;
      }
      cpu.charge();
      cpu.spent = cyclesEach;
    }
  };
}

/** R3 elements, which may be none. */
function counted(element: (cpu: Datapath, size: Size) => void): Execute {
  const execute = repeated(ELEMENT_CYCLES, (cpu, size) => {
    element(cpu, size);
    cpu.registers.set('r3', cpu.registers.r3 - 1);
    return cpu.registers.r3 !== 0;
  });
  return (cpu, instruction) => {
    if (cpu.registers.r3 !== 0) execute(cpu, instruction);
  };
}

function advance({ registers }: Datapath, a0Bytes: number, a1Bytes: number): void {
  registers.a0 = (registers.a0 + a0Bytes) & ADDRESS_MASK;
  registers.a1 = (registers.a1 + a1Bytes) & ADDRESS_MASK;
}

function copyElement(cpu: Datapath, size: Size): number {
  const value = cpu.read(cpu.registers.a0, size);
  cpu.write(cpu.registers.a1, size, value);
  return value;
}

function copy([a0Way, a1Way]: readonly [number, number]): Execute {
  return counted((cpu, size) => {
    copyElement(cpu, size);
    advance(cpu, a0Way * size, a1Way * size);
  });
}

export const STRING = {
  SMOVF: copy(STRING_DIRECTIONS.SMOVF),
  SMOVB: copy(STRING_DIRECTIONS.SMOVB),
  SIN: copy(STRING_DIRECTIONS.SIN),
  SOUT: copy(STRING_DIRECTIONS.SOUT),
  SSTR: counted((cpu, size) => {
    cpu.write(cpu.registers.a1, size, cpu.registers.r0);
    advance(cpu, 0, size);
  }),
  SMOVU: repeated(ELEMENT_CYCLES, (cpu, size) => {
    const value = copyElement(cpu, size);
    advance(cpu, size, size);
    return (value & 0xff) !== 0 && (size === 1 || value > 0xff);
  }),
  /** Even as .W it compares bytes, the low one first. */
  SCMPU: repeated(COMPARE_CYCLES, (cpu, size) => {
    const { registers } = cpu;
    const first = cpu.read(registers.a0, size);
    const second = cpu.read(registers.a1, size);
    advance(cpu, size, size);
    for (let shift = 0; shift < 8 * size; shift += 8) {
      const byte = (first >> shift) & 0xff;
      subtract(registers, byte, (second >> shift) & 0xff, 1, 1);
      if (registers.zero !== 0 || byte === 0) return false;
    }
    return true;
  }),
  /** O says that the sum no longer fits in 32 bits. */
  RMPA: counted((cpu, size) => {
    const { registers } = cpu;
    const first = signExtend(cpu.read(registers.a0, size), size);
    const second = signExtend(cpu.read(registers.a1, size), size);
    const sum = getAccumulator(registers) + first * second;
    setAccumulator(registers, sum);
    registers.overflow = sum === (sum | 0) ? 0 : -1;
    advance(cpu, size, size);
  }),
} satisfies Record<string, Execute>;

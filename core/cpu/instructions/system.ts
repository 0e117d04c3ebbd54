import type { Report } from '../../machine/diagnostics';
import { Hold } from '../../time/cycle-counter';
import { FLG } from '../contract';
import type { Datapath, Execute } from '../datapath';
import {
  type Cause,
  enterDebugger,
  enterFixed,
  enterRelocatable,
  EntryCycles,
  KEEP_LEVEL,
  Vector,
} from '../interrupt-entry';
import { IPL_SHIFT } from '../registers';
import { strayExecution, unassignedOpcode } from '../stray-execution';

/** From this number up, INT leaves the U flag alone (section 2.1.8.8). */
const FIRST_INT_ON_CURRENT_STACK = 32;

function trap(cpu: Datapath, name: string, crash?: Report): Cause {
  const { nextPc: returnAddress, spent: cycles } = cpu;
  return { name, returnAddress, level: KEEP_LEVEL, savesTo: 'isp', cycles, crash };
}

/** What the chip does with an unassigned opcode is not known. Here it is like UND. */
export function executeUnassigned(cpu: Datapath): void {
  const crash = strayExecution(cpu) ?? unassignedOpcode(cpu);
  enterFixed(cpu, Vector.Und, trap(cpu, 'UND', crash));
}

export const SYSTEM = {
  NOP: () => {},
  LDC: (cpu, { src, dest }) => cpu.setControl(dest.register, cpu.load(src)),
  STC: (cpu, { src, dest }) => cpu.store(dest, cpu.load(src)),
  FSET: (cpu, { src }) => cpu.setControl('flg', cpu.registers.flg | (1 << src.value)),
  FCLR: (cpu, { src }) => cpu.setControl('flg', cpu.registers.flg & ~(1 << src.value)),
  LDIPL: (cpu, { src }) =>
    cpu.setControl('flg', (cpu.registers.flg & ~FLG.IPL) | (src.value << IPL_SHIFT)),
  WAIT: (cpu) => {
    cpu.cycles.sync();
    cpu.cycles.hold(Hold.Wait);
    cpu.wiring.onWait();
  },

  INT: (cpu, { src: { value: number } }) => {
    const savesTo = number >= FIRST_INT_ON_CURRENT_STACK ? 'current' : 'isp';
    enterRelocatable(cpu, number, { ...trap(cpu, 'the INT instruction'), savesTo });
  },
  INTO: (cpu, { cycles }) => {
    if (cpu.registers.overflow >= 0) return;
    cpu.spent += EntryCycles.Overflow - cycles;
    enterFixed(cpu, Vector.Overflow, trap(cpu, 'INTO'));
  },
  UND: (cpu) => enterFixed(cpu, Vector.Und, trap(cpu, 'UND', strayExecution(cpu))),
  /** FF in the top byte of the fixed vector selects the relocatable one. */
  BRK: (cpu, { cycles }) => {
    const isRelocated = cpu.bus.peek(Vector.Brk + 3) === 0xff;
    if (!isRelocated) cpu.spent += EntryCycles.FixedBrk - cycles;
    const cause = trap(cpu, 'BRK', strayExecution(cpu));
    if (isRelocated) enterRelocatable(cpu, 0, cause);
    else enterFixed(cpu, Vector.Brk, cause);
  },
  BRK2: (cpu) => void enterDebugger(cpu, trap(cpu, 'BRK2')),
  REIT: (cpu) => {
    cpu.jump(cpu.pop(4), 'interrupt-return');
    cpu.setFlags(cpu.pop(2));
  },
  FREIT: (cpu) => {
    cpu.jump(cpu.registers.get('svp'), 'interrupt-return');
    cpu.setFlags(cpu.registers.get('svf'));
  },
} satisfies Record<string, Execute>;

import type { Bus } from '../bus/bus';
import type { Cpu } from '../cpu/contract';
import type { Machine } from '../machine/machine';
import type { CycleCounter } from '../time/cycle-counter';

/** The parts of a chip that a debugger works with. */
export interface Subject {
  readonly machine: Machine;
  readonly cpu: Cpu;
  readonly cycles: CycleCounter;
  readonly bus: Bus;
  readonly probe: { deferInterrupts(): void };
}

/** Read at each use, so that they can change while debugging. */
export interface DebugSettings {
  readonly historyBytes: number;
  readonly stepIntoInterrupts: boolean;
}

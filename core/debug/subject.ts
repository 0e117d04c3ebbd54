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
  readonly probe: { deferInterrupts(instructions: number): void };
}

/** Read at each use, so that they can change while debugging. */
export interface DebugSettings {
  readonly historyBytes: number;
  readonly stepIntoInterrupts: boolean;
}

/** Reads the host's clock in milliseconds. It only spaces checkpoints, so no run depends on it. */
export type Stopwatch = () => number;

/** Running to this time never passes the start of an instruction. An event may wake or delay the CPU. */
export function nextChanceToStartNs({ machine, cycles }: Subject): number {
  return Math.min(cycles.nextStartNs, machine.scheduler.nextNs);
}

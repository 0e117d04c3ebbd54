import { ADDRESS_MASK } from '../bus/region';
import type { Datapath } from '../cpu/datapath';
import type { DirectRuns } from '../cpu/direct-runs';
import { divide } from '../cpu/instructions/multiply';
import { shifted } from '../cpu/instructions/shift';

/** Whole string instructions on plain memory. Each does nothing, and says so, on any other. */
class Strings {
  constructor(
    private readonly bytes: Uint8Array,
    private readonly direct: DirectRuns,
  ) {}

  /** `stride` is the size of an element, and negative to go down. */
  copy(from: number, to: number, count: number, stride: number): boolean {
    const { bytes, direct } = this;
    const size = Math.abs(stride);
    const length = count * size;
    const below = stride < 0 ? length - size : 0;
    if (!this.isPlain(direct.readable, from - below, length)) return false;
    if (!this.isPlain(direct.writable, to - below, length)) return false;
    for (; count > 0; count--, from += stride, to += stride) {
      const last = bytes[from + size - 1];
      bytes[to] = bytes[from];
      bytes[to + size - 1] = last;
    }
    return true;
  }

  fill(to: number, count: number, size: number, value: number): boolean {
    const { bytes, direct } = this;
    if (!this.isPlain(direct.writable, to, count * size)) return false;
    for (; count > 0; count--, to += size) {
      bytes[to + size - 1] = value >> 8;
      bytes[to] = value;
    }
    return true;
  }

  private isPlain(runs: Uint8Array, start: number, length: number): boolean {
    return start >= 0 && start + length <= ADDRESS_MASK && this.direct.allows(runs, start, length);
  }
}

/** Everything that generated code refers to, by the names it uses. */
export function createRuntime(cpu: Datapath): Record<string, unknown> {
  const { bus, cycles, registers, direct } = cpu;
  return {
    cpu,
    registers,
    cycles,
    stack: cpu.stackGuard,
    bytes: bus.bytes,
    view: cpu.view,
    readable: direct.readable,
    writable: direct.writable,
    strings: new Strings(bus.bytes, direct),
    imul: Math.imul,
    min: Math.min,
    max: Math.max,
    divide,
    shifted,
    /** Shows the bus the PC and the time of the instruction that is about to use it. */
    reachOut: (pc: number, budget: number): void => {
      registers.pc = pc;
      cycles.budget = budget;
    },
    /** The budget after that instruction's wait states, and after anything that ended the slice. */
    comeBack: (): number => {
      const budget = cycles.budget - bus.waitCycles;
      bus.waitCycles = 0;
      return budget | 0;
    },
  };
}

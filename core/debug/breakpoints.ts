import type { Cpu } from '../cpu/contract';

/** The two behave alike, but a debugger sets and clears them separately. */
export type BreakpointKind = 'software' | 'hardware';

/** Whether to stop. It must change nothing in the machine. */
export type Condition = () => boolean;

const ALWAYS: Condition = () => true;

/** One debugger's breakpoints. They never touch memory. */
export class Breakpoints {
  private readonly byKind: Record<BreakpointKind, Map<number, Condition>> = {
    software: new Map(),
    hardware: new Map(),
  };

  constructor(private readonly cpu: Cpu) {}

  get count(): number {
    return this.byKind.software.size + this.byKind.hardware.size;
  }

  /** Setting one again only replaces its condition. */
  set(kind: BreakpointKind, address: number, condition: Condition = ALWAYS): void {
    if (!this.byKind[kind].has(address)) this.cpu.addBreakpoint(address);
    this.byKind[kind].set(address, condition);
  }

  clear(kind: BreakpointKind, address: number): void {
    if (this.byKind[kind].delete(address)) this.cpu.removeBreakpoint(address);
  }

  clearAll(): void {
    for (const conditions of Object.values(this.byKind)) {
      for (const address of conditions.keys()) this.cpu.removeBreakpoint(address);
      conditions.clear();
    }
  }

  kindAt(address: number): BreakpointKind | undefined {
    if (this.byKind.software.has(address)) return 'software';
    return this.byKind.hardware.has(address) ? 'hardware' : undefined;
  }

  /** False only where every breakpoint has a condition that fails. Other users' always stop. */
  stopsAt(address: number): boolean {
    const software = this.byKind.software.get(address);
    const hardware = this.byKind.hardware.get(address);
    if (!software && !hardware) return true;
    return Boolean(software?.() || hardware?.());
  }
}

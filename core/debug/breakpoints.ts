import type { Cpu } from '../cpu/contract';

/** They behave alike, but are set and cleared separately. `written` is a BRK put into memory. */
export type BreakpointKind = (typeof KINDS)[number];
const KINDS = ['software', 'hardware', 'written'] as const;

/** Whether to stop. It must change nothing in the machine. */
export type Condition = () => boolean;

const ALWAYS: Condition = () => true;

/** One debugger's breakpoints. They never touch memory. */
export class Breakpoints {
  private readonly byKind: Record<BreakpointKind, Map<number, Condition>> = {
    software: new Map(),
    hardware: new Map(),
    written: new Map(),
  };

  constructor(private readonly cpu: Cpu) {}

  get count(): number {
    return KINDS.reduce((sum, kind) => sum + this.byKind[kind].size, 0);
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
    return KINDS.find((kind) => this.byKind[kind].has(address));
  }

  /** False only where every breakpoint has a condition that fails. Other users' always stop. */
  stopsAt(address: number): boolean {
    return !this.kindAt(address) || KINDS.some((kind) => this.byKind[kind].get(address)?.());
  }
}

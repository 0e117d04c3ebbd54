import type { AddressRange } from '../../core/bus/region';
import type { CpuRegister } from '../../core/cpu/contract';
import type { BreakpointKind, Condition } from '../../core/debug/breakpoints';
import type { Motion } from '../../core/debug/debugger';
import type { Watchpoint } from '../../core/debug/watchpoints';
import type { WatchKind } from '../../core/machine/stop-reason';

export type Signal = 'SIGINT' | 'SIGILL' | 'SIGTRAP' | 'SIGABRT' | 'SIGEMT' | 'SIGSEGV';

/** Why the target stopped. A `note` is a line for the user, to be shown first. */
export type Stop = { readonly note?: string } & (
  | { readonly kind: 'signal'; readonly signal: Signal }
  | { readonly kind: 'breakpoint'; readonly breakpoint: BreakpointKind }
  | { readonly kind: 'watchpoint'; readonly watch: WatchKind; readonly address: number }
  | { readonly kind: 'history-start' }
  | { readonly kind: 'exit'; readonly status: number }
);

export const TRAPPED: Stop = { kind: 'signal', signal: 'SIGTRAP' };

export interface TargetRegisters {
  read(name: CpuRegister, bank?: 0 | 1): number;
  write(name: CpuRegister, value: number, bank?: 0 | 1): void;
}

export interface TargetMemory {
  /** In ascending order. */
  readonly flashBlocks: readonly AddressRange[];
  /** With no side effects. The result ends early where there is no more memory. */
  read(address: number, length: number): Uint8Array;
  /** The first match that lies wholly in the range. Addresses with no memory are skipped. */
  find(pattern: Uint8Array, range: AddressRange): number | undefined;
  /** Flash included. */
  write(address: number, data: Uint8Array): void;
  eraseFlash(range: AddressRange): void;
  finishFlash(): void;
}

export interface TargetExecution {
  /** Each move is answered by exactly one stop. */
  resume(motion: Motion): void;
  reverse(kind: Motion['kind']): void;
  /** Ends the move in progress, if there is one, and says whether there was. */
  interrupt(): boolean;
}

/** All that the packet handlers know of the chip. Whatever cannot be done throws `UserError`. */
export interface Target {
  readonly registers: TargetRegisters;
  readonly memory: TargetMemory;
  readonly execution: TargetExecution;
  /** The ELF file of the firmware that is in the chip, if there is one. */
  readonly executable: { readonly path: string; readonly content: Uint8Array } | undefined;

  setBreakpoint(kind: BreakpointKind, address: number, condition?: Condition): void;
  clearBreakpoint(kind: BreakpointKind, address: number): void;
  setWatchpoint(watchpoint: Watchpoint): void;
  clearWatchpoint(watchpoint: Watchpoint): void;
  /** Powers the chip on afresh, halted. */
  restart(): void;
}

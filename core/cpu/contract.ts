import type { Bus } from '../bus/bus';
import type { AddressRange } from '../bus/region';
import type { Diagnostics } from '../machine/diagnostics';
import type { Processor } from '../machine/machine';
import type { StopReason } from '../machine/stop-reason';
import type { Scope } from '../state/scope';
import type { CycleCounter } from '../time/cycle-counter';
import type { Coverage } from './coverage';

export type BankedRegister = 'r0' | 'r1' | 'r2' | 'r3' | 'a0' | 'a1' | 'fb' | 'sb';

export type ControlRegister =
  | 'usp'
  | 'isp'
  | 'intb'
  | 'pc'
  | 'flg'
  | 'svf'
  | 'svp'
  | 'vct'
  | `${'dmd' | 'dct' | 'drc' | 'dma' | 'dsa' | 'dra'}${0 | 1}`;

/** `sp` is whichever of USP and ISP the U flag selects. */
export type CpuRegister = BankedRegister | ControlRegister | 'sp';

export const FLG = {
  C: 1,
  D: 2,
  Z: 4,
  S: 8,
  B: 0x10,
  O: 0x20,
  I: 0x40,
  U: 0x80,
  IPL: 0x7000,
} as const;

/** A `pendingLevel` that neither the I flag nor IPL holds off. */
export const UNMASKABLE = 8;

/** How the CPU is to enter the interrupt it has acknowledged. */
export type Acceptance =
  /** Through INTB + 4 * `vector`; IPL becomes `level`. `name`, such as `TA0`, is for messages. */
  | {
      readonly entry: 'relocatable';
      readonly vector: number;
      readonly level: number;
      readonly name?: string;
    }
  /** NMI and the watchdog vector; IPL becomes 7. */
  | { readonly entry: 'fixed'; readonly vectorAddress: number }
  | { readonly entry: 'high-speed' }
  /** A DMAC II transfer that took `cycles`. With `handler`, its end interrupt follows at IPL 7. */
  | { readonly entry: 'transfer'; readonly cycles: number; readonly handler?: number };

/** The interrupt controller, as the CPU sees it. */
export interface InterruptSource {
  /**
   * The level of the best request, 0 for none, or `UNMASKABLE`. Whoever raises it calls
   * `CycleCounter.endSlice`, so the CPU need only look when a slice starts and when FLG changes.
   */
  readonly pendingLevel: number;
  acknowledge(): Acceptance;
}

/** What the rest of the chip connects to the CPU. All are called with the scheduler's time synced. */
export interface CpuWiring {
  interrupts: InterruptSource;
  /** The CPU executed WAIT and has put `Hold.Wait` on itself. Releasing that wakes it. */
  onWait(): void;
  /** DMD0, DMD1, DCT0 or DCT1 was written, by firmware or through `writeRegister`. */
  onDmaRegisterWrite(name: ControlRegister): void;
  /** The firmware's name for an address, which compiled code then has in a profile of the host. */
  nameOf(address: number): string | undefined;
}

/** How a step passed control on. */
export type Flow =
  | 'plain'
  /** A Jcnd or an ADJNZ that was taken. */
  | 'branch'
  | 'call'
  | 'return'
  /** An interrupt sequence: that of a request, or of an instruction such as INT. */
  | 'interrupt'
  | 'interrupt-return'
  /** An INDEX, a string instruction with elements to go, or the cycle that reports a crash. */
  | 'unfinished'
  /** Cycles between two instructions that enter no handler, as those of a DMAC II transfer. */
  | 'transfer';

export interface TraceStep {
  readonly pc: number;
  readonly nextPc: number;
  /** With wait states. */
  readonly cycles: number;
  readonly flow: Flow;
  /** False if the instruction at `pc` did not run, because an interrupt came first. */
  readonly isInstruction: boolean;
}

/** Called after each step, with its results in the registers but PC and the time at its start. */
export type Tracer = (step: TraceStep) => void;

export interface CpuOptions {
  readonly scope: Scope;
  readonly bus: Bus;
  readonly cycles: CycleCounter;
  readonly diagnostics: Diagnostics;
  readonly requestStop: (reason: StopReason) => void;
  /** `eager` compiles code the first time it runs, which only tests want. */
  readonly jit: boolean | 'eager';
}

export interface Cpu extends Processor {
  readonly wiring: CpuWiring;
  /** The address of the current instruction during its accesses, and of the next one otherwise. */
  readonly pc: number;

  /**
   * `bank` is the current one by default. Writing FLG never swaps any stored register. During an
   * access by compiled code, the current bank, SP and the condition flags may be out of date.
   */
  readRegister(name: CpuRegister, bank?: 0 | 1): number;
  writeRegister(name: CpuRegister, value: number, bank?: 0 | 1): void;

  /** Clears the registers and takes PC from the reset vector. */
  reset(): void;
  /** The enabled address match registers. Part of the CPU's saved state. */
  setAddressMatches(addresses: readonly number[]): void;
  /** Lets that many whole instructions (1 by default) run before any request is taken. Saved. */
  deferInterrupts(instructions?: number): void;
  /** How many of those are still to run. */
  readonly deferredInstructions: number;
  /** A string instruction is part done, or a crash has been reported and its vector comes next. */
  readonly midInstruction: boolean;

  /**
   * The debugger's own D flag, which no FLG shows and no state holds. While it is set, the
   * single-step interrupt after an instruction, or after entering an interrupt, is a `step` stop.
   */
  debugFlag: boolean;
  /** With a debugger, firmware's own single step or BRK2 with no vector installed is a `step` stop. */
  debuggerAttached: boolean;
  /**
   * Counted, so that several users may share an address. A breakpoint is looked at after
   * interrupts, when its instruction is about to run, and not again when the run goes on from it.
   */
  addBreakpoint(address: number): void;
  removeBreakpoint(address: number): void;

  /** Returns the way to remove it. A tracer sees replayed history too, and nothing runs compiled. */
  addTracer(tracer: Tracer): () => void;
  /** Counts every instruction from now on into `coverage`, except in replayed history. */
  setCoverage(coverage: Coverage | undefined): void;
  /**
   * SP that was loaded into one of these and then moves out of it is a `stack` diagnostic, as a
   * push outside RAM always is. `end` is the value of SP for the empty stack.
   */
  setStackBounds(stacks: readonly AddressRange[]): void;
}

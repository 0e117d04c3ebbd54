import type { AddressRange } from '../bus/region';
import { Compiler, mayGenerateCode } from '../compiler/compiler';
import type { CycleCounter } from '../time/cycle-counter';
import type { Scheduler } from '../time/scheduler';
import type { Cpu, CpuOptions, CpuRegister, CpuWiring, Tracer } from './contract';
import type { Coverage } from './coverage';
import { Datapath } from './datapath';
import { Interpreter } from './interpreter';
import { Vector } from './interrupt-entry';
import type { Registers, SavedRegisters } from './registers';
import { idleSequence } from './sequence';

export function createCpu(options: CpuOptions): Cpu {
  return new M32c80(options);
}

/** The CPU as the rest of the chip and the debugger see it. */
class M32c80 implements Cpu {
  readonly cycles: CycleCounter;
  readonly wiring: CpuWiring;
  private readonly scheduler: Scheduler;
  private readonly datapath: Datapath;
  private readonly registers: Registers;
  private readonly interpreter: Interpreter;
  private readonly compiler: Compiler | undefined;

  constructor(options: CpuOptions) {
    const { scope, jit } = options;
    this.cycles = options.cycles;
    this.scheduler = scope.scheduler;
    this.datapath = new Datapath(options);
    this.wiring = this.datapath.wiring;
    this.registers = this.datapath.registers;
    this.interpreter = new Interpreter(this.datapath);
    this.compiler =
      jit && mayGenerateCode()
        ? new Compiler(this.datapath, this.interpreter, jit === 'eager')
        : undefined;

    scope.customState<SavedRegisters>('cpu/registers', {
      save: () => this.registers.save(),
      restore: (saved) => this.loadRegisters(saved),
    });
    scope.customState<readonly number[]>('cpu/address-matches', {
      save: () => this.interpreter.addressMatches,
      restore: (saved) => this.setAddressMatches(saved),
    });
  }

  get pc(): number {
    return this.registers.pc;
  }

  get deferredInstructions(): number {
    return this.datapath.sequence.deferred;
  }

  get midInstruction(): boolean {
    const { repeating, pendingEntry } = this.datapath.sequence;
    return repeating || pendingEntry !== null;
  }

  get debugFlag(): boolean {
    return this.interpreter.debugFlag;
  }

  set debugFlag(value: boolean) {
    this.interpreter.debugFlag = value;
    this.cycles.endSlice();
  }

  get debuggerAttached(): boolean {
    return this.datapath.debuggerAttached;
  }

  set debuggerAttached(value: boolean) {
    this.datapath.debuggerAttached = value;
  }

  run(): void {
    this.interpreter.coverage?.setReplaying(this.scheduler.muted);
    if (this.compiler) this.compiler.run();
    else this.interpreter.run();
  }

  readRegister(name: CpuRegister, bank?: 0 | 1): number {
    return this.registers.getInBank(name, bank);
  }

  writeRegister(name: CpuRegister, value: number, bank?: 0 | 1): void {
    const { datapath, registers } = this;
    const { pc, sp } = registers;
    registers.setInBank(name, value, bank);
    if (registers.sp !== sp) datapath.stackGuard.loaded(registers.sp);
    if (registers.pc !== pc) {
      Object.assign(datapath.sequence, idleSequence(), { deferred: datapath.sequence.deferred });
      datapath.nextPc = registers.pc;
      this.interpreter.forgetStop();
    }
    datapath.noteWritten(name);
    datapath.alert = true;
  }

  reset(): void {
    const { datapath } = this;
    this.loadRegisters({ pc: datapath.bus.peek(Vector.Reset, 3) });
    Object.assign(datapath.sequence, idleSequence());
  }

  setAddressMatches(addresses: readonly number[]): void {
    const previous = this.interpreter.addressMatches;
    this.interpreter.addressMatches = [...addresses];
    for (const address of [...previous, ...addresses]) this.updateWatch(address);
  }

  deferInterrupts(instructions: number = 1): void {
    this.datapath.sequence.deferred = instructions;
    this.datapath.alert = true;
  }

  addBreakpoint(address: number): void {
    const { breakpoints } = this.interpreter;
    breakpoints.set(address, (breakpoints.get(address) ?? 0) + 1);
    this.updateWatch(address);
  }

  removeBreakpoint(address: number): void {
    const { breakpoints } = this.interpreter;
    const users = breakpoints.get(address) ?? 0;
    if (users > 1) breakpoints.set(address, users - 1);
    else breakpoints.delete(address);
    this.updateWatch(address);
  }

  addTracer(tracer: Tracer): () => void {
    this.cycles.endSlice();
    return this.interpreter.steps.watch(tracer);
  }

  setCoverage(coverage: Coverage | undefined): void {
    this.interpreter.coverage = coverage;
    this.compiler?.discardAll();
  }

  setStackBounds(stacks: readonly AddressRange[]): void {
    const { stackGuard } = this.datapath;
    stackGuard.stacks = [...stacks];
    stackGuard.loaded(this.registers.sp);
    this.compiler?.discardAll();
  }

  private loadRegisters(saved: SavedRegisters): void {
    const { datapath, registers } = this;
    registers.restore(saved);
    datapath.nextPc = registers.pc;
    datapath.stackGuard.loaded(registers.sp);
    this.interpreter.forgetStop();
  }

  private updateWatch(address: number): void {
    const line = this.interpreter.code.find(address);
    if (!line) return;
    line.watched = this.interpreter.isWatched(address);
    if (line.watched) this.compiler?.discardCodeWith(line);
  }
}

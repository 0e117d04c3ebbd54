import { ADDRESS_MASK } from '../bus/region';
import { Emitter } from '../signal/outlet';
import { CodeCache, type Line } from './code-cache';
import { FLG, type TraceStep, UNMASKABLE } from './contract';
import type { Coverage } from './coverage';
import type { Datapath } from './datapath';
import { Role } from './instruction';
import { INDEXED_CYCLES } from './instructions/indexing';
import { executeUnassigned } from './instructions/system';
import {
  type Cause,
  completeEntry,
  enterAccepted,
  enterDebugger,
  enterFixed,
  EntryCycles,
  KEEP_LEVEL,
  Vector,
} from './interrupt-entry';

const NOWHERE = -1;

/**
 * Runs the CPU a step at a time. A step is an instruction, an element of a string instruction, or
 * an interrupt sequence.
 */
export class Interpreter {
  readonly code: CodeCache;
  /** How many users each breakpoint has. */
  readonly breakpoints = new Map<number, number>();
  addressMatches: readonly number[] = [];
  debugFlag = false;
  readonly steps = new Emitter<TraceStep>();
  coverage: Coverage | undefined = undefined;
  /** The breakpoint that the last run stopped at, which the next one passes. */
  private stoppedAt = NOWHERE;

  constructor(private readonly cpu: Datapath) {
    this.code = new CodeCache(cpu.bus, cpu.cycles, (address) => this.isWatched(address));
  }

  run(): void {
    const { cpu, code } = this;
    const { cycles, registers } = cpu;
    cpu.alert = this.needsCare();
    while (cycles.budget > 0) {
      const line = cpu.alert ? undefined : code.at(registers.pc);
      if (line === undefined || line.watched) this.step();
      else this.executePlainly(line);
    }
  }

  isWatched(address: number): boolean {
    return this.breakpoints.has(address) || this.addressMatches.includes(address);
  }

  forgetStop(): void {
    this.stoppedAt = NOWHERE;
  }

  /** False if the next step is simply the instruction at PC, unless that is `watched`. */
  needsCare(): boolean {
    const { registers, sequence, wiring } = this.cpu;
    return (
      wiring.interrupts.pendingLevel > registers.interruptThreshold ||
      (registers.mode & FLG.D) !== 0 ||
      sequence.indexRoles !== Role.None ||
      sequence.repeating ||
      sequence.maskDelayed ||
      sequence.deferred > 0 ||
      sequence.singleStepDue ||
      sequence.pendingEntry !== null ||
      this.debugFlag ||
      this.steps.observed ||
      this.stoppedAt !== NOWHERE
    );
  }

  /** The whole of a step that needs no care. */
  executePlainly(line: Line): void {
    this.execute(line);
    this.finishStep();
  }

  /** Any step, with all that can come before and after an instruction. */
  step(): void {
    const { cpu } = this;
    const { pc } = cpu.registers;
    const passesBreakpoint = this.stoppedAt === pc;
    this.stoppedAt = NOWHERE;
    cpu.nextPc = pc;
    if (this.takeInterrupt()) this.observe(false);
    else if (this.breakpoints.has(pc) && !passesBreakpoint && !cpu.sequence.repeating) {
      this.stoppedAt = pc;
      return cpu.requestStop({ kind: 'breakpoint', address: pc });
    } else {
      this.executeWithCare(this.code.at(pc));
      this.observe(true);
    }
    this.finishStep();
    cpu.alert = this.needsCare();
  }

  /** In order of priority (section 11.6.8). None comes between an INDEX and its instruction. */
  private takeInterrupt(): boolean {
    const { cpu } = this;
    const { registers, sequence } = cpu;
    if (sequence.pendingEntry) {
      completeEntry(cpu, sequence.pendingEntry.handler, sequence.pendingEntry);
      return true;
    }
    if (sequence.indexRoles !== Role.None) return false;

    const { interrupts } = cpu.wiring;
    const threshold = sequence.maskDelayed ? UNMASKABLE - 1 : registers.interruptThreshold;
    if (interrupts.pendingLevel > threshold && sequence.deferred === 0) {
      cpu.cycles.sync();
      enterAccepted(cpu, interrupts.acknowledge());
      return true;
    }
    if (sequence.singleStepDue) {
      sequence.singleStepDue = false;
      if (enterDebugger(cpu, this.cause('the single-step interrupt'))) return true;
      // The cycle lets a debugger stop here whether or not it changes the run.
      cpu.jump(registers.pc, 'transfer');
      cpu.spent = 1;
      return true;
    }
    if (sequence.repeating || !this.addressMatches.includes(registers.pc)) return false;
    enterFixed(cpu, Vector.AddressMatch, this.cause('the address match interrupt'));
    return true;
  }

  private cause(name: string): Cause {
    const returnAddress = this.cpu.registers.pc;
    return { name, returnAddress, level: KEEP_LEVEL, savesTo: 'isp', cycles: EntryCycles.Fixed };
  }

  private executeWithCare(line: Line | undefined): void {
    const { cpu } = this;
    const { registers, sequence } = cpu;
    const modeBefore = registers.mode;
    cpu.indexRoles = sequence.indexRoles;
    cpu.indexOffset = sequence.indexOffset;
    sequence.indexRoles = sequence.indexOffset = 0;
    sequence.maskDelayed = false;

    const { pendingLevel } = cpu.wiring.interrupts;
    cpu.undisturbed =
      !this.steps.observed && !cpu.indexRoles && pendingLevel <= registers.interruptThreshold;

    if (line) this.execute(line);
    else {
      cpu.nextPc = (registers.pc + 1) & ADDRESS_MASK;
      cpu.spent = EntryCycles.Fixed;
      executeUnassigned(cpu);
    }

    if (cpu.indexRoles !== Role.None) cpu.spent += INDEXED_CYCLES;
    cpu.indexRoles = Role.None;
    cpu.undisturbed = true;
    if (cpu.flow !== 'unfinished' || cpu.nextPc !== registers.pc) sequence.repeating = false;
    if (cpu.flow === 'unfinished') return;
    if (sequence.deferred > 0) sequence.deferred--;
    sequence.singleStepDue = (modeBefore & registers.mode & FLG.D) !== 0;
  }

  private execute(line: Line): void {
    const { cpu } = this;
    const counts = cpu.sequence.repeating ? undefined : this.coverage?.countsAt(line.address);
    cpu.nextPc = line.next;
    cpu.spent = line.cycles;
    cpu.flow = 'plain';
    line.execute(cpu, line.instruction);
    if (counts) {
      counts.executed++;
      if ((cpu.flow as string) === 'branch') counts.taken++;
    }
  }

  /** Comes before the step's cycles are counted, while the time is still that of its start. */
  private observe(isInstruction: boolean): void {
    const { cpu } = this;
    const { flow, nextPc } = cpu;
    if (this.steps.observed) {
      const cycles = cpu.spent + cpu.bus.waitCycles;
      cpu.cycles.sync();
      this.steps.emit({ pc: cpu.registers.pc, nextPc, cycles, flow, isInstruction });
    }
    if (this.debugFlag && flow !== 'unfinished' && flow !== 'transfer') {
      cpu.requestStop({ kind: 'step' });
    }
  }

  private finishStep(): void {
    const { cpu } = this;
    cpu.registers.pc = cpu.nextPc;
    cpu.charge();
  }
}

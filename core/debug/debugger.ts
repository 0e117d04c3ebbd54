import type { AddressRange } from '../bus/region';
import { FLG, UNMASKABLE } from '../cpu/contract';
import { IPL_SHIFT } from '../cpu/registers';
import type { StopReason } from '../machine/stop-reason';
import { Breakpoints } from './breakpoints';
import { History } from './history/history';
import { Reversal } from './history/reversal';
import { type DebugSettings, nextChanceToStartNs, type Stopwatch, type Subject } from './subject';
import { Watchpoints } from './watchpoints';

/** A range step that has held an interrupt for this many instructions may be waiting for it. */
const RANGE_HOLD_INSTRUCTIONS = 10_000;
const TIME_REACHED: StopReason = { kind: 'time' };
const CONTINUE: Motion = { kind: 'continue' };

/** A step with a `range` goes on for as long as PC stays inside it. */
export type Motion =
  { readonly kind: 'continue' } | { readonly kind: 'step'; readonly range?: AddressRange };

const watchpointsOf = new WeakMap<Subject['bus'], Watchpoints>();

/** Runs a chip for a debugger: with its breakpoints, by steps, and recorded so as to go back. */
export class Debugger {
  readonly breakpoints: Breakpoints;
  readonly watchpoints: Watchpoints;
  readonly history: History;
  private motion = CONTINUE;
  /** When the instruction that the motion leaves from starts. A breakpoint on it does not count. */
  private leavingNs: number | undefined = undefined;
  private hasHeldInRange = false;
  /** Where a range step was interrupted. It goes on when the handler has returned there. */
  private interrupted: { pc: number; sp: number } | undefined = undefined;
  private lastBreak: { address: number; timeNs: number } | undefined = undefined;

  constructor(
    private readonly subject: Subject,
    private readonly settings: DebugSettings,
    hostMs: Stopwatch,
  ) {
    // A bus never gets its traps back, so each debugger takes over those of the last.
    this.watchpoints = watchpointsOf.get(subject.bus) ?? new Watchpoints(subject);
    watchpointsOf.set(subject.bus, this.watchpoints);
    this.breakpoints = new Breakpoints(subject.cpu);
    this.history = new History(subject.machine, settings, hostMs);
    this.history.applyBudget();
    subject.cpu.debuggerAttached = true;
  }

  /** What is replayed has been seen already, so there is no point in pacing it. */
  get unpacedUntilNs(): number {
    return this.history.replaying ? this.history.endNs : 0;
  }

  /** Ends the last motion, and sets what `runUntil` does from now on. */
  begin(motion: Motion = CONTINUE): void {
    const { machine, cpu, probe } = this.subject;
    if (cpu.deferredInstructions > 0 && !this.history.replaying) probe.deferInterrupts(0);
    const isAtBreak = this.lastBreak?.address === cpu.pc && this.lastBreak.timeNs === machine.nowNs;
    this.motion = motion;
    this.hasHeldInRange = false;
    this.endHandler();
    this.leavingNs = isAtBreak ? machine.nowNs : undefined;
  }

  /** As `Machine.runUntil`, except that an instruction being stepped always finishes. */
  runUntil(limitNs: number, effort: number): StopReason {
    const { machine } = this.subject;
    const lastEffort = machine.effortSpent + effort;
    do {
      const reason =
        this.motion.kind === 'step' && !this.interrupted
          ? this.step(limitNs, this.motion.range)
          : this.runOn(limitNs, lastEffort - machine.effortSpent);
      if (reason) return this.stopped(reason);
    } while (machine.nowNs < limitNs && machine.effortSpent < lastEffort);
    return TIME_REACHED;
  }

  /** Undefined while nothing is being recorded. Pass its result to `stopped`. */
  reverse(kind: Motion['kind']): Reversal | undefined {
    if (this.history.startNs === undefined) return undefined;
    return new Reversal(this.subject, this, kind);
  }

  /** Notes a stop that the user is told of. */
  stopped(reason: StopReason): StopReason {
    if (reason.kind === 'breakpoint') {
      this.lastBreak = { address: reason.address, timeNs: this.subject.machine.nowNs };
    }
    return reason;
  }

  /** Removes every breakpoint and watchpoint. */
  clearPoints(): void {
    this.breakpoints.clearAll();
    this.watchpoints.clearAll();
  }

  close(): void {
    const { machine, cpu } = this.subject;
    this.clearPoints();
    this.history.close();
    this.begin();
    cpu.debuggerAttached = false;
    if (!machine.stopPending) return;
    const pending = machine.runUntil(Infinity);
    if (pending.kind !== 'watchpoint') machine.requestStop(pending);
  }

  /** This and `step` return nothing where the motion is to go on. */
  private runOn(limitNs: number, effort: number): StopReason | undefined {
    const { machine, cpu, probe } = this.subject;
    if (machine.nowNs === this.leavingNs && this.isInterruptDue()) probe.deferInterrupts(1);
    const reason = this.history.runUntil(limitNs, effort);
    if (reason.kind !== 'breakpoint' || cpu.pc !== this.interrupted?.pc) return this.filter(reason);
    if (cpu.readRegister('sp') === this.interrupted.sp) this.endHandler();
    return this.breakpoints.kindAt(cpu.pc) && this.filter(reason);
  }

  private step(limitNs: number, range: AddressRange | undefined): StopReason | undefined {
    const { machine, cpu, cycles } = this.subject;
    if (machine.nowNs >= limitNs) return TIME_REACHED;
    // Only at the start of an instruction is it known whether an interrupt would come first.
    if (cycles.nextStartNs > machine.nowNs) {
      const nextNs = Math.min(limitNs, nextChanceToStartNs(this.subject));
      const reason = this.history.runUntil(nextNs, 1);
      return reason.kind === 'time' ? undefined : reason;
    }
    this.leavingNs ??= machine.nowNs;
    const isDue = !this.settings.stepIntoInterrupts && this.isInterruptDue();
    const from = isDue && this.hasHeldInRange && { pc: cpu.pc, sp: cpu.readRegister('sp') };
    if (isDue && !from) {
      this.subject.probe.deferInterrupts(range ? RANGE_HOLD_INSTRUCTIONS : 1);
      this.hasHeldInRange = range !== undefined;
    }
    cpu.debugFlag = true;
    let reason = this.history.runUntil(Infinity, 1);
    cpu.debugFlag = false;
    while (reason.kind === 'time' && machine.stopPending) {
      reason = this.history.runUntil(Infinity, Infinity);
    }
    const stop = this.filter(reason);
    if (from && stop?.kind === 'step' && this.returnsTo(from.pc)) {
      this.interrupted = from;
      cpu.addBreakpoint(from.pc);
      return undefined;
    }
    const isInRange = range !== undefined && cpu.pc >= range.start && cpu.pc < range.end;
    return stop?.kind === 'time' || (stop?.kind === 'step' && isInRange) ? undefined : stop;
  }

  private filter(reason: StopReason): StopReason | undefined {
    if (reason.kind !== 'breakpoint') return reason;
    const isLeaving = this.subject.machine.nowNs === this.leavingNs;
    return !isLeaving && this.breakpoints.stopsAt(reason.address) ? reason : undefined;
  }

  private returnsTo(pc: number): boolean {
    const { cpu, bus } = this.subject;
    return bus.peek(cpu.readRegister('isp'), 3) === pc || cpu.readRegister('svp') === pc;
  }

  private endHandler(): void {
    if (this.interrupted) this.subject.cpu.removeBreakpoint(this.interrupted.pc);
    this.interrupted = undefined;
  }

  /** Whether holding interrupts would make a difference. Never in the past, where the record decides. */
  private isInterruptDue(): boolean {
    const { cpu } = this.subject;
    const level = cpu.wiring.interrupts.pendingLevel;
    if (level === 0 || cpu.deferredInstructions > 0 || this.history.replaying) return false;
    const flg = cpu.readRegister('flg');
    const isEnabled = (flg & FLG.I) !== 0 && level > (flg & FLG.IPL) >> IPL_SHIFT;
    return isEnabled || level === UNMASKABLE;
  }
}

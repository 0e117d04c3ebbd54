import { Scope } from '../state/scope';
import { type SavedState, StateStore } from '../state/store';
import type { CycleCounter } from '../time/cycle-counter';
import { END_OF_TIME_NS, Scheduler, stalled } from '../time/scheduler';
import { type Input, InputLog } from './input-log';
import type { StopReason } from './stop-reason';

/** Keeps a CPU's budget a small integer. */
const LONGEST_SLICE_CYCLES = 1 << 29;
/** An event or a slice takes the host about as long as this many cycles. */
const EFFORT_PER_EVENT = 100;
/** Time that has not moved in so many slices never will. */
const MOST_IDLE_ROUNDS = 100_000;

const TIME_REACHED: StopReason = { kind: 'time' };

export interface Processor {
  readonly cycles: CycleCounter;
  /** Executes instructions while `cycles.budget` is above 0. */
  run(): void;
}

/** A moment of this run to come back to. The inputs since then stay in the log. */
export interface Checkpoint {
  readonly timeNs: number;
  readonly inputPosition: number;
  readonly state: SavedState;
}

/** Everything needed to carry on in another machine that is wired the same way. */
export interface Snapshot {
  readonly state: SavedState;
  readonly pendingInputs: readonly Input[];
}

interface PendingStop {
  readonly reason: StopReason;
  readonly raisedNs: number;
  /** The CPU whose instruction has to finish first. */
  readonly cycles: CycleCounter | undefined;
}

/**
 * One timeline, with any number of chips on it.
 *
 * At each nanosecond, alarms fire, then inputs apply, then an instruction may start. The machine
 * only ever pauses between the second and the third, so a run does not depend on how it is sliced.
 */
export class Machine {
  readonly scheduler = new Scheduler();
  readonly scope: Scope;
  readonly inputs: InputLog;
  /** All the effort of all runs so far. A measure of the host's work, so no part of the state. */
  effortSpent = 0;
  private readonly store = new StateStore();
  private readonly processors: Processor[] = [];
  private stop: PendingStop | undefined = undefined;
  private limitNs = Infinity;

  constructor() {
    this.scope = new Scope(this.scheduler, this.store);
    this.scope.customState<number>('time', {
      save: () => this.scheduler.nowNs,
      restore: (nowNs) => (this.scheduler.nowNs = nowNs),
    });
    this.scope.afterRestore(() => this.scheduler.retime());
    this.inputs = new InputLog(this.scope);
  }

  get nowNs(): number {
    return this.scheduler.nowNs;
  }

  /** When anything next happens; Infinity if only an input can make it. */
  get nextActivityNs(): number {
    let nextNs = this.stop ? this.nowNs : this.scheduler.nextNs;
    for (const { cycles } of this.processors) nextNs = Math.min(nextNs, cycles.nextStartNs);
    return nextNs;
  }

  /** A stop was requested, and the run ended before its instruction did. The next run reports it. */
  get stopPending(): boolean {
    return this.stop !== undefined;
  }

  addProcessor(processor: Processor): void {
    this.processors.push(processor);
  }

  /** Ends the run once the current instruction or event is over. The first reason counts. */
  requestStop(reason: StopReason): void {
    if (this.stop) return;
    const cycles = this.executingCycles();
    this.stop = { reason, raisedNs: this.nowNs, cycles };
    this.scheduler.endSlice();
  }

  /** For listeners: ends the run as soon as it can, as though its time were up. */
  returnEarly(): void {
    const cycles = this.executingCycles();
    this.limitNs = Math.min(this.limitNs, cycles ? this.nowNs + 1 : this.nowNs);
    this.scheduler.endSlice();
  }

  /** For listeners: ends the run early with the machine whole, and only then throws `error`. */
  fail(error: unknown): void {
    this.inputs.throwAfterRun(error);
    this.returnEarly();
  }

  /** With `reason`, only if that very one is pending. */
  cancelStop(reason?: StopReason): void {
    if (reason === undefined || this.stop?.reason === reason) this.stop = undefined;
  }

  /**
   * Runs to `limitNs` or to a stop. With `effort`, roughly a count of CPU cycles executed, it
   * returns early after that much work, so that the host can bound how long it is away.
   */
  runUntil(limitNs: number, effort: number = Infinity): StopReason {
    if (this.inputs.running) throw new Error('The machine cannot be run from one of its listeners');
    this.limitNs = Math.min(limitNs, END_OF_TIME_NS);
    try {
      return this.inputs.whileRunning(() => this.advance(this.effortSpent + effort));
    } finally {
      for (const { cycles } of this.processors) cycles.closeSlice();
    }
  }

  checkpoint(): Checkpoint {
    return { timeNs: this.nowNs, inputPosition: this.inputs.position, state: this.store.save() };
  }

  /** Needs the input log to have been recording since the checkpoint. */
  rewind(checkpoint: Checkpoint): void {
    this.stop = undefined;
    this.store.restore(checkpoint.state);
    this.inputs.rewind(checkpoint.inputPosition);
  }

  save(): Snapshot {
    return { state: this.store.save(), pendingInputs: this.inputs.pending };
  }

  restore(snapshot: Snapshot): void {
    this.stop = undefined;
    this.store.restore(snapshot.state);
    this.inputs.replacePending(snapshot.pendingInputs);
  }

  /** The CPU that is inside an instruction, if any, with the time brought up to it. */
  private executingCycles(): CycleCounter | undefined {
    const cycles = this.processors.find((processor) => processor.cycles.executing)?.cycles;
    cycles?.sync();
    return cycles;
  }

  private advance(mostEffort: number): StopReason {
    const scheduler = this.scheduler;
    for (let idleRounds = 0, lastNs = scheduler.nowNs; ; lastNs = scheduler.nowNs) {
      this.effortSpent += scheduler.fireDue() * EFFORT_PER_EVENT;
      let horizonNs = Math.min(this.limitNs, scheduler.nextNs);
      if (this.stop) {
        const { reason } = this.stop;
        const stopNs = this.timeOfStop(this.stop);
        if (stopNs <= scheduler.nowNs) {
          this.stop = undefined;
          return reason;
        }
        horizonNs = Math.min(horizonNs, stopNs);
      }
      if (scheduler.nowNs >= this.limitNs) return TIME_REACHED;

      // The CPU that is furthest behind runs, until it has caught up with the next.
      let first: Processor | undefined;
      let firstNs = horizonNs;
      for (const processor of this.processors) {
        const startNs = processor.cycles.nextStartNs;
        if (first) horizonNs = Math.min(horizonNs, startNs < firstNs ? firstNs : startNs + 1);
        if (startNs < firstNs) {
          first = processor;
          firstNs = startNs;
        }
      }
      if (first) {
        this.runSlice(first, firstNs, horizonNs, mostEffort - this.effortSpent);
        if (this.effortSpent >= mostEffort)
          this.limitNs = Math.min(this.limitNs, endOfInstructionNs(first.cycles, this.nowNs));
      } else {
        scheduler.nowNs = horizonNs;
        if (this.effortSpent >= mostEffort) this.limitNs = horizonNs;
      }
      if (scheduler.nowNs > lastNs) idleRounds = 0;
      else if (++idleRounds > MOST_IDLE_ROUNDS) throw stalled(lastNs);
    }
  }

  private runSlice(processor: Processor, startNs: number, endNs: number, effort: number): void {
    const cycles = processor.cycles;
    const firstTick = cycles.tick;
    this.scheduler.nowNs = startNs;
    cycles.openSlice(endNs, Math.max(1, Math.min(effort, LONGEST_SLICE_CYCLES)));
    processor.run();
    cycles.closeSlice();
    this.effortSpent += cycles.tick - firstTick + EFFORT_PER_EVENT;
  }

  private timeOfStop({ cycles, raisedNs }: PendingStop): number {
    return cycles ? endOfInstructionNs(cycles, raisedNs) : raisedNs;
  }
}

/** An instruction that stops its own clock does not end; the next nanosecond stands in. */
function endOfInstructionNs(cycles: CycleCounter, startNs: number): number {
  const boundaryNs = cycles.boundaryNs;
  return boundaryNs === Infinity ? startNs + 1 : boundaryNs;
}

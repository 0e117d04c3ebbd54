import { formatDuration } from '../../core/format';
import type { Diagnostic } from '../../core/machine/diagnostics';
import type { Checkpoint, Machine } from '../../core/machine/machine';
import type { StopReason } from '../../core/machine/stop-reason';
import { Emitter } from '../../core/signal/outlet';
import type { CycleCounter } from '../../core/time/cycle-counter';

/** Rare enough to cost nothing, and close enough to be replayed with a tracer in a moment. */
const EFFORT_BETWEEN_CHECKPOINTS = 5_000_000;

/** Ends a step before it has its answer. */
export class Halt extends Error {
  constructor(
    message: string,
    readonly crash?: Diagnostic,
  ) {
    super(message);
  }
}

/** Lets a scenario's time pass, up to its timeout, and keeps the means to look back. */
export class Timeline {
  readonly breakpointReached = new Emitter<StopReason>();
  /** Where the scenario began. */
  readonly start: Checkpoint;
  /** What a `gnu-sim` program passed to `exit`. */
  exitStatus: number | undefined = undefined;
  private raised: Halt | undefined = undefined;
  private older: Checkpoint;
  private newer: Checkpoint;
  private checkpointEffort = 0;
  private checkpointTicks: number;

  constructor(
    private readonly machine: Machine,
    private readonly cpus: readonly CycleCounter[],
    private readonly timeoutNs: number,
  ) {
    machine.inputs.setRecording(true);
    this.start = this.older = this.newer = machine.checkpoint();
    this.checkpointTicks = this.ticks;
  }

  get nowNs(): number {
    return this.machine.nowNs;
  }

  /** A moment not long ago, with instructions after it if any have run. */
  get recent(): Checkpoint {
    return this.older;
  }

  /** For listeners: has `until` look at its condition now. */
  wake(): void {
    if (this.machine.inputs.running) this.machine.returnEarly();
  }

  /** For listeners: fails the current step. */
  halt(cause: string): void {
    this.raised ??= new Halt(cause);
    this.wake();
  }

  /**
   * Runs until `met`, which is asked at once, at each `wake` and at least every `pollNs`. False
   * means that `withinNs` is over. A crash, an exit and the scenario's timeout throw a `Halt`.
   */
  until(met: () => boolean, withinNs: number = Infinity, pollNs: number = Infinity): boolean {
    const endNs = this.nowNs + withinNs;
    while (!met()) {
      if (this.nowNs >= endNs) return false;
      if (this.exitStatus !== undefined) {
        throw new Halt(`the firmware exited with status ${this.exitStatus}`);
      }
      this.advance(Math.min(endNs, this.nowNs + pollNs));
    }
    return true;
  }

  pass(ns: number): void {
    const endNs = this.nowNs + ns;
    while (this.nowNs < endNs) this.advance(endNs);
  }

  private get ticks(): number {
    return this.cpus.reduce((sum, { tick }) => sum + tick, 0);
  }

  private advance(endNs: number): void {
    if (this.nowNs >= this.timeoutNs) {
      throw new Halt(`the scenario's timeout of ${formatDuration(this.timeoutNs)} ran out`);
    }
    this.checkpointIfDue();
    const stop = this.machine.runUntil(Math.min(endNs, this.timeoutNs), EFFORT_BETWEEN_CHECKPOINTS);
    if (stop.kind === 'caught') throw new Halt(stop.diagnostic.message, stop.diagnostic);
    if (this.raised) throw this.raised;
    if (stop.kind === 'exit') this.exitStatus = stop.status;
    if (stop.kind === 'breakpoint') this.breakpointReached.emit(stop);
  }

  private checkpointIfDue(): void {
    const { effortSpent } = this.machine;
    if (effortSpent - this.checkpointEffort < EFFORT_BETWEEN_CHECKPOINTS) return;
    // While the CPUs sleep, their last instructions stay behind the checkpoints there are.
    if (this.ticks === this.checkpointTicks) return;
    [this.older, this.newer] = [this.newer, this.machine.checkpoint()];
    [this.checkpointEffort, this.checkpointTicks] = [effortSpent, this.ticks];
  }
}

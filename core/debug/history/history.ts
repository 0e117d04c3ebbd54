import type { Checkpoint, Machine } from '../../machine/machine';
import type { StopReason } from '../../machine/stop-reason';
import { Emitter } from '../../signal/outlet';
import type { DebugSettings, Stopwatch } from '../subject';
import { Checkpoints } from './checkpoints';
import { footprint } from './footprint';

/** The host's work between checkpoints: enough to make them cheap, and still replayed unnoticed. */
const CHECKPOINT_EVERY_MS = 30;
/** The share of the budget that inputs may take up before they are counted against it. */
const UNCOUNTED_SHARE = 1 / 16;

/**
 * Records a run as checkpoints and the input log. Any earlier moment is reached by going back to a
 * checkpoint and running forward again with the outputs muted. A position in history is a time.
 */
export class History {
  /** History now begins at this time, or is no longer recorded. */
  readonly startChanged = new Emitter<number | undefined>();
  /** The machine is live again after being in the past, where outside listeners missed changes. */
  readonly becameLive = new Emitter<void>();
  private readonly checkpoints: Checkpoints;
  private readonly unwatch: (() => void)[];
  /** The latest moment reached, while the machine is at an earlier one. */
  private present: Checkpoint | undefined = undefined;
  private workedMs = 0;
  private uncountedBytes = 0;

  constructor(
    private readonly machine: Machine,
    private readonly settings: DebugSettings,
    private readonly hostMs: Stopwatch,
  ) {
    const { inputs } = machine;
    this.checkpoints = new Checkpoints(machine);
    this.unwatch = [
      inputs.diverged.watch(() => this.leaveRecord()),
      inputs.applied.watch((input) => (this.uncountedBytes += footprint(input))),
      inputs.sent.watch(() => inputs.running || this.checkpointIfDue()),
    ];
  }

  get startNs(): number | undefined {
    return this.checkpoints.oldest?.timeNs;
  }

  /** The latest moment ever reached. */
  get endNs(): number {
    return this.present?.timeNs ?? this.machine.nowNs;
  }

  get replaying(): boolean {
    return this.present !== undefined;
  }

  /** An estimate of the memory in use. */
  get bytes(): number {
    return this.checkpoints.bytes;
  }

  /** Forgets everything, and records from this moment. */
  restart(): void {
    this.forget();
    this.applyBudget();
  }

  /** Follows a change of `historyBytes`. */
  applyBudget(): void {
    if (this.settings.historyBytes <= 0) this.stop();
    else if (this.startNs === undefined) this.rehearse(this.checkpoint());
    else this.fit();
  }

  /** Leaves the machine at the latest moment it reached. */
  close(): void {
    this.stop();
    for (const unwatch of this.unwatch) unwatch();
  }

  /** As `Machine.runUntil`, but it may return early where the record ends. */
  runUntil(limitNs: number, effort: number): StopReason {
    if (!this.present) return this.run(limitNs, effort);
    const reason = this.replayUntil(Math.min(limitNs, this.present.timeNs), effort);
    this.arrive();
    return reason;
  }

  /** Makes this moment quick to come back to. */
  checkpoint(): Checkpoint {
    const isFirst = this.startNs === undefined;
    this.machine.inputs.setRecording(true);
    const checkpoint = this.checkpoints.take();
    this.workedMs = 0;
    this.uncountedBytes = 0;
    if (isFirst) this.startChanged.emit(checkpoint.timeNs);
    this.fit();
    return checkpoint;
  }

  checkpointAtOrBefore(timeNs: number): Checkpoint | undefined {
    return this.checkpoints.atOrBefore(timeNs);
  }

  /**
   * Notes the present, so that the machine can be moved about in the past by `rewind` and
   * `replayUntil`, until `arrive`.
   */
  depart(): void {
    this.present ??= this.checkpoint();
  }

  rewind(checkpoint: Checkpoint): void {
    this.muted(() => this.machine.rewind(checkpoint));
    this.workedMs = 0;
  }

  replayUntil(limitNs: number, effort: number): StopReason {
    return this.muted(() => this.run(limitNs, effort));
  }

  /** The machine stays where it is. If that is the present, it is live again. */
  arrive(): void {
    if (!this.present || this.machine.nowNs < this.present.timeNs) return;
    this.present = undefined;
    this.machine.inputs.reachedPresent();
    this.becameLive.emit();
  }

  /**
   * The first restore makes V8 throw away much optimised code. Going back to where the machine
   * already is gets that over with, so that it does not slow the first real step back.
   */
  private rehearse(now: Checkpoint): void {
    if (this.machine.stopPending) return;
    this.rewind(now);
    this.machine.inputs.reachedPresent();
  }

  private run(limitNs: number, effort: number): StopReason {
    const startMs = this.hostMs();
    const reason = this.machine.runUntil(limitNs, effort);
    this.workedMs += this.hostMs() - startMs;
    this.checkpointIfDue();
    return reason;
  }

  private muted<T>(action: () => T): T {
    const { scheduler } = this.machine;
    scheduler.muted = true;
    try {
      return action();
    } finally {
      scheduler.muted = false;
    }
  }

  private leaveRecord(): void {
    this.present = undefined;
    this.checkpoints.dropAfter(this.machine.nowNs);
    this.becameLive.emit();
  }

  private checkpointIfDue(): void {
    const isDue =
      this.workedMs >= CHECKPOINT_EVERY_MS ||
      this.uncountedBytes > this.settings.historyBytes * UNCOUNTED_SHARE;
    if (isDue && this.startNs !== undefined) this.checkpoint();
  }

  private fit(): void {
    const startNs = this.startNs;
    this.checkpoints.fit(this.settings.historyBytes, !this.replaying);
    this.machine.inputs.forgetBefore(this.checkpoints.oldest?.inputPosition ?? 0);
    if (this.startNs !== startNs) this.startChanged.emit(this.startNs);
  }

  private stop(): void {
    if (this.present) this.rewind(this.present);
    this.arrive();
    if (this.startNs !== undefined) this.forget();
  }

  private forget(): void {
    const { inputs } = this.machine;
    this.present = undefined;
    this.checkpoints.dropAfter(-1);
    inputs.setRecording(false);
    inputs.forgetBefore(inputs.position);
    this.startChanged.emit(undefined);
  }
}

import type { Checkpoint } from '../../machine/machine';
import type { StopReason } from '../../machine/stop-reason';
import type { Breakpoints } from '../breakpoints';
import type { Subject } from '../subject';
import type { Hit, Watchpoints } from '../watchpoints';
import type { History } from './history';

/** The work done between chances to be interrupted. */
const TURN_EFFORT = 100_000;
/** About as much as is replayed an instruction at a time. */
const STRETCH_EFFORT = 1_000;
/** A checkpoint this near needs no nearer one. */
const NEAR_NS = 50_000;

/** Yields wherever the host may do something else. */
type Work<Result = void> = Generator<void, Result>;

interface Stretch {
  readonly startNs: number;
  readonly endNs: number;
}

interface Means {
  readonly history: History;
  readonly breakpoints: Breakpoints;
  readonly watchpoints: Watchpoints;
}

/**
 * One move backwards in time. It replays the record from one checkpoint after another, latest
 * first, until it has seen where to stop, and then goes there.
 */
export class Reversal {
  private readonly work: Work<StopReason>;
  /** Nothing from here to where the move began is a reason to stop. */
  private cleared: Checkpoint;
  private latestHit: Hit | undefined = undefined;

  constructor(
    private readonly subject: Subject,
    private readonly means: Means,
    kind: 'step' | 'continue',
  ) {
    this.cleared = means.history.depart();
    this.work = kind === 'step' ? this.stepBack() : this.continueBack();
  }

  /** Does a little more, and returns the reason once it has arrived. */
  advance(): StopReason | undefined {
    const unwatch = this.means.watchpoints.hits.watch((hit) => this.note(hit));
    try {
      const result = this.work.next();
      return result.done ? result.value : undefined;
    } finally {
      unwatch();
    }
  }

  /** Stops as far back as the search has got. */
  interrupt(): void {
    this.means.history.returnTo(this.cleared);
  }

  private *continueBack(): Work<StopReason> {
    const { history, breakpoints, watchpoints } = this.means;
    const canHit = breakpoints.count + watchpoints.count > 0;
    for (;;) {
      const endNs = this.cleared.timeNs;
      const checkpoint = history.checkpointAtOrBefore(endNs - 1);
      if (!checkpoint) return yield* this.arrive({ kind: 'history-start' }, endNs);
      if (canHit) {
        history.rewind(checkpoint);
        yield* this.replay(endNs, (reason) => this.noteBreakpoint(reason));
      }
      const hit = this.latestHit;
      if (hit) return yield* this.arrive(hit.reason, Math.max(hit.timeNs, checkpoint.timeNs));
      this.cleared = checkpoint;
    }
  }

  private *stepBack(): Work<StopReason> {
    let endNs = this.cleared.timeNs;
    for (;;) {
      const checkpoint = this.means.history.checkpointAtOrBefore(endNs - 1);
      if (!checkpoint) return yield* this.arrive({ kind: 'history-start' }, endNs);
      const stretch = yield* this.lastBusyStretch(checkpoint, endNs);
      const startNs = stretch && (yield* this.lastInstructionIn(stretch));
      if (startNs !== undefined) {
        const hit = this.latestHit;
        const reason: StopReason = hit && hit.timeNs >= startNs ? hit.reason : { kind: 'step' };
        return yield* this.arrive(reason, startNs);
      }
      endNs = stretch?.startNs ?? checkpoint.timeNs;
    }
  }

  /** Narrows the search at full speed to the last short stretch in which the CPU may have run. */
  private *lastBusyStretch(checkpoint: Checkpoint, endNs: number): Work<Stretch | undefined> {
    const { machine, cycles } = this.subject;
    if (endNs - checkpoint.timeNs <= NEAR_NS) return { startNs: checkpoint.timeNs, endNs };
    this.means.history.rewind(checkpoint);
    let busy: Stretch | undefined;
    while (machine.nowNs < endNs) {
      const startNs = machine.nowNs;
      const firstTick = cycles.tick;
      this.means.history.replayUntil(endNs, STRETCH_EFFORT);
      if (cycles.tick !== firstTick) busy = { startNs, endNs: machine.nowNs };
      yield;
    }
    return busy;
  }

  /** When the last instruction, or entry to an interrupt, started. */
  private *lastInstructionIn({ startNs, endNs }: Stretch): Work<number | undefined> {
    const { machine, cycles } = this.subject;
    const { history } = this.means;
    yield* this.seek(startNs);
    // The steps that follow this one start their search from here.
    if (history.checkpointAtOrBefore(startNs)?.timeNs !== startNs) history.checkpoint();
    let lastNs: number | undefined;
    while (machine.nowNs < endNs) {
      const nextStartNs = cycles.nextStartNs;
      if (nextStartNs === machine.nowNs) {
        lastNs = nextStartNs;
        history.replayUntil(endNs, 1);
      } else history.replayUntil(Math.min(endNs, nextStartNs, machine.scheduler.nextNs), 1);
      yield;
    }
    return lastNs;
  }

  private *arrive(reason: StopReason, timeNs: number): Work<StopReason> {
    yield* this.seek(timeNs);
    this.subject.machine.cancelStop();
    this.means.history.arrive();
    return reason;
  }

  private *seek(timeNs: number): Work {
    const { history } = this.means;
    history.rewind(history.checkpointAtOrBefore(timeNs) ?? this.cleared);
    yield* this.replay(timeNs);
  }

  /** Runs at least once, because inputs may follow a checkpoint in the same nanosecond. */
  private *replay(endNs: number, onStop?: (reason: StopReason) => void): Work {
    for (;;) {
      const reason = this.means.history.replayUntil(endNs, TURN_EFFORT);
      onStop?.(reason);
      if (this.subject.machine.nowNs >= endNs) return;
      yield;
    }
  }

  private noteBreakpoint(reason: StopReason): void {
    if (reason.kind === 'breakpoint' && this.means.breakpoints.stopsAt(reason.address)) {
      this.note({ reason, timeNs: this.subject.machine.nowNs });
    }
  }

  private note(hit: Hit): void {
    if (!this.latestHit || hit.timeNs > this.latestHit.timeNs) this.latestHit = hit;
  }
}

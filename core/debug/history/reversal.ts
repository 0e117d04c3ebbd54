import type { StopReason } from '../../machine/stop-reason';
import type { Breakpoints } from '../breakpoints';
import { nextChanceToStartNs, type Subject } from '../subject';
import type { Hit, Watchpoints } from '../watchpoints';
import type { History } from './history';

/** The work done between chances to be interrupted. */
const TURN_EFFORT = 100_000;
/** How much is replayed an instruction at a time, to begin with. */
const CLOSE_LOOK_CYCLES = 600;

/** Yields wherever the host may do something else. */
type Work<Result = void> = Generator<void, Result>;

interface Moment {
  readonly timeNs: number;
  /** Of the CPU's clock. */
  readonly tick: number;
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
  private clearedNs: number;
  /** All of one moment, in the order that they happened. */
  private latestHits: Hit[] = [];

  constructor(
    private readonly subject: Subject,
    private readonly means: Means,
    kind: 'step' | 'continue',
  ) {
    means.history.depart();
    this.clearedNs = subject.machine.nowNs;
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

  /** What else happened in the instruction that gave the reason for stopping. */
  coincidingWith(reason: StopReason): StopReason[] {
    const [first, ...others] = this.latestHits.map((hit) => hit.reason);
    return first === reason ? others : [];
  }

  /** Stops as far back as the search has got. */
  interrupt(): void {
    const retreat = this.arrive({ kind: 'requested' }, this.clearedNs);
    while (!retreat.next().done);
  }

  private *continueBack(): Work<StopReason> {
    const { history, breakpoints, watchpoints } = this.means;
    const canHit = breakpoints.count + watchpoints.count > 0;
    for (;;) {
      const endNs = this.clearedNs;
      const checkpoint = history.checkpointAtOrBefore(endNs - 1);
      if (!checkpoint) return yield* this.arrive({ kind: 'history-start' }, endNs);
      if (canHit) {
        history.rewind(checkpoint);
        yield* this.replay(endNs, (reason) => this.noteBreakpoint(reason));
      }
      const hit = this.latestHits.at(0);
      if (hit) return yield* this.arrive(hit.reason, Math.max(hit.timeNs, checkpoint.timeNs));
      this.clearedNs = checkpoint.timeNs;
    }
  }

  private *stepBack(): Work<StopReason> {
    const { machine, cycles } = this.subject;
    let end: Moment = { timeNs: machine.nowNs, tick: cycles.tick };
    for (let reach = CLOSE_LOOK_CYCLES; ; reach *= 2) {
      const checkpoint = this.means.history.checkpointAtOrBefore(end.timeNs - 1);
      if (!checkpoint) return yield* this.arrive({ kind: 'history-start' }, end.timeNs);
      this.means.history.rewind(checkpoint);
      yield* this.approach(end, reach);
      const start: Moment = { timeNs: machine.nowNs, tick: cycles.tick };
      const foundNs = yield* this.lastInstructionBefore(end.timeNs);
      if (foundNs !== undefined) {
        const hit = this.latestHits.at(0);
        const reason: StopReason = hit && hit.timeNs >= foundNs ? hit.reason : { kind: 'step' };
        return yield* this.arrive(reason, foundNs);
      }
      end = start;
    }
  }

  /** Replays at full speed to about `reach` CPU cycles before `end`, and leaves a checkpoint. */
  private *approach(end: Moment, reach: number): Work {
    const { machine, cycles } = this.subject;
    const { history } = this.means;
    // The steps that follow this one find the checkpoint that it left near enough.
    if (end.tick - cycles.tick <= 2 * reach) return;
    for (let left: number; (left = end.tick - reach - cycles.tick) > 0; yield) {
      const fromNs = machine.nowNs;
      history.replayUntil(end.timeNs, Math.min(left, TURN_EFFORT));
      // Cycles in which the CPU was held take no effort, so that can go too far.
      if (machine.nowNs >= end.timeNs || cycles.tick >= end.tick) {
        yield* this.seek(fromNs);
        break;
      }
    }
    history.checkpoint();
  }

  /** Replays up to `endNs`, and says when the last instruction or entry to an interrupt started. */
  private *lastInstructionBefore(endNs: number): Work<number | undefined> {
    const { machine, cpu, cycles } = this.subject;
    let lastNs: number | undefined;
    // Inputs may follow a checkpoint in the same nanosecond.
    this.means.history.replayUntil(machine.nowNs, 1);
    for (; machine.nowNs < endNs; yield) {
      const isStart = cycles.nextStartNs === machine.nowNs;
      if (isStart && !cpu.midInstruction) lastNs = machine.nowNs;
      const limitNs = isStart ? endNs : Math.min(endNs, nextChanceToStartNs(this.subject));
      this.means.history.replayUntil(limitNs, 1);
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
    const checkpoint = history.checkpointAtOrBefore(timeNs);
    if (checkpoint) history.rewind(checkpoint);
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
    const latestNs = this.latestHits.at(0)?.timeNs ?? -Infinity;
    if (hit.timeNs > latestNs) this.latestHits = [hit];
    else if (hit.timeNs === latestNs) this.latestHits.push(hit);
  }
}

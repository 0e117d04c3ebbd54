import type { Tracer } from '../../core/cpu/contract';
import { Debugger } from '../../core/debug/debugger';
import type { History } from '../../core/debug/history/history';
import { UserError } from '../../core/user-error';
import type { Chip } from '../../peripherals/chip';
import type { Session } from '../session/session';

/** The work, about as many CPU cycles, between the moments that a look back may start from. */
const STRIDE_EFFORT = 20_000;

interface Stretch {
  readonly startNs: number;
  readonly endNs: number;
}

/** The record that an attached debugger keeps. */
export function historyOf({ runner }: Session): History | undefined {
  return runner.engine instanceof Debugger ? runner.engine.history : undefined;
}

/** Runs the recorded past again to see what happened, which costs nothing until someone asks. */
export class Replay {
  private constructor(
    private readonly chip: Chip,
    private readonly history: History,
    /** From where history begins to where the chip stood. */
    readonly past: Stretch,
  ) {}

  /** Leaves the chip where it stood. Without a history, `look` is not called. */
  static visit<T>(session: Session, look: (replay: Replay) => T): T | undefined {
    const { chip } = session;
    const history = historyOf(session);
    if (history?.startNs === undefined) return undefined;
    // Going back and forth would lose that stop.
    if (chip.machine.stopPending) throw new UserError('A stop is about to be reported; step first');
    const endNs = chip.machine.nowNs;
    history.depart();
    const replay = new Replay(chip, history, { startNs: history.startNs, endNs });
    try {
      return look(replay);
    } finally {
      replay.seek(endNs);
      chip.machine.cancelStop();
      history.arrive();
    }
  }

  /** The past in pieces, latest first. They begin short and grow. */
  *backwards(): Generator<Stretch> {
    const { history } = this;
    let { endNs } = this.past;
    for (let checkpoint; (checkpoint = history.checkpointAtOrBefore(endNs - 1));) {
      const starts: number[] = [];
      history.rewind(checkpoint);
      for (; this.nowNs < endNs; history.replayUntil(endNs, STRIDE_EFFORT)) starts.push(this.nowNs);
      for (let strides = 1; starts.length > 0; strides *= 4) {
        const [startNs] = starts.splice(-strides);
        yield { startNs, endNs };
        endNs = startNs;
      }
    }
  }

  /** Shows `tracer` the steps that start in a stretch. False if `effort` ran out before its end. */
  trace({ startNs, endNs }: Stretch, tracer: Tracer, effort: number = Infinity): boolean {
    this.seek(startNs);
    const removeTracer = this.chip.cpu.addTracer(tracer);
    try {
      return this.runTo(endNs, effort);
    } finally {
      removeTracer();
    }
  }

  /**
   * Takes the checkpoints after `fromNs` again, for state that was not being kept the first time.
   * If `effort` runs out, the later ones stay as they were.
   */
  recordAgain(fromNs: number, effort: number): void {
    const { history, chip } = this;
    if (fromNs < this.past.startNs) return;
    const times: number[] = [];
    let checkpoint = history.checkpointAtOrBefore(history.endNs);
    while (checkpoint && checkpoint.timeNs > fromNs) {
      times.unshift(checkpoint.timeNs);
      checkpoint = history.checkpointAtOrBefore(checkpoint.timeNs - 1);
    }
    const lastEffort = chip.machine.effortSpent + effort;
    this.seek(fromNs);
    for (const timeNs of times) {
      if (!this.runTo(timeNs, lastEffort - chip.machine.effortSpent)) return;
      history.checkpoint();
    }
  }

  private get nowNs(): number {
    return this.chip.machine.nowNs;
  }

  private seek(timeNs: number): void {
    const checkpoint = this.history.checkpointAtOrBefore(timeNs);
    if (checkpoint) this.history.rewind(checkpoint);
    this.runTo(timeNs, Infinity);
  }

  /** Runs at least once, because inputs may follow a checkpoint in the same nanosecond. */
  private runTo(endNs: number, effort: number): boolean {
    const { machine } = this.chip;
    const lastEffort = machine.effortSpent + effort;
    do this.history.replayUntil(endNs, STRIDE_EFFORT);
    while (this.nowNs < endNs && machine.effortSpent < lastEffort);
    return this.nowNs >= endNs;
  }
}

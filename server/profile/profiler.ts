import type { TraceStep } from '../../core/cpu/contract';
import { Hold } from '../../core/time/cycle-counter';
import type { Session } from '../session/session';
import { CallFollower } from './call-follower';
import type { CallNode, CallTree } from './call-tree';

/** Why the CPU executes nothing. `stalled` is DMA, a flash operation or the external bus. */
type Pause = 'asleep' | 'stalled' | 'reset';

/** Each cycle of the CPU's clock is in one node of `tree`, or in `pausedCycles`. */
export interface Profile {
  readonly tree: CallTree;
  readonly pausedCycles: Readonly<Record<Pause, number>>;
  /** With the time in stop mode, which has no cycles. */
  readonly asleepNs: number;
  readonly durationNs: number;
}

/** Accounts for every cycle of one firmware's run. */
export class Profiler {
  private readonly calls: CallFollower;
  private readonly pausedCycles = { asleep: 0, stalled: 0, reset: 0 };
  private asleepNs = 0;
  private durationNs = 0;

  /** All before this tick of the CPU's clock is accounted for. */
  private tick = 0;
  private timeNs = 0;
  /** What a gap before the next step would be. */
  private pause: Pause = 'reset';
  private sleepStartNs = 0;
  private last: { node: CallNode; step: TraceStep } | undefined = undefined;
  /** The machine has been in its past, and may not have come back to where it was. */
  private travelled = false;

  constructor(private readonly session: Pick<Session, 'chip' | 'symbols'>) {
    this.calls = new CallFollower(session.chip, session.symbols);
    this.resumeHere();
  }

  /** For each step but those of replayed history. */
  step(step: TraceStep): void {
    const { cycles } = this.session.chip;
    this.accountUpTo(cycles.tick);
    this.tick += step.cycles;
    if (step.flow === 'transfer') {
      this.pausedCycles.stalled += step.cycles;
      this.last = undefined;
    } else {
      const node = this.calls.follow(step);
      node.selfCycles += step.cycles;
      this.last = { node, step };
    }
    this.notePause();
  }

  reset(): void {
    this.accountUpTo(this.session.chip.cycles.clock.ticks);
    this.calls.loseTrack();
    this.last = undefined;
    this.pause = 'reset';
  }

  timeMoved(): void {
    this.travelled = true;
  }

  /** Goes on from the machine's present, whatever lies between that and the last step. */
  resumeHere(): void {
    const { cycles, machine } = this.session.chip;
    this.tick = cycles.clock.ticks;
    this.timeNs = machine.nowNs;
    this.last = undefined;
    this.travelled = false;
    this.calls.loseTrack();
    this.notePause();
    if (machine.nowNs === 0) this.pause = 'reset';
  }

  finish(): Profile {
    this.accountUpTo(this.session.chip.cycles.clock.ticks);
    const { pausedCycles, asleepNs, durationNs } = this;
    return { tree: this.calls.tree, pausedCycles, asleepNs, durationNs };
  }

  private accountUpTo(tick: number): void {
    const { nowNs } = this.session.chip.machine;
    if (this.travelled && nowNs <= this.timeNs) this.resumeHere();
    this.travelled = false;
    const gap = tick - this.tick;
    // A reset or the end of the run cuts the last step short.
    if (gap < 0 && this.last) this.last.node.selfCycles += gap;
    else this.pausedCycles[gap < 0 ? 'stalled' : this.pause] += gap;
    if (this.pause === 'asleep') this.asleepNs += Math.max(0, nowNs - this.sleepStartNs);
    this.durationNs += nowNs - this.timeNs;
    this.tick = tick;
    this.timeNs = nowNs;
  }

  private notePause(): void {
    const { cycles, machine } = this.session.chip;
    if (cycles.isHeld(Hold.Wait) || cycles.isHeld(Hold.Stop)) {
      this.pause = 'asleep';
      const endNs = cycles.clock.timeOfTick(this.tick);
      this.sleepStartNs = endNs === Infinity ? machine.nowNs : Math.max(endNs, machine.nowNs);
    } else this.pause = cycles.isHeld(Hold.Reset) ? 'reset' : 'stalled';
  }
}

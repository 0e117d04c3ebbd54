import type { StopReason } from '../../core/machine/stop-reason';
import { END_OF_TIME_NS } from '../../core/time/scheduler';
import { UserError } from '../../core/user-error';
import { type ArmedCondition, resultOf, type RunResult } from '../session/conditions';
import type { Session } from '../session/session';
import { LIMITS } from './limits';

interface RunRequest {
  readonly ns?: number;
  /** Called when the run's turn comes. */
  readonly arm?: () => ArmedCondition;
}

/** The client that a run belongs to. */
export interface RunOwner {
  setLockStep(lockStep: boolean): void;
}

interface Run extends RunRequest {
  readonly owner: RunOwner;
  readonly resolve: (result: RunResult) => void;
  readonly reject: (error: unknown) => void;
  condition?: ArmedCondition;
}

/** Runs that end in a pause. They take turns, in the order in which clients asked for them. */
export class Runs {
  private waiting: Run[] = [];
  private current: Run | undefined = undefined;

  constructor(private readonly session: Session) {
    session.runner.stopped.watch((stop) => this.end(stop));
    // An end time means nothing once time has jumped.
    session.timeMoved.watch(() => this.current && session.runner.pause());
  }

  run(owner: RunOwner, request: RunRequest): Promise<RunResult> {
    if (this.waiting.length >= LIMITS.waitingRequests) {
      throw new UserError(`${LIMITS.waitingRequests} runs are already waiting for their turn`);
    }
    return new Promise((resolve, reject) => {
      this.waiting.push({ ...request, owner, resolve, reject });
      this.startNext();
    });
  }

  /** Nobody is left to end its run, so the chip pauses now. */
  abandon(leaver: RunOwner): void {
    this.waiting = this.waiting.filter(({ owner }) => owner !== leaver);
    if (this.current?.owner === leaver) this.session.runner.pause();
  }

  private startNext(): void {
    const { runner, chip } = this.session;
    while (!this.current && this.waiting.length > 0) {
      const run = this.waiting.shift() as Run;
      try {
        const endNs = chip.machine.nowNs + (run.ns ?? Infinity);
        if (run.ns !== undefined && endNs > END_OF_TIME_NS) {
          throw new UserError('ns: that would pass the limit of 104 days of emulated time');
        }
        run.condition = run.arm?.();
        this.current = run;
        run.owner.setLockStep(true);
        runner.resume(run.condition?.met() ? chip.machine.nowNs : endNs);
      } catch (error) {
        run.reject(error);
      }
    }
  }

  private end(stop: StopReason): void {
    const run = this.current;
    if (!run) return;
    run.resolve(resultOf(this.session, stop, run.condition));
    run.condition?.disarm();
    this.current = undefined;
    // The next run begins only once every listener has heard of this one's end.
    queueMicrotask(() => {
      if (this.current?.owner !== run.owner) run.owner.setLockStep(false);
      this.startNext();
    });
  }
}

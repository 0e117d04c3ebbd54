import type { Debugger, Motion } from '../../../core/debug/debugger';
import type { Reversal } from '../../../core/debug/history/reversal';
import type { StopReason } from '../../../core/machine/stop-reason';
import { Hold } from '../../../core/time/cycle-counter';
import type { Session } from '../../session/session';
import type { Stop, TargetExecution } from '../target';
import { INTERRUPTED, toStop } from './stops';
import { UnreportedHits } from './unreported-hits';

/** How long the host searches history before it looks at its sockets. */
const TURN_MS = 4;
/** This many moves, each begun this soon after the last one's stop, are one command of GDB's. */
const BURST = { moves: 16, gapMs: 100 };

const NO_HISTORY: Stop = { kind: 'history-start', note: 'Reverse execution is turned off.' };
const HAS_EXITED: Stop = {
  ...INTERRUPTED,
  note: 'The program has exited; "load" starts it again.',
};

type Direction = 'running' | 'reversing';

/**
 * Moves the chip for GDB, through the runner that other clients use too. Whatever ends a run while
 * GDB waits, GDB gets one stop for it.
 */
export class Execution implements TargetExecution {
  private state: 'stopped' | Direction = 'stopped';
  private search: { reversal: Reversal; nextTurn?: NodeJS.Immediate } | undefined = undefined;
  private isStepping = false;
  /** Of the watchpoints, in the forward move in progress. */
  private hits: StopReason[] = [];
  /** They are due only to a move that goes on the same way from the same place. */
  private unreported: { hits: UnreportedHits; place: string } | undefined = undefined;
  private burst = { moves: 0, lastStopMs: 0, isInterrupted: false };
  private readonly unwatch: (() => void)[];

  constructor(
    private readonly session: Session,
    private readonly debug: Debugger,
    private readonly report: (stop: Stop) => void,
  ) {
    const { runner } = session;
    runner.pause();
    runner.engine = debug;
    this.unwatch = [
      runner.stopped.watch((reason) => this.runEnded(reason)),
      debug.watchpoints.hits.watch(({ reason }) => {
        if (this.state === 'running') this.hits.push(reason);
      }),
      runner.resumed.watch(() => this.endSearch('retreat')),
      // The record that the search was reading is gone.
      session.chip.machine.inputs.diverged.watch(() => this.endSearch('stay')),
      session.replaced.watch(() => this.endSearch('stay')),
    ];
  }

  resume(motion: Motion): void {
    if (!this.mayMove('running')) return;
    if (this.session.chip.cycles.isHeld(Hold.Exit)) return this.stop(HAS_EXITED);
    this.state = 'running';
    this.hits = [];
    this.isStepping = motion.kind === 'step';
    this.debug.begin(motion);
    this.session.runner.resume();
  }

  reverse(kind: Motion['kind']): void {
    if (!this.mayMove('reversing')) return;
    const reversal = this.debug.reverse(kind);
    if (!reversal) return this.stop(NO_HISTORY);
    this.state = 'reversing';
    this.search = { reversal };
    this.searchOn();
  }

  interrupt(): boolean {
    if (this.state === 'stopped') return false;
    this.endSearch('retreat');
    this.session.runner.pause();
    return true;
  }

  /**
   * A Ctrl-C that crosses a stop reply is dropped. But `next` over a loop is thousands of moves that
   * each end at once, so that every Ctrl-C would be: there it stops the following move.
   */
  interruptFromKeyboard(): void {
    if (!this.interrupt()) this.burst.isInterrupted = this.burst.moves >= BURST.moves;
  }

  /** GDB takes a stopped target to stand still, so a run that another client began ends here. */
  reclaim(): void {
    if (this.state === 'stopped') this.session.runner.pause();
  }

  /** A `continue` goes on without GDB; any other move ends. */
  close(): void {
    const { runner, chip } = this.session;
    for (const unwatch of this.unwatch) unwatch();
    clearImmediate(this.search?.nextTurn);
    if (this.isStepping) runner.pause();
    runner.engine = chip.machine;
  }

  /** False where the move needs no answer, or has had it. */
  private mayMove(direction: Direction): boolean {
    if (this.state !== 'stopped') return false;
    const hit = this.unreported?.place === this.place(direction) && this.unreported.hits.take();
    if (hit) {
      this.stop(this.toStop(hit));
      return false;
    }
    this.unreported = undefined;
    const burst = this.burst;
    const goesOn = performance.now() - burst.lastStopMs < BURST.gapMs;
    const isInterrupted = goesOn && burst.isInterrupted;
    burst.moves = goesOn && !isInterrupted ? burst.moves + 1 : 0;
    burst.isInterrupted = false;
    if (isInterrupted) this.stop(INTERRUPTED);
    else this.debug.history.applyBudget();
    return !isInterrupted;
  }

  private runEnded(reason: StopReason): void {
    this.isStepping = false;
    this.debug.begin();
    if (this.debug.history.replaying) this.session.timeMoved.emit();
    if (this.state !== 'running') return;
    // GDB forgets what it has inserted in a process that ends, and never removes it.
    if (reason.kind === 'exit') this.debug.clearPoints();
    // After a pause, the machine may still have the first hit to report.
    if (!this.session.chip.machine.stopPending) this.keepHits('running', reason, this.hits);
    this.stop(this.toStop(reason));
  }

  private keepHits(direction: Direction, reported: StopReason, hits: StopReason[]): void {
    this.unreported = {
      hits: new UnreportedHits(this.debug.watchpoints, reported, hits),
      place: this.place(direction),
    };
  }

  private place(direction: Direction): string {
    const { machine, cpu } = this.session.chip;
    return `${direction} ${machine.nowNs} ${cpu.pc}`;
  }

  private toStop(reason: StopReason): Stop {
    return toStop(reason, this.debug, this.session.symbols);
  }

  private searchOn(): void {
    const search = this.search;
    if (!search) return;
    const endMs = performance.now() + TURN_MS;
    do {
      const reason = this.advance(search.reversal);
      if (!reason) continue;
      this.keepHits('reversing', reason, search.reversal.coincidingWith(reason));
      return this.arrived(this.toStop(this.debug.stopped(reason)));
    } while (performance.now() < endMs);
    search.nextTurn = setImmediate(() => this.searchOn());
  }

  private advance(reversal: Reversal): StopReason | undefined {
    try {
      return reversal.advance();
    } catch (error) {
      this.session.log.error({ err: error }, 'Running backwards failed; please report this');
      return { kind: 'requested' };
    }
  }

  private endSearch(how: 'retreat' | 'stay'): void {
    if (!this.search) return;
    clearImmediate(this.search.nextTurn);
    if (how === 'retreat') this.search.reversal.interrupt();
    this.arrived(INTERRUPTED);
  }

  private arrived(stop: Stop): void {
    this.search = undefined;
    this.debug.begin();
    this.session.timeMoved.emit();
    this.stop(stop);
  }

  private stop(stop: Stop): void {
    this.state = 'stopped';
    this.burst.lastStopMs = performance.now();
    if (stop === INTERRUPTED) this.burst.moves = 0;
    this.report(stop);
  }
}

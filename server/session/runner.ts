import type { Machine } from '../../core/machine/machine';
import type { StopReason } from '../../core/machine/stop-reason';
import { Emitter } from '../../core/signal/outlet';
import { END_OF_TIME_NS } from '../../core/time/scheduler';
import { NS_PER_MS } from '../../core/time/units';
import type { Log } from '../log';

export type Speed = 'realtime' | 'max';

/** What advances the machine. A debugger puts its own in front, to record and to filter stops. */
interface Engine {
  runUntil(limitNs: number, effort: number): StopReason;
  /** Time up to here has been seen before, so it is run flat out at any speed. */
  readonly unpacedUntilNs?: number;
}

/** Cold code is a hundred times slower than hot, so the work given to one call follows the pace. */
const LEAST_EFFORT = 2_000;
const MOST_EFFORT = 128_000;
const SLOW_CALL_MS = 1;
/** How long the host runs the machine before it looks at its sockets. */
const TURN_MS = 2;
/** At real-time speed the machine runs this far ahead, and the host sleeps in between. */
const NAP_MS = 8;
/** A machine that falls further behind real time than this does not race to make it up. */
const LONGEST_LAG_MS = 100;
/** Flat out and with no end given, idle time is skipped no further than this past any event. */
const LONGEST_IDLE_SKIP_NS = 1e9;

/** Runs the machine in short turns on the event loop, paced or flat out, for every client alike. */
export class Runner {
  engine: Engine;
  readonly resumed = new Emitter<void>();
  /** Every end of a run, whoever began or ended it. `time` means that its end time was reached. */
  readonly stopped = new Emitter<StopReason>();
  /** After each turn, and before `stopped`: the moment to send on what the machine put out. */
  readonly turnEnded = new Emitter<void>();
  /** Nothing more can happen until an input arrives. */
  readonly idled = new Emitter<void>();

  private isRunning = false;
  private untilNs = Infinity;
  private holds = 0;
  private anchor = { hostMs: 0, machineNs: 0 };
  private cancelTurn: (() => void) | undefined = undefined;
  private inTurn = false;
  private effort = LEAST_EFFORT;

  constructor(
    private readonly machine: Machine,
    private currentSpeed: Speed,
    private readonly log: Log,
  ) {
    this.engine = machine;
    machine.inputs.sent.watch(() => this.wake());
  }

  get running(): boolean {
    return this.isRunning;
  }

  get speed(): Speed {
    return this.currentSpeed;
  }

  set speed(speed: Speed) {
    this.currentSpeed = speed;
    this.dropAnchor();
    this.wake();
  }

  /** Runs until a stop or `untilNs`. If it is running already, only a given end time changes. */
  resume(untilNs?: number): void {
    this.untilNs = untilNs ?? (this.isRunning ? this.untilNs : Infinity);
    if (!this.isRunning) {
      this.isRunning = true;
      this.dropAnchor();
      this.resumed.emit();
    }
    this.wake();
  }

  /** Does nothing if it is not running. From one of the machine's listeners, it ends the run soon. */
  pause(): void {
    if (this.inTurn) return this.machine.requestStop({ kind: 'requested' });
    if (this.isRunning) this.finish({ kind: 'requested' });
  }

  /**
   * Keeps emulated time still until the returned function is called, without ending the run: for
   * an output that is backed up, or a device that waits for its answer.
   */
  hold(): () => void {
    this.holds++;
    if (this.inTurn) this.machine.returnEarly();
    let released = false;
    return () => {
      if (released) return;
      released = true;
      this.holds--;
      this.dropAnchor();
      this.wake();
    };
  }

  /** Has a turn taken soon: after something changed that may give an idle machine work. */
  wake(): void {
    if (!this.isRunning || this.inTurn) return;
    this.cancelTurn?.();
    const immediate = setImmediate(() => this.takeTurn());
    this.cancelTurn = () => clearImmediate(immediate);
  }

  private takeTurn(): void {
    this.cancelTurn = undefined;
    if (this.holds > 0) return;
    const startMs = performance.now();
    const pacedNs = this.pacedLimitNs(startMs);
    const stop = this.runBriefly(Math.min(this.untilNs, pacedNs), startMs + TURN_MS);
    if (stop) return this.finish(stop);
    this.turnEnded.emit();
    if (!this.isRunning || this.cancelTurn) return;
    if (this.machine.nextActivityNs === Infinity) this.idled.emit();
    if (!this.isRunning || this.cancelTurn || this.waitsForInput()) return;
    if (this.machine.nowNs < pacedNs) return this.wake();
    const timer = setTimeout(() => this.takeTurn(), NAP_MS);
    this.cancelTurn = () => clearTimeout(timer);
  }

  /** Returns the reason if the run is over. */
  private runBriefly(limitNs: number, endMs: number): StopReason | undefined {
    const machine = this.machine;
    let hostMs = performance.now();
    this.inTurn = true;
    try {
      do {
        const horizonNs =
          limitNs === Infinity ? machine.nextActivityNs + LONGEST_IDLE_SKIP_NS : limitNs;
        const stop = this.engine.runUntil(
          horizonNs === Infinity ? machine.nowNs : horizonNs,
          this.effort,
        );
        const tookMs = performance.now() - hostMs;
        hostMs += tookMs;
        this.effort =
          tookMs > SLOW_CALL_MS
            ? Math.max(LEAST_EFFORT, this.effort >> 2)
            : Math.min(MOST_EFFORT, this.effort * 2);
        if (stop.kind !== 'time' || machine.nowNs >= this.untilNs) return stop;
        if (machine.nowNs >= END_OF_TIME_NS) {
          this.log.error('Emulated time has reached its limit of 104 days; restart to go on');
          return stop;
        }
      } while (
        machine.nowNs < limitNs &&
        this.holds === 0 &&
        !this.waitsForInput() &&
        hostMs < endMs
      );
      return undefined;
    } catch (error) {
      this.log.error({ err: error }, 'The emulator failed and has halted; please report this');
      return { kind: 'requested' };
    } finally {
      this.inTurn = false;
    }
  }

  private waitsForInput(): boolean {
    return (
      this.currentSpeed === 'max' &&
      this.untilNs === Infinity &&
      this.machine.nextActivityNs === Infinity
    );
  }

  private pacedLimitNs(hostMs: number): number {
    if (this.currentSpeed === 'max') return Infinity;
    const machineMs = (this.machine.nowNs - this.anchor.machineNs) / NS_PER_MS;
    const lagMs = hostMs - this.anchor.hostMs - machineMs;
    // Being far ahead means that time jumped, as it does when a snapshot is loaded.
    if (Math.abs(lagMs) > LONGEST_LAG_MS) this.dropAnchor();
    const aheadMs = Math.max(0, hostMs - this.anchor.hostMs) + NAP_MS;
    const dueNs = this.anchor.machineNs + Math.round(aheadMs * NS_PER_MS);
    return Math.max(dueNs, this.engine.unpacedUntilNs ?? 0);
  }

  private dropAnchor(): void {
    this.anchor = { hostMs: performance.now(), machineNs: this.machine.nowNs };
  }

  private finish(reason: StopReason): void {
    this.cancelTurn?.();
    this.cancelTurn = undefined;
    this.isRunning = false;
    this.turnEnded.emit();
    this.stopped.emit(reason);
  }
}

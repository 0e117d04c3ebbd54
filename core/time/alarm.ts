import type { Scope } from '../state/scope';
import type { Clock } from './clock';
import { UNSET } from './exact-math';
import type { Scheduler } from './scheduler';

/** Within one nanosecond: edges of waveforms, then the chip's own events, then outside inputs. */
const PHASE_RANK = { edge: 0, event: 1 << 20, input: 2 << 20 };

type SavedAlarm = null | { dueNs: number } | { clock: string; tick: number };

/**
 * One pending event. Setting it again replaces the earlier setting. An alarm set for a tick
 * follows its clock through every change of frequency, and waits while that clock stands still.
 */
export class Alarm {
  dueNs = Infinity;
  readonly rank: number;
  private isArmed = false;
  private clock: Clock | undefined = undefined;
  private tick = UNSET;
  private readonly scheduler: Scheduler;

  /** Only `event` alarms are saved. The others derive from saved state and are set anew. */
  constructor(
    scope: Scope,
    name: string,
    private readonly action: () => void,
    phase: keyof typeof PHASE_RANK = 'event',
  ) {
    this.scheduler = scope.scheduler;
    this.rank = PHASE_RANK[phase] + this.scheduler.nextAlarmNumber();
    if (phase !== 'event') return;
    scope.customState<SavedAlarm>(name, {
      save: () => this.save(),
      restore: (saved) => this.restore(saved),
    });
  }

  get armed(): boolean {
    return this.isArmed;
  }

  /** A time that has passed means now: after the current instruction or event. */
  at(timeNs: number): void {
    this.arm(undefined, 0, Math.max(timeNs, this.scheduler.nowNs));
  }

  after(delayNs: number): void {
    this.at(this.scheduler.nowNs + delayNs);
  }

  atTick(clock: Clock, tick: number): void {
    this.arm(clock, tick, Math.max(clock.timeOfTick(tick), this.scheduler.nowNs));
  }

  afterTicks(clock: Clock, ticks: number): void {
    this.atTick(clock, clock.ticks + ticks);
  }

  cancel(): void {
    if (!this.isArmed) return;
    this.isArmed = false;
    this.scheduler.remove(this);
  }

  /** For the scheduler. */
  fire(): void {
    this.isArmed = false;
    this.action();
  }

  /** For the scheduler. */
  retime(): void {
    if (this.clock) this.dueNs = Math.max(this.clock.timeOfTick(this.tick), this.scheduler.nowNs);
  }

  private arm(clock: Clock | undefined, tick: number, dueNs: number): void {
    this.cancel();
    this.clock = clock;
    this.tick = tick;
    this.dueNs = dueNs;
    this.isArmed = true;
    this.scheduler.add(this);
  }

  private save(): SavedAlarm {
    if (!this.isArmed) return null;
    return this.clock ? { clock: this.clock.path, tick: this.tick } : { dueNs: this.dueNs };
  }

  /** The machine retimes all alarms once the clocks are restored too. */
  private restore(saved: SavedAlarm): void {
    if (saved === null) return this.cancel();
    const due = 'dueNs' in saved ? saved.dueNs : saved.tick;
    if (!(typeof due === 'number' && due > -Infinity)) throw new Error('an alarm has no time');
    if ('dueNs' in saved) this.arm(undefined, 0, saved.dueNs);
    else this.arm(this.scheduler.clockAt(saved.clock), saved.tick, Infinity);
  }
}

import { checkWhole } from '../state/plain';
import type { Scope } from '../state/scope';
import type { Clock } from './clock';
import { UNSET } from './exact-math';
import type { Scheduler, Slice } from './scheduler';

/** What can keep a CPU from starting its next instruction, besides a stopped clock. */
export const Hold = {
  Wait: 1,
  Stop: 2,
  Reset: 4,
  BusHold: 8,
  Flash: 16,
  Boot: 32,
  Exit: 64,
} as const;
export type Hold = (typeof Hold)[keyof typeof Hold];

/**
 * A CPU's place in time. The CPU starts an instruction while `budget` is above 0 and subtracts its
 * cycles afterwards, so all of an instruction's accesses happen at the time it starts.
 */
export class CycleCounter implements Slice {
  /** Cycles left in this slice. Code outside the CPU may cut it to 0 during any bus access. */
  budget = 0;
  /** True while the CPU is inside a slice. */
  executing = false;
  /** The tick at which `budget` reaches 0. */
  private deadline = UNSET;
  private holds = 0;
  /** The last answer of the clock, and what it holds for. Every slice asks the same several times. */
  private timedNs = UNSET;
  private timedTick = UNSET;
  private timedAtChange = 0;
  private readonly scheduler: Scheduler;

  constructor(
    scope: Scope,
    readonly clock: Clock,
  ) {
    this.scheduler = scope.scheduler;
    this.deadline = 0;
    scope.customState<[tick: number, holds: number]>('cycles', {
      save: () => [this.tick, this.holds],
      restore: (saved) => {
        [this.deadline, this.holds] = saved;
        checkWhole("the CPU's time", this.deadline, this.holds);
        this.budget = 0;
      },
    });
  }

  /** The CPU clock tick at which the current, or else the next, instruction starts. */
  get tick(): number {
    return this.deadline - this.budget;
  }

  /** When the last instruction that was started ends. */
  get boundaryNs(): number {
    const { nowNs, clockChanges } = this.scheduler;
    if (this.tick !== this.timedTick || clockChanges !== this.timedAtChange) this.askClock();
    return nowNs > this.timedNs ? nowNs : this.timedNs;
  }

  get nextStartNs(): number {
    return this.holds === 0 ? this.boundaryNs : Infinity;
  }

  /** `by` is a `Hold`, or a sum of them. */
  isHeld(by: number): boolean {
    return (this.holds & by) !== 0;
  }

  /** Allows the instructions that start before `endNs`, up to `mostCycles` of them. */
  openSlice(endNs: number, mostCycles: number): void {
    const tick = this.tick;
    this.budget = Math.min(this.clock.ticksAt(endNs - 1) + 1 - tick, mostCycles) | 0;
    this.deadline = tick + this.budget;
    this.executing = true;
    this.scheduler.enterSlice(this, endNs);
  }

  closeSlice(): void {
    this.executing = false;
    this.scheduler.leaveSlice();
  }

  endSlice(): void {
    this.deadline -= this.budget;
    this.budget = 0;
  }

  /** Brings the scheduler's time up to the current instruction. Due before reaching out of the CPU. */
  sync(): void {
    if (this.executing) this.scheduler.nowNs = this.boundaryNs;
  }

  /** Delays the next instruction, as another bus master does. Call it from an alarm. */
  steal(cycles: number): void {
    this.catchUp();
    this.deadline += cycles;
  }

  hold(by: Hold): void {
    this.holds |= by;
    this.endSlice();
  }

  release(by: Hold): void {
    if (!this.isHeld(by)) return;
    this.holds &= ~by;
    if (!this.executing) this.catchUp();
    this.scheduler.endSlice();
  }

  /** Abandons the instruction in progress, as a reset does. The next starts `cycles` from now. */
  restart(cycles: number): void {
    this.budget = 0;
    this.deadline = this.clock.ticks + cycles;
  }

  private askClock(): void {
    this.timedTick = this.tick;
    this.timedAtChange = this.scheduler.clockChanges;
    this.timedNs = this.clock.timeOfTick(this.timedTick);
  }

  /** Skips the ticks that went by while the CPU was held. */
  private catchUp(): void {
    const firstFromNow = this.clock.ticksAt(this.scheduler.nowNs - 1) + 1;
    this.deadline = Math.max(this.tick, firstFromNow);
    this.budget = 0;
  }
}

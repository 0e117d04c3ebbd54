import type { Alarm } from './alarm';
import type { Clock } from './clock';
import { UNSET } from './exact-math';

/** Time is whole nanoseconds in a double, which is exact up to here: a little over 104 days. */
export const END_OF_TIME_NS = 9e15;

/** More than every input that can be queued, with all that each sets off. */
const MOST_EVENTS_AT_ONCE = 10_000_000;

/** Only a defect or a forged snapshot leads here, and a run that fails beats one that hangs. */
export function stalled(nowNs: number): Error {
  return new Error(`Emulated time is stuck at ${nowNs} ns`);
}

/** A CPU that is running ahead of the scheduler and can be called back. */
export interface Slice {
  endSlice(): void;
}

/** Emulated time, and the alarms that are due in it. */
export class Scheduler {
  /** While a CPU runs, the start of the instruction that last reached out of it. */
  nowNs = UNSET;
  /** When the next alarm is due. */
  nextNs = Infinity;
  /** True while history is run again: the outside has already seen what happens. */
  muted = false;
  /** Goes up whenever any clock changes, so that what was worked out from one can tell. */
  clockChanges = 0;
  /** Every clock by path, so that saved state can refer to one. */
  readonly clocks = new Map<string, Clock>();

  /** Latest first, so that the next one pops off the end. Seldom more than a handful. */
  private readonly queue: Alarm[] = [];
  private alarmCount = 0;
  private slice: Slice | undefined = undefined;
  private sliceEndNs = UNSET;

  constructor() {
    this.nowNs = this.sliceEndNs = 0;
  }

  clockAt(path: string): Clock {
    const clock = this.clocks.get(path);
    if (!clock) throw new Error(`there is no clock ${path}`);
    return clock;
  }

  /** Alarms due at one time fire in the order they were created. */
  nextAlarmNumber(): number {
    return this.alarmCount++;
  }

  add(alarm: Alarm): void {
    const queue = this.queue;
    let index = queue.length;
    for (; index > 0 && firesBefore(queue[index - 1], alarm); index--) {
      queue[index] = queue[index - 1];
    }
    queue[index] = alarm;
    if (alarm.dueNs < this.nextNs) this.nextNs = alarm.dueNs;
    if (alarm.dueNs < this.sliceEndNs) this.endSlice();
  }

  remove(alarm: Alarm): void {
    const queue = this.queue;
    let index = queue.length - 1;
    while (queue[index] !== alarm) index--;
    for (; index < queue.length - 1; index++) {
      queue[index] = queue[index + 1];
    }
    queue.pop();
    this.findNext();
  }

  /** A clock changed: alarms that wait for a tick now have other times. */
  retime(): void {
    this.clockChanges++;
    for (const alarm of this.queue) alarm.retime();
    this.queue.sort((a, b) => (firesBefore(a, b) ? 1 : -1));
    this.findNext();
    this.endSlice();
  }

  /** Fires every alarm that is due now, and returns how many that was. */
  fireDue(): number {
    let fired = 0;
    for (; this.nextNs <= this.nowNs; fired++) {
      if (fired === MOST_EVENTS_AT_ONCE) throw stalled(this.nowNs);
      const alarm = this.queue[this.queue.length - 1];
      this.queue.pop();
      this.findNext();
      alarm.fire();
    }
    return fired;
  }

  enterSlice(slice: Slice, endNs: number): void {
    this.slice = slice;
    this.sliceEndNs = endNs;
  }

  leaveSlice(): void {
    this.slice = undefined;
    this.sliceEndNs = 0;
  }

  /** Makes the running CPU, if any, return after its current instruction. */
  endSlice(): void {
    this.slice?.endSlice();
  }

  private findNext(): void {
    const queue = this.queue;
    this.nextNs = queue.length > 0 ? queue[queue.length - 1].dueNs : Infinity;
  }
}

function firesBefore(a: Alarm, b: Alarm): boolean {
  return a.dueNs < b.dueNs || (a.dueNs === b.dueNs && a.rank < b.rank);
}

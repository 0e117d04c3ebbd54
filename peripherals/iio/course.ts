/** Counts in one direction, one a tick. */
export interface Run {
  readonly from: number;
  readonly to: number;
}

/** What the base timer will count, in ticks of fBT1, until something is changed. */
export interface Course {
  readonly startTick: number;
  /** Whether the timer takes its first value at `startTick`, as opposed to having it already. */
  readonly arrives: boolean;
  readonly runs: readonly Run[];
  /** After the runs: they repeat, the timer starts a new course from 0, or it keeps its value. */
  readonly then: 'repeat' | 'restart' | 'stay';
}

export const HIGHEST_COUNT = 0xffff;

export function standingAt(value: number, startTick: number, arrives: boolean): Course {
  return { startTick, arrives, runs: [{ from: value, to: value }], then: 'stay' };
}

function ticksOf({ from, to }: Run): number {
  return Math.abs(to - from) + 1;
}

export function lengthOf({ runs }: Course): number {
  return runs.reduce((sum, run) => sum + ticksOf(run), 0);
}

/** What is left of the course at a tick. The first of these runs starts at the timer's value. */
export function runsFrom(course: Course, tick: number): Run[] {
  const { startTick, runs, then } = course;
  let offset = then === 'repeat' ? (tick - startTick) % lengthOf(course) : tick - startTick;
  for (const [index, run] of runs.entries()) {
    if (offset < ticksOf(run)) {
      const from = run.from + offset * Math.sign(run.to - run.from);
      return [{ from, to: run.to }, ...runs.slice(index + 1)];
    }
    offset -= ticksOf(run);
  }
  return then === 'stay' ? [...runs] : [{ from: 0, to: 0 }];
}

/** How many ticks into the course the timer takes a value; with `step`, only in that direction. */
export function offsetsOf(course: Course, value: number, step?: 1 | -1): number[] {
  const offsets: number[] = [];
  let start = 0;
  for (const run of course.runs) {
    const { from, to } = run;
    const offset = start + Math.abs(value - from);
    const isInside = value >= Math.min(from, to) && value <= Math.max(from, to);
    const goesThatWay = step === undefined || step === Math.sign(to - from);
    if (isInside && goesThatWay && (offset > 0 || course.arrives)) offsets.push(offset);
    start += ticksOf(run);
  }
  return offsets;
}

/** The first tick after `tick` that lies at one of these offsets; Infinity if none does. */
export function nextTickAt(course: Course, offsets: readonly number[], tick: number): number {
  const period = course.then === 'repeat' ? lengthOf(course) : Infinity;
  let next = Infinity;
  for (const offset of offsets) {
    const first = course.startTick + offset;
    if (first > tick) next = Math.min(next, first);
    else next = Math.min(next, first + (Math.floor((tick - first) / period) + 1) * period);
  }
  return next;
}

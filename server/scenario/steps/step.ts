import type { z } from 'zod';
import { formatDuration } from '../../../core/format';
import type { Chip } from '../../../peripherals/chip';
import type { Pin } from '../../../peripherals/pins/pins';
import type { Session } from '../../session/session';
import type { Rig, Station } from '../rig';
import type { Timeline } from '../timeline';

/** The moment that budgets count from. */
export interface Mark {
  timeNs: number;
  /** Of each chip's CPU clock. */
  ticks: ReadonlyMap<Chip, number>;
}

/** What a step works with. `chip` and `session` are those of its station. */
export interface StepContext {
  readonly rig: Rig;
  readonly station: Station;
  readonly session: Session;
  readonly chip: Chip;
  readonly timeline: Timeline;
  readonly mark: Mark;
  /** Names the file, the line and this key of the step in any `UserError`. */
  at<T>(key: string, make: () => T): T;
  /** The value of a key that holds text, as it is written in the file. */
  textOf(key: string, value: string | number | boolean): string;
}

/** A step whose names have all been looked up. */
export interface Action {
  readonly expected?: string;
  /** False fails the step. */
  run(): boolean | void;
  /** What was found in place of `expected`. Asked only after a failure. */
  actual?(): string;
}

interface StepType<Args = unknown> {
  readonly about: string;
  readonly args: z.ZodType<Args>;
  /** Called for every step before the first one runs, so this is where to refuse a bad one. */
  prepare(args: Args, context: StepContext): Action;
}

export type StepTypes = Readonly<Record<string, StepType>>;

export function defineStep<Args>(
  about: string,
  args: z.ZodType<Args>,
  prepare: (args: Args, context: StepContext) => Action,
): StepType<Args> {
  return { about, args, prepare };
}

export function findPin(context: StepContext, name: string, key: string = 'pin'): Pin {
  return context.at(key, () => context.chip.pins.find(name));
}

/** The end of an `expected` text. */
export function describeLimit(withinNs: number | undefined): string {
  return withinNs === undefined ? '' : ` within ${formatDuration(withinNs)}`;
}

/** Listens only for as long as `work` takes. */
export function whileWatching<T>(stop: () => void, work: () => T): T {
  try {
    return work();
  } finally {
    stop();
  }
}

import { formatDuration } from '../../../core/format';
import { duration, within } from '../fields';
import type { Timeline } from '../timeline';
import { type Action, describeLimit, whileWatching } from './step';

const SHORTEST_POLL_NS = 10_000;
const MOST_POLLS = 100_000;

/** The keys of every step that expects a state, such as a level. */
export const TIMING_KEYS = {
  within,
  for: duration.optional().describe('How long it must then stay so'),
};

interface Timing {
  readonly within?: number;
  readonly for?: number;
}

interface State<T> {
  readonly expected: string;
  read(): T;
  fits(value: T): boolean;
  show(value: T): string;
  /** Reports every change, and returns the way to stop. Without it, the state is polled. */
  watch?(changed: () => void): () => void;
}

/** The state must be right now, or come right `within` a time, and then stay so `for` a time. */
export function expectState<T>(timeline: Timeline, timing: Timing, state: State<T>): Action {
  let seen: T;

  function becomes(fitting: boolean, limitNs: number): boolean {
    let reached = false;
    const look = (): boolean => (reached ||= state.fits((seen = state.read())) === fitting);
    if (!state.watch) {
      return timeline.until(
        look,
        limitNs,
        Math.max(SHORTEST_POLL_NS, Math.ceil(limitNs / MOST_POLLS)),
      );
    }
    const stop = state.watch(() => look() && timeline.wake());
    return whileWatching(stop, () => timeline.until(look, limitNs));
  }

  const stay = timing.for === undefined ? '' : `, staying so for ${formatDuration(timing.for)}`;
  return {
    expected: `${state.expected}${describeLimit(timing.within)}${stay}`,
    run: () => becomes(true, timing.within ?? 0) && !(timing.for && becomes(false, timing.for)),
    actual: () => state.show(seen),
  };
}

import { Script } from 'node:vm';
import { Random, type Target } from './target';

/** Cases run in batches of this long. One that is not over by the watchdog's time has hung. */
const BATCH_MS = 500;
const WATCHDOG_MS = 60_000;
const MOST_FAULTS = 5;

const CALL = new Script('batch()');

export interface Plan {
  /** Case number `i` has the seed `seed + i`, and can be run alone with that. */
  readonly seed: number;
  readonly cases?: number;
  readonly seconds?: number;
  readonly watchdogMs?: number;
}

interface Tally {
  cases: number;
  readonly outcomes: Record<string, number>;
  readonly faults: { readonly seed: number; readonly error: string }[];
}

export function fuzz(target: Target, plan: Plan): Tally {
  const { seed, cases = Infinity, seconds = Infinity, watchdogMs = WATCHDOG_MS } = plan;
  const tally: Tally = { cases: 0, outcomes: {}, faults: [] };
  let trial = target.prepare();
  const endMs = performance.now() + seconds * 1000;
  const goesOn = (untilMs: number): boolean =>
    tally.cases < cases && tally.faults.length < MOST_FAULTS && performance.now() < untilMs;

  const batch = (): void => {
    const untilMs = Math.min(endMs, performance.now() + BATCH_MS);
    while (goesOn(untilMs)) {
      const outcome = trial(new Random(seed + tally.cases));
      tally.outcomes[outcome] = (tally.outcomes[outcome] ?? 0) + 1;
      tally.cases++;
    }
  };
  while (goesOn(endMs)) {
    try {
      // V8 ends a script that passes its time-out, wherever in our own code it is looping.
      CALL.runInNewContext({ batch }, { timeout: watchdogMs, displayErrors: false });
    } catch (thrown) {
      const { code, stack } = thrown as NodeJS.ErrnoException;
      const error = code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? 'It hung' : (stack ?? String(thrown));
      tally.faults.push({ seed: seed + tally.cases++, error });
      trial = target.prepare();
    }
  }
  return tally;
}

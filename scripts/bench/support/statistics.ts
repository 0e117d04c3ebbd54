export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** To three significant digits, which is more than any measurement here repeats to. */
export function figure(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

/** How many milliseconds `action` takes. */
export async function timed(action: () => Promise<unknown>): Promise<number> {
  const startMs = performance.now();
  await action();
  return performance.now() - startMs;
}

/**
 * The least result of each trial. They take turns, so that a change in the host's load or clock
 * falls on all alike, and the least is the one that was disturbed least.
 */
export async function bestOf(
  rounds: number,
  trials: readonly (() => Promise<number>)[],
): Promise<number[]> {
  const best = trials.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [index, trial] of trials.entries())
      best[index] = Math.min(best[index], await trial());
  }
  return best;
}

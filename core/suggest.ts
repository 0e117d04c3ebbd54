import { closest } from 'fastest-levenshtein';

const LONGEST_COMPARED = 64;

/** The candidate that `name` most resembles, ignoring letter case. */
export function nearestName(name: string, candidates: readonly string[]): string {
  const folded = candidates.map((candidate) => candidate.toLowerCase());
  const best = closest(name.slice(0, LONGEST_COMPARED).toLowerCase(), folded);
  return candidates[folded.indexOf(best)];
}

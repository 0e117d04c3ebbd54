import type { Needs } from '../services';

export type Timers = object;

export function createTimers(needs: Needs): Timers {
  return { needs };
}

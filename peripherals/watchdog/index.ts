import type { Needs } from '../services';

export type Watchdog = object;

export function createWatchdog(needs: Needs): Watchdog {
  return { needs };
}

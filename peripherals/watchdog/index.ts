import type { Needs } from '../services';

export type Watchdog = object;

export function createWatchdog(needs: Needs, wiring?: object): Watchdog {
  return { needs, wiring };
}

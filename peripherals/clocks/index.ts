import type { Needs } from '../services';

export type ClockControl = object;

export function createClockControl(needs: Needs, wiring: object): ClockControl {
  return { needs, wiring };
}

import type { Needs } from '../services';

export type Analog = object;

export function createAnalog(needs: Needs, timers: object): Analog {
  return { needs, timers };
}

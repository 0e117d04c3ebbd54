import type { Needs } from '../services';

export type Flash = object;

export function createFlash(needs: Needs, wiring: object): Flash {
  return { needs, wiring };
}

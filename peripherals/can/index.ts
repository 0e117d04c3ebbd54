import type { Needs } from '../services';

export type Can = object;
export type CanBus = object;
export function createCan(needs: Needs): Can {
  return { needs };
}

import type { Needs } from '../services';

export type Xy = object;

export function createXy(needs: Needs): Xy {
  return { needs };
}

import type { Needs } from '../services';

export type Protection = object;

export function createProtection(needs: Needs): Protection {
  return { needs };
}

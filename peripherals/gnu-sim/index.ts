import type { Needs } from '../services';

export type GnuSim = object;

export function createGnuSim(needs: Needs): GnuSim {
  return { needs };
}

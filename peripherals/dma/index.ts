import type { Needs } from '../services';

export type Dma = object;

export function createDma(needs: Needs, controller: object): Dma {
  return { needs, controller };
}

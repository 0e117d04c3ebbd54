import type { Needs } from '../services';

export type IntelligentIo = object;

export function createIntelligentIo(needs: Needs): IntelligentIo {
  return { needs };
}

import type { Needs } from '../services';

export type Memory = object;

export function createMemory(needs: Needs, ports: object): Memory {
  return { needs, ports };
}

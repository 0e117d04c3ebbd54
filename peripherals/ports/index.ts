import type { Needs } from '../services';

export type Ports = object;

export function createPorts(needs: Needs): Ports {
  return { needs };
}

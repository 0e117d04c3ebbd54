import type { Needs } from '../services';

export type Crc = object;

export function createCrc(needs: Needs): Crc {
  return { needs };
}

import type { Needs } from '../services';

export type Serial = object;

export function createSerial(needs: Needs): Serial {
  return { needs };
}

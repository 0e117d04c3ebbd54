import type { Needs } from '../services';

export type ResetControl = object;

export function createResetControl(needs: Needs): ResetControl {
  return { needs };
}

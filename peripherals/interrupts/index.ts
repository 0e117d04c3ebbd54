import type { Needs } from '../services';
import type { Interrupts } from './contract';

export type InterruptController = Interrupts;

export function createInterrupts(needs: Needs<'cpu' | 'cycles' | 'pins'>): InterruptController {
  throw new Error(`No interrupt controller for ${needs.block.name} yet`);
}

import type { InterruptController } from '../interrupts';
import type { DmaNeeds } from './channel';
import { Dmac } from './dmac';
import { DmacII } from './dmac-ii';

export function createDma(needs: DmaNeeds, interrupts: InterruptController): void {
  const dmac = new Dmac(needs, interrupts);
  const dmacII = new DmacII(needs);
  interrupts.connectDma({
    request: (channels) => dmac.request(channels),
    transfer: (vector, inBurst) => dmacII.step(vector, inBurst),
  });
}

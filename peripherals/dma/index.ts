import type { InterruptController } from '../interrupts';
import type { Memory } from '../memory';
import type { DmaNeeds } from './channel';
import { Dmac } from './dmac';
import { DmacII } from './dmac-ii';

interface DmaNeighbours {
  readonly interrupts: InterruptController;
  readonly memory: Memory;
}

export function createDma(needs: DmaNeeds, { interrupts, memory }: DmaNeighbours): void {
  const dmac = new Dmac(needs, interrupts, memory.arbiter);
  const dmacII = new DmacII(needs);
  interrupts.connectDma({
    request: (channels) => dmac.request(channels),
    transfer: (vector, inBurst) => dmacII.step(vector, inBurst),
  });
}

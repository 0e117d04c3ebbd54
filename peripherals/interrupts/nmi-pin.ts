import { Vector } from '../../core/cpu/interrupt-entry';
import { Hold } from '../../core/time/cycle-counter';
import type { Block } from '../block';
import type { Needs } from '../services';

/** Calls `request` at each falling edge of NMI (11.8). */
export function addNmiPin(
  block: Block,
  { bus, cpu, cycles, pins }: Needs<'bus' | 'cpu' | 'cycles' | 'pins'>,
  request: () => void,
): void {
  const fall = (): void => {
    // A level given before the chip has run at all was there from power-on, and is no edge.
    if (block.nowNs === 0 || cycles.isHeld(Hold.Reset)) return;
    // The first instruction after a reset always runs, so that it can set ISP (27.7.1).
    if (cpu.pc === bus.peek(Vector.Reset, 3)) cpu.deferInterrupts();
    request();
  };
  pins
    .input(block.scope, 'NMI', {
      floatingAs: 1,
      onEdge: (level) => {
        if (level === 0) fall();
      },
    })
    .setEnabled(true);
}

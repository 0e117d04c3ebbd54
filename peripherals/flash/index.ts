import type { InterruptController } from '../interrupts';
import type { Memory } from '../memory';
import type { Serial } from '../serial';
import type { Needs } from '../services';
import { blocksOf } from './blocks';
import { BootLoader, type BootNeeds } from './boot/loader';
import { BOOT_ROM } from './boot/rom';
import { Cells } from './cells';
import { RewriteMode, type RewriteNeeds } from './rewrite-mode';
import { Sequencer } from './sequencer';

/** The flash memory (chapter 25) as the outside sees it. Parts without one have no `blocks`. */
export type Flash = Pick<Cells, 'blocks' | 'view' | 'isLocked' | 'setLocked' | 'locksChanged'>;

interface FlashWiring {
  readonly memory: Memory;
  readonly serial: Serial;
  readonly interrupts: InterruptController;
}

export function createFlash(
  needs: Needs<'config'> & RewriteNeeds & BootNeeds,
  { memory, serial, interrupts }: FlashWiring,
): Flash {
  const { bus } = needs;
  const block = needs.block('flash', '25');
  const cells = new Cells(block, bus, blocksOf(needs.config.part));
  if (cells.blocks.length === 0) return cells;

  const sequencer = new Sequencer(block, cells);
  const rewriteMode = new RewriteMode(needs, block, cells, sequencer, memory, updateMap);
  new BootLoader(needs, serial.uarts[1], cells, sequencer, () => memory.bootMode);
  interrupts.onNonMaskable(() => rewriteMode.abandon());
  block.onReset(updateMap);
  block.scope.afterRestore(updateMap);

  // Outside rewrite mode the flash is plain ROM, which the CPU reads at full speed.
  let mapped = false;
  let shownWord: number | undefined;
  function updateMap(): void {
    const { rewriting, userAreaSelected } = rewriteMode.control;
    if (rewriting !== mapped) memory.setFlashDevice(rewriting ? rewriteMode : undefined);
    else if (rewriteMode.peeked && rewriteMode.shownWord !== shownWord) {
      // Code decoded from the flash is stale. A routine in RAM decodes none, and so is spared this.
      rewriteMode.peeked = false;
      for (const flashBlock of cells.blocks) bus.replaced.emit(flashBlock);
    }
    mapped = rewriting;
    shownWord = rewriteMode.shownWord;
    if (memory.bootMode && !userAreaSelected) bus.map(BOOT_ROM);
    else bus.unmap(BOOT_ROM.name);
  }
  return cells;
}

import { ERASED } from '../../core/bus/region';
import { Emitter } from '../../core/signal/outlet';
import type { Alarm } from '../../core/time/alarm';
import type { Block } from '../block';
import { BLOCK_A, type FlashBlock } from './blocks';
import type { Cells } from './cells';

/** Bits of the SRD register (25.3.7). */
const SR7_READY = 0x80;
const SR5_ERASE_ERROR = 0x20;
const SR4_PROGRAM_ERROR = 0x10;

/** The typical times of the M32C/87, since the M32C/84's are not known. */
const WORD_PROGRAM_NS = 25_000;
const READ_LOCK_NS = 1_000;

function eraseNs({ start, end }: FlashBlock): number {
  const kb = (end - start) / 1024;
  return kb <= 8 ? 300e6 : kb <= 32 ? 500e6 : 800e6;
}

export type Operation =
  | { readonly kind: 'program'; readonly address: number; readonly data: Uint8Array }
  | { readonly kind: 'erase' | 'erase-all' | 'lock' | 'read-lock'; readonly address: number };

/** Carries out one automatic operation at a time, and keeps its status (25.3.5 to 25.3.8). */
export class Sequencer {
  /** An operation ended, or was abandoned. */
  readonly stopped = new Emitter<void>();
  private readonly state: {
    operation: Operation | null;
    /** The names of the blocks that the operation changes. */
    targets: string[];
    errors: number;
    readAsUnlocked: boolean;
  };
  private readonly done: Alarm;

  constructor(
    block: Block,
    private readonly cells: Cells,
  ) {
    this.state = block.state<typeof this.state>(
      { operation: null, targets: [], errors: 0, readAsUnlocked: false },
      'sequencer',
    );
    this.done = block.alarm('done', () => this.finish());
  }

  get busy(): boolean {
    return this.state.operation !== null;
  }

  get eraseError(): boolean {
    return (this.state.errors & SR5_ERASE_ERROR) !== 0;
  }

  get programError(): boolean {
    return (this.state.errors & SR4_PROGRAM_ERROR) !== 0;
  }

  /** The SRD register. */
  get status(): number {
    return (this.busy ? 0 : SR7_READY) | this.state.errors;
  }

  /** The result of the last read lock bit status command. */
  get readAsUnlocked(): boolean {
    return this.state.readAsUnlocked;
  }

  clearStatus(): void {
    this.state.errors = 0;
  }

  flagSequenceError(): void {
    this.state.errors = SR5_ERASE_ERROR | SR4_PROGRAM_ERROR;
  }

  /** Does nothing while an error is flagged. A locked block fails at once. */
  start(operation: Operation, locksEnabled: boolean): void {
    if (this.state.errors !== 0) return;
    const { kind, address } = operation;
    const guarded = locksEnabled && kind !== 'lock' && kind !== 'read-lock';
    const targets = this.cells.blocks
      .filter((block) =>
        kind === 'erase-all' ? block !== BLOCK_A : block === this.cells.blockAt(address),
      )
      .filter((block) => !(guarded && this.cells.isLocked(block)));
    if (targets.length === 0 && kind !== 'erase-all') {
      this.state.errors = kind === 'erase' ? SR5_ERASE_ERROR : SR4_PROGRAM_ERROR;
      return;
    }
    this.state.operation = operation;
    this.state.targets = targets.map(({ name }) => name);
    // Flash programs a block before it erases it, so an erase that is cut short leaves zeros.
    if (kind === 'erase' || kind === 'erase-all') {
      for (const target of targets) this.cells.fill(target, 0);
    }
    this.done.after(durationNs(operation, targets));
  }

  /** Abandons any operation and clears the status. */
  reset(): void {
    this.done.cancel();
    this.clearStatus();
    this.stop();
  }

  private finish(): void {
    const { cells, state } = this;
    const { operation } = state;
    for (const block of cells.blocks.filter(({ name }) => state.targets.includes(name))) {
      switch (operation?.kind) {
        case 'program':
          if (!cells.program(operation.address, operation.data)) state.errors = SR4_PROGRAM_ERROR;
          break;
        case 'erase':
        case 'erase-all':
          cells.fill(block, ERASED);
          cells.storeLock(block.name, false);
          break;
        case 'lock':
          cells.storeLock(block.name, true);
          break;
        case 'read-lock':
          state.readAsUnlocked = !cells.isLocked(block);
      }
    }
    this.stop();
  }

  private stop(): void {
    this.state.operation = null;
    this.state.targets = [];
    this.stopped.emit();
  }
}

function durationNs(operation: Operation, targets: readonly FlashBlock[]): number {
  switch (operation.kind) {
    case 'program':
      return (operation.data.length / 2) * WORD_PROGRAM_NS;
    case 'lock':
      return WORD_PROGRAM_NS;
    case 'read-lock':
      return READ_LOCK_NS;
    default:
      return targets.reduce((sum, block) => sum + eraseNs(block), 0);
  }
}

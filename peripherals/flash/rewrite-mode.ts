import { type BusDevice, ERASED } from '../../core/bus/region';
import { hex } from '../../core/format';
import type { Block } from '../block';
import type { Memory } from '../memory';
import type { Needs } from '../services';
import type { Cells } from './cells';
import { FlashControl } from './registers';
import type { Operation, Sequencer } from './sequencer';

export type RewriteNeeds = Needs<'bus' | 'clocks' | 'cpu' | 'cycles' | 'pins'>;

/** The software commands of table 25.4. */
const READ_ARRAY = 0xff;
const READ_STATUS = 0x70;
const CLEAR_STATUS = 0x50;
export const CONFIRM = 0xd0;
const TWO_CYCLE_COMMANDS: Readonly<Record<number, Operation['kind'] | undefined>> = {
  0x40: 'program',
  0x20: 'erase',
  0xa7: 'erase-all',
  0x77: 'lock',
  0x71: 'read-lock',
};

const HIGHEST_CLOCK_HZ = 10_000_000;

/** CPU rewrite mode (25.3): the flash as firmware sees it on the bus while FMR01 is 1. */
export class RewriteMode implements BusDevice {
  readonly control: FlashControl;
  /** Set by `peek`, which is how instructions are fetched. No part of the chip's state. */
  peeked = false;
  private readonly state: {
    showsStatus: boolean;
    /** A command that has had its first bus cycle. */
    begun: { kind: Operation['kind']; address: number } | null;
  };

  /** `viewChanged` is called when the flash's addresses may have come to read differently. */
  constructor(
    private readonly needs: RewriteNeeds,
    private readonly block: Block,
    private readonly cells: Cells,
    private readonly sequencer: Sequencer,
    private readonly memory: Memory,
    private readonly viewChanged: () => void,
  ) {
    this.state = block.state<typeof this.state>({ showsStatus: false, begun: null }, 'commands');
    this.control = new FlashControl(needs, block, sequencer, {
      changed: () => this.controlChanged(),
      runningFromFlash: () => this.runningFrom !== undefined,
    });
    sequencer.stopped.watch(() => {
      memory.arbiter.holdForFlash(false);
      viewChanged();
    });
  }

  /** What every word reads as, or undefined while the flash shows its contents. */
  get shownWord(): number | undefined {
    if (this.control.stopped) return (ERASED << 8) | ERASED;
    return this.state.showsStatus ? this.sequencer.status : undefined;
  }

  peek(address: number): number {
    this.peeked = true;
    return this.byteAt(address);
  }

  read(address: number, size: number): number {
    if (this.control.stopped) this.warnStopped();
    let value = 0;
    for (let i = size - 1; i >= 0; i--) value = value * 0x100 + this.byteAt(address + i);
    return value;
  }

  write(address: number, size: number, value: number): void {
    if (this.control.stopped) return this.warnStopped();
    if (address % 2 !== 0 || size % 2 !== 0) {
      return this.block.warn('Flash takes only 16-bit writes to even addresses', '25.3.5');
    }
    for (let i = 0; i < size; i += 2) this.busCycle(address + i, (value >>> (8 * i)) & 0xffff);
    this.viewChanged();
  }

  /** NMI and the watchdog vector end rewrite mode where their handlers could not be read in it. */
  abandon(): void {
    if (!this.control.rewriting || (!this.sequencer.busy && this.shownWord === undefined)) return;
    this.block.warn('An NMI or watchdog interrupt ended CPU rewrite mode', '25.3.4');
    this.state.showsStatus = false;
    this.state.begun = null;
    this.sequencer.reset();
    this.control.clear();
  }

  private get runningFrom(): ReturnType<Cells['blockAt']> {
    const { cycles, cpu } = this.needs;
    return cycles.executing ? this.cells.blockAt(cpu.pc) : undefined;
  }

  private byteAt(address: number): number {
    const word = this.shownWord;
    if (word === undefined) return this.needs.bus.bytes[address];
    return (word >> (8 * (address % 2))) & 0xff;
  }

  private controlChanged(): void {
    const { control, state, sequencer } = this;
    if (!control.rewriting && (state.showsStatus || state.begun)) {
      this.block.warn('CPU rewrite mode must be left in read array mode', '25.3.3');
    }
    if (!control.rewriting || control.stopped) {
      state.showsStatus = false;
      state.begun = null;
    }
    if (control.stopped) sequencer.reset();
    this.viewChanged();
  }

  private busCycle(address: number, word: number): void {
    const { state } = this;
    const code = word & 0xff;
    if (this.sequencer.busy) {
      if (code === READ_STATUS) state.showsStatus = true;
      else this.block.warn('A flash command was ignored because FMR00 was 0 (busy)', '25.3.7');
      return;
    }
    const { begun } = state;
    state.begun = null;
    if (!begun) return this.firstCycle(address, code);

    const { kind } = begun;
    if (kind === 'program') {
      if (address !== begun.address) {
        this.block.warn('Both cycles of the program command must go to one address', '25.3.5');
      }
      this.launch({ kind, address, data: Uint8Array.of(code, word >> 8) });
    } else if (code === CONFIRM) this.launch({ kind, address });
    else if (code === READ_ARRAY) state.showsStatus = false;
    else this.sequenceError();
  }

  private firstCycle(address: number, code: number): void {
    const { state } = this;
    const kind = TWO_CYCLE_COMMANDS[code];
    if (!this.control.holdsCpu && this.runningFrom && code !== READ_ARRAY) {
      this.block.warn(
        'In EW mode 0, flash commands must come from code outside the flash',
        '25.3.3',
      );
    }
    if (this.control.holdsCpu && (code === READ_STATUS || kind === 'erase-all')) {
      this.block.warn(`Flash command ${hex(code, 2)} must not be used in EW mode 1`, '25.3.5');
    }
    if (kind) state.begun = { kind, address };
    else if (code === READ_ARRAY) state.showsStatus = false;
    else if (code === READ_STATUS) this.showStatus();
    else if (code === CLEAR_STATUS) this.sequencer.clearStatus();
    else this.sequenceError();
  }

  private launch(operation: Operation): void {
    const { control, sequencer } = this;
    this.checkConditions(operation);
    if (operation.kind !== 'read-lock') this.showStatus();
    sequencer.start(operation, control.locksEnabled);
    if (sequencer.busy && control.holdsCpu) this.memory.arbiter.holdForFlash(true);
  }

  private checkConditions({ kind, address }: Operation): void {
    const { block, sequencer } = this;
    const { PM1, busEnabled } = this.memory.processorMode;
    if (sequencer.eraseError || sequencer.programError) {
      block.warn('A flash command was ignored: clear the status after an error', '25.3.8');
    }
    if (this.needs.clocks.bclk.hz > HIGHEST_CLOCK_HZ || !PM1.is('PM12')) {
      block.warn('Rewriting flash needs a CPU clock of at most 10 MHz, and PM12 at 1', '25.3.3');
    }
    if (!this.control.holdsCpu) return;
    if (busEnabled) block.warn('EW mode 1 may be used only in single-chip mode', '25.3.3');
    if (
      (kind === 'program' || kind === 'erase') &&
      this.runningFrom === this.cells.blockAt(address)
    ) {
      block.warn('In EW mode 1, code must not rewrite the block that it runs from', '25.3.4');
    }
  }

  /** EW mode 1 never leaves read array mode, since the program is read from the flash. */
  private showStatus(): void {
    this.state.showsStatus = !this.control.holdsCpu;
  }

  private sequenceError(): void {
    this.block.warn(
      'A write to the flash was no valid command: a command sequence error',
      '25.3.8',
    );
    this.sequencer.flagSequenceError();
    this.showStatus();
  }

  private warnStopped(): void {
    this.block.warn('The flash memory must not be accessed while FMSTP is 1', '25.3.3.4');
  }
}

import { ERASED, RESET_VECTOR } from '../../../core/bus/region';
import type { Block } from '../../block';
import type { Needs } from '../../services';
import type { Cells } from '../cells';
import { CONFIRM } from '../rewrite-mode';
import type { Operation, Sequencer } from '../sequencer';
import { bootRomByte } from './rom';

const PAGE_BYTES = 256;
const VERSION = 'VER.1.00';
/** Selected by the commands B0 to B4. */
export const BAUD_RATES = [9600, 19200, 38400, 57600, 115200];
const FIRST_BAUD_COMMAND = 0xb0;
/** A programmer opens with this many zeros, for the chip to measure. */
const SYNC_ZEROS = 16;

/** The top bytes of fixed vectors (25.2.2). */
const ID_ADDRESSES = [0xffffdf, 0xffffe3, 0xffffeb, 0xffffef, 0xfffff3, 0xfffff7, 0xfffffb];
const DOWNLOAD_ADDRESS = 0x600;

/** Bits of SRD1, the second status byte. */
const SRD1_DOWNLOADED = 0x80;
const SRD1_CHECKSUM_MATCHED = 0x10;
const SRD1_ID = { unchecked: 0x00, wrong: 0x04, matched: 0x0c };
const LOCK_STATUS_UNLOCKED = 0x40;
/** CRC-CCITT, lowest bit first, as the chip's CRC circuit has it. */
const CRC_POLYNOMIAL = 0x8408;

/** What the boot program does once a command is complete. */
interface Outcome {
  readonly answer?: readonly number[];
  /** The rate to change to when the answer has been sent. */
  readonly baud?: number;
  /** Where a downloaded program starts. */
  readonly jumpTo?: number;
}

interface Command {
  /** How many bytes follow the code, given those that have come so far. */
  readonly length: number | ((received: readonly number[]) => number);
  /** Accepted before the ID code has matched. */
  readonly open?: boolean;
  readonly run: (bytes: readonly number[]) => Outcome | void;
}

const pageOf = ([middle, high]: readonly number[]): number => (high << 16) | (middle << 8);

/** The commands of standard serial I/O mode (25.4), as the M16C family's programmers send them. */
export class Protocol {
  private readonly state: {
    code: number | null;
    bytes: number[];
    zeros: number;
    id: keyof typeof SRD1_ID;
    /** The reset vector was erased when boot mode began, so no ID code is asked for. */
    blank: boolean;
    downloadStatus: number;
    locksEnabled: boolean;
    checkData: number;
  };

  private readonly commands: Readonly<Record<number, Command | undefined>> = {
    0xfb: { length: 0, open: true, run: () => ({ answer: [...Buffer.from(VERSION)] }) },
    0x70: { length: 0, open: true, run: () => this.readStatus() },
    0xf5: { length: (b) => 4 + (b.at(3) ?? 0), open: true, run: (b) => this.checkId(b.slice(4)) },
    0x50: { length: 0, run: () => this.sequencer.clearStatus() },
    0xff: { length: 2, run: (b) => readPage(b, (address) => this.userRomByte(address)) },
    0xfc: { length: 2, run: (b) => readPage(b, bootRomByte) },
    0x41: { length: 2 + PAGE_BYTES, run: (b) => this.programPage(b) },
    0x20: { length: 3, run: (b) => this.confirmed({ kind: 'erase', address: pageOf(b) }, b[2]) },
    0xa7: { length: 1, run: (b) => this.confirmed({ kind: 'erase-all', address: 0 }, b[0]) },
    0x77: { length: 3, run: (b) => this.confirmed({ kind: 'lock', address: pageOf(b) }, b[2]) },
    0x71: { length: 2, run: (b) => this.readLock(pageOf(b)) },
    0x7a: { length: 0, run: () => void (this.state.locksEnabled = true) },
    0x75: { length: 0, run: () => void (this.state.locksEnabled = false) },
    0xfd: { length: 0, run: () => this.readCheckData() },
    0xfa: {
      length: (b) => 3 + (b.at(0) ?? 0) + (b.at(1) ?? 0) * 256,
      run: (b) => this.download(b),
    },
  };

  constructor(
    private readonly needs: Needs<'bus'>,
    private readonly block: Block,
    private readonly cells: Cells,
    private readonly sequencer: Sequencer,
  ) {
    this.state = block.state<typeof this.state>(
      {
        code: null,
        bytes: [],
        zeros: 0,
        id: 'unchecked',
        blank: false,
        downloadStatus: 0,
        locksEnabled: true,
        checkData: 0,
      },
      'protocol',
    );
  }

  begin(): void {
    const vector = this.cells.view(RESET_VECTOR, RESET_VECTOR + 4);
    this.state.blank = vector.every((byte) => byte === ERASED);
    if (this.state.blank) this.state.id = 'matched';
  }

  /** Takes the programmer's next byte. */
  accept(byte: number): Outcome {
    const { state } = this;
    if (state.code !== null) state.bytes.push(byte);
    else state.zeros = byte === 0 ? state.zeros + 1 : 0;
    const command = this.commands[state.code ?? byte];
    if (!command) return this.negotiateBaud(byte);

    const { bytes } = state;
    const length = typeof command.length === 'number' ? command.length : command.length(bytes);
    state.code ??= byte;
    if (bytes.length < length) return {};
    state.code = null;
    state.bytes = [];
    return ((command.open || state.id === 'matched') && command.run(bytes)) || {};
  }

  private negotiateBaud(byte: number): Outcome {
    const code = this.state.zeros === SYNC_ZEROS ? FIRST_BAUD_COMMAND : byte;
    const baud: number | undefined = BAUD_RATES[code - FIRST_BAUD_COMMAND];
    return baud ? { answer: [code], baud } : {};
  }

  private readStatus(): Outcome {
    return { answer: [this.sequencer.status, SRD1_ID[this.state.id] | this.state.downloadStatus] };
  }

  /** The address that comes with the code is ignored: programmers disagree about its top byte. */
  private checkId(id: readonly number[]): void {
    const matches =
      id.length === ID_ADDRESSES.length &&
      ID_ADDRESSES.every((address, i) => this.userRomByte(address) === id[i]);
    this.state.id = matches || this.state.blank ? 'matched' : 'wrong';
  }

  private userRomByte(address: number): number {
    return this.cells.blockAt(address) ? this.needs.bus.bytes[address] : ERASED;
  }

  private programPage(bytes: readonly number[]): void {
    const { state } = this;
    const data = Uint8Array.from(bytes.slice(2));
    for (const byte of data) {
      state.checkData ^= byte;
      for (let bit = 0; bit < 8; bit++) {
        state.checkData = (state.checkData >> 1) ^ (state.checkData & 1 ? CRC_POLYNOMIAL : 0);
      }
    }
    this.start({ kind: 'program', address: pageOf(bytes), data });
  }

  private confirmed(operation: Operation, confirmation: number): void {
    if (confirmation === CONFIRM) this.start(operation);
    else this.sequencer.flagSequenceError();
  }

  private start(operation: Operation): void {
    if (operation.kind !== 'erase-all' && !this.cells.blockAt(operation.address)) {
      this.block.warn(
        'The serial programmer named an address outside the flash; is it set for the M32C?',
      );
    }
    this.sequencer.start(operation, this.state.locksEnabled);
  }

  private readLock(address: number): Outcome {
    const block = this.cells.blockAt(address);
    return { answer: [block && this.cells.isLocked(block) ? 0 : LOCK_STATUS_UNLOCKED] };
  }

  private readCheckData(): Outcome {
    const { checkData } = this.state;
    this.state.checkData = 0;
    return { answer: [checkData & 0xff, checkData >> 8] };
  }

  private download(bytes: readonly number[]): Outcome {
    const { bus } = this.needs;
    const program = Uint8Array.from(bytes.slice(3));
    const room = (bus.regionAt(DOWNLOAD_ADDRESS)?.end ?? 0) - DOWNLOAD_ADDRESS;
    const sum = program.reduce((total, byte) => total + byte, 0) & 0xff;
    const good = sum === bytes[2] && program.length > 0 && program.length <= room;
    this.state.downloadStatus = SRD1_DOWNLOADED | (good ? SRD1_CHECKSUM_MATCHED : 0);
    if (!good) return {};
    // Written as the CPU would, so that whatever watches RAM knows of it.
    program.forEach((byte, i) => bus.write(DOWNLOAD_ADDRESS + i, 1, byte));
    bus.waitCycles = 0;
    return { jumpTo: DOWNLOAD_ADDRESS };
  }
}

function readPage(bytes: readonly number[], byteAt: (address: number) => number): Outcome {
  return { answer: Array.from({ length: PAGE_BYTES }, (_, i) => byteAt(pageOf(bytes) + i)) };
}

import type { Net } from '../../core/signal/net';
import type { DeviceHost } from './device';
import { MemoryDevice, type MemoryOptions, usualPageBytes } from './memory-device';
import { SpiSlave } from './spi-slave';

export interface SpiMemoryOptions extends MemoryOptions {
  readonly sck: Net;
  readonly mosi: Net;
  readonly miso: Net;
  readonly cs: Net;
  /** Flash, in place of EEPROM: a write only clears bits, and there are erase commands and an ID. */
  readonly flash?: boolean;
}

type Command =
  | 'write-status'
  | 'write'
  | 'read'
  | 'write-disable'
  | 'read-status'
  | 'write-enable'
  | 'fast-read'
  | 'erase'
  | 'erase-all'
  | 'read-id';

const EEPROM_COMMANDS: Readonly<Record<number, Command>> = {
  0x01: 'write-status',
  0x02: 'write',
  0x03: 'read',
  0x04: 'write-disable',
  0x05: 'read-status',
  0x06: 'write-enable',
};
const ERASE_BYTES: Readonly<Record<number, number>> = {
  0x20: 0x1000,
  0x52: 0x8000,
  0xd8: 0x1_0000,
};
const FLASH_COMMANDS: Readonly<Record<number, Command>> = {
  ...EEPROM_COMMANDS,
  ...Object.fromEntries(Object.keys(ERASE_BYTES).map((opcode) => [opcode, 'erase'])),
  0x0b: 'fast-read',
  0x60: 'erase-all',
  0x9f: 'read-id',
  0xc7: 'erase-all',
};
/** The manufacturer and memory type of a W25Q. The logarithm of the size follows them. */
const FLASH_ID = [0xef, 0x40];
/** A part with one address byte has the ninth address bit in its opcode. */
const OPCODE_A8 = 0x08;

const STATUS_WIP = 0x01;
const STATUS_WEL = 0x02;
const STATUS_BP_SHIFT = 2;
/** How much of the memory each value of BP1 and BP0 leaves writable, from its start. */
const WRITABLE_PART = [1, 3 / 4, 1 / 2, 0];

const LARGEST_BYTES = 0x100_0000;
const PAGE_BYTES = [
  [0x800, 16],
  [0x2000, 32],
  [0x8000, 64],
  [0x1_0000, 128],
] as const;
const FLASH_PAGE_BYTES = [[0x80, 128]] as const;

/** A 25xx EEPROM or flash memory, in SPI mode 0 or 3. */
export class SpiMemory extends MemoryDevice {
  private readonly state: {
    opcode: number;
    /** Null for one that is unknown, or refused during a write cycle. */
    command: Command | null;
    /** Bytes received since it was selected. */
    count: number;
    argument: number;
    writeEnabled: boolean;
    blockProtection: number;
  };
  private readonly flash: boolean;
  private readonly addressBytes: number;

  constructor(host: DeviceHost, name: string, options: SpiMemoryOptions) {
    const { sizeBytes, sck, mosi, miso, cs, flash = false } = options;
    const pageBytes =
      options.pageBytes ?? usualPageBytes(sizeBytes, flash ? FLASH_PAGE_BYTES : PAGE_BYTES);
    super(host, 'spi-memory', name, { ...options, pageBytes }, LARGEST_BYTES);
    this.flash = flash;
    this.addressBytes = flash || sizeBytes > 0x1_0000 ? 3 : sizeBytes > 0x200 ? 2 : 1;
    this.state = this.scope.state<typeof this.state>('state', {
      opcode: 0,
      command: null,
      count: 0,
      argument: 0,
      writeEnabled: false,
      blockProtection: 0,
    });
    const output = this.output('miso', miso, 'z');
    new SpiSlave(this.scope, [sck, mosi, cs], {
      driveMiso: (level) => output.set(level),
      selected: () => Object.assign(this.state, { command: null, count: 0 }),
      received: (byte) => this.received(byte),
      nextByte: () => this.nextByte(),
      deselected: (whole) => this.execute(whole),
    }).attach({ sck: 0, mosi: 1, cs: 2, mode: 0, lsbFirst: false });
  }

  private received(byte: number): void {
    const { state, addressBytes } = this;
    const index = state.count++;
    if (index === 0) return this.decode(byte);
    if (index > addressBytes) {
      if (state.command === 'write') this.bufferNext(byte, this.flash);
      return;
    }
    state.argument = (state.argument << 8) | byte;
    if (index === addressBytes) this.seek(state.argument);
  }

  private decode(byte: number): void {
    const { state } = this;
    state.opcode = this.addressBytes === 1 ? byte & ~OPCODE_A8 : byte;
    state.argument = state.opcode === byte ? 0 : 1;
    const command = (this.flash ? FLASH_COMMANDS : EEPROM_COMMANDS)[state.opcode] ?? null;
    state.command = this.busy && command !== 'read-status' ? null : command;
  }

  private nextByte(): number | null {
    const { command, count, writeEnabled, blockProtection } = this.state;
    if (command === 'read-status') {
      const progress = this.busy ? STATUS_WIP | STATUS_WEL : writeEnabled ? STATUS_WEL : 0;
      return progress | (blockProtection << STATUS_BP_SHIFT);
    }
    if (command === 'read-id') return [...FLASH_ID, Math.log2(this.sizeBytes)][count - 1] ?? null;
    if (command === 'read' && count > this.addressBytes) return this.readNext();
    if (command === 'fast-read' && count > this.addressBytes + 1) return this.readNext();
    return null;
  }

  /** Whatever changes the memory happens when chip select rises, after a whole number of bytes. */
  private execute(whole: boolean): void {
    const { state, sizeBytes } = this;
    const { command, count } = state;
    const allowed = whole && state.writeEnabled;
    const writableBytes = sizeBytes * WRITABLE_PART[state.blockProtection];
    this.closeBuffer(allowed && this.address < writableBytes);
    if (whole && (command === 'write-enable' || command === 'write-disable')) {
      state.writeEnabled = command === 'write-enable';
    } else if (allowed && command === 'write-status' && count === 2) {
      state.blockProtection = (state.argument >> STATUS_BP_SHIFT) & 3;
      this.startWriteCycle();
    } else if (allowed && (command === 'erase' || command === 'erase-all')) {
      const length = Math.min(ERASE_BYTES[state.opcode] ?? sizeBytes, sizeBytes);
      const start = this.address - (this.address % length);
      const complete = count === (command === 'erase' ? 1 + this.addressBytes : 1);
      if (complete && start + length <= writableBytes) this.erase(start, length);
    }
    if (this.busy) state.writeEnabled = false;
  }
}

import type { Net } from '../../core/signal/net';
import { checkRange, type DeviceHost } from './device';
import { I2cSlave } from './i2c-slave';
import { MemoryDevice, type MemoryOptions, usualPageBytes } from './memory-device';

export interface I2cEepromOptions extends MemoryOptions {
  readonly scl: Net;
  readonly sda: Net;
  /** Of 7 bits; 0x50 by default. */
  readonly address?: number;
  /** While it is high, data is acknowledged and not written. */
  readonly writeProtect?: Net;
}

const LARGEST_BYTES = 0x4_0000;
const LARGEST_WITH_ONE_ADDRESS_BYTE = 0x800;
const PAGE_BYTES = [
  [0x100, 8],
  [0x800, 16],
  [0x2000, 32],
  [0x8000, 64],
  [0x1_0000, 128],
] as const;

/** A 24C01 to 24CM02, with pull-ups on its bus. It refuses its address during a write cycle. */
export class I2cEeprom extends MemoryDevice {
  private readonly state: { selected: boolean; addressBytesLeft: number; newAddress: number };
  private readonly addressBytes: number;
  /** Memory beyond the reach of the address bytes answers at the following bus addresses. */
  private readonly blocks: number;
  private readonly busAddress: number;

  constructor(host: DeviceHost, name: string, options: I2cEepromOptions) {
    const { sizeBytes, scl, sda, address = 0x50, writeProtect } = options;
    const pageBytes = options.pageBytes ?? usualPageBytes(sizeBytes, PAGE_BYTES);
    super(host, 'i2c-eeprom', name, { ...options, pageBytes }, LARGEST_BYTES);
    this.busAddress = checkRange(`The address of ${name}`, address, 0, 0x7f);
    this.addressBytes = sizeBytes <= LARGEST_WITH_ONE_ADDRESS_BYTE ? 1 : 2;
    this.blocks = Math.ceil(sizeBytes / 256 ** this.addressBytes);
    this.state = this.scope.state<typeof this.state>('state', {
      selected: false,
      addressBytesLeft: 0,
      newAddress: 0,
    });
    this.output('scl-pull-up', scl, 'pull-up');
    const output = this.output('sda-output', sda, 'pull-up');
    new I2cSlave(this.scope, [scl, sda], {
      driveSda: (level) => output.set(level === 0 ? 0 : 'pull-up'),
      addressed: (busAddress) => this.addressed(busAddress),
      written: (byte) => this.written(byte),
      acknowledges: () => this.state.selected,
      nextByte: () => this.readNext(),
      condition: (isStop) => this.closeBuffer(isStop && writeProtect?.level !== 1),
    }).attach(0, 1);
  }

  private addressed(busAddress: number): void {
    const { state, blocks } = this;
    state.selected = (busAddress ^ this.busAddress) < blocks && !this.busy;
    state.addressBytesLeft = this.addressBytes;
    state.newAddress = busAddress % blocks;
  }

  private written(byte: number): void {
    const { state } = this;
    if (state.addressBytesLeft === 0) return this.bufferNext(byte);
    state.newAddress = (state.newAddress << 8) | byte;
    if (--state.addressBytesLeft === 0) this.seek(state.newAddress);
  }
}

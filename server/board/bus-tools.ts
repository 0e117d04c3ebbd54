import type { Chip } from '../../peripherals/chip';
import {
  I2cMaster,
  RemoteI2cSlave,
  RemoteSpiSlave,
  SpiMaster,
  Terminals,
} from '../../peripherals/devices';

const I2C_SLAVE_BUSES = 2;
const SPI_SLAVES = 4;

/**
 * The I2C and SPI masters and slaves that clients clip to any pins. Every session has them, in use
 * or not, so that a snapshot or a recording from one kind of session fits every other.
 */
export class BusTools {
  readonly i2cMaster: I2cMaster;
  readonly spiMaster: SpiMaster;
  readonly i2cSlaves: readonly RemoteI2cSlave[];
  readonly spiSlaves: readonly RemoteSpiSlave[];

  constructor({ pins, scope, machine }: Chip) {
    const host = { scope: scope.child('tools'), inputs: machine.inputs };
    const terminals = new Terminals(pins.names.map((name) => pins.pad(name)));
    this.i2cMaster = new I2cMaster(host, 'i2c-master', terminals);
    this.spiMaster = new SpiMaster(host, 'spi-master', terminals);
    this.i2cSlaves = Array.from(
      { length: I2C_SLAVE_BUSES },
      (_, i) => new RemoteI2cSlave(host, `i2c-slave${i}`, terminals),
    );
    this.spiSlaves = Array.from(
      { length: SPI_SLAVES },
      (_, i) => new RemoteSpiSlave(host, `spi-slave${i}`, terminals),
    );
  }
}

import type { Net } from '../../core/signal/net';
import {
  Button,
  type Device,
  type DeviceHost,
  Encoder,
  Hd44780,
  I2cEeprom,
  Led,
  Potentiometer,
  SpiMemory,
} from '../../peripherals/devices';
import type { MemoryOptions } from '../../peripherals/devices/memory-device';
import type { Pin } from '../../peripherals/pins/pins';
import type { DeviceSpec } from './schema';

const LEVELS = { high: 1, low: 0 } as const;

function memoryOptions(spec: Extract<DeviceSpec, { size: number }>): MemoryOptions {
  const contents = spec.contents && Uint8Array.from(spec.contents);
  return { sizeBytes: spec.size, pageBytes: spec.page, writeNs: spec['write-time'], contents };
}

export function createDevice(
  host: DeviceHost,
  name: string,
  spec: DeviceSpec,
  findPin: (name: string) => Pin,
): Device {
  const net = (pin: string): Net => findPin(pin).net;
  const optionalNet = (pin: string | undefined): Net | undefined =>
    pin === undefined ? undefined : net(pin);
  switch (spec.type) {
    case 'led':
      return new Led(host, name, {
        pin: net(spec.pin),
        active: spec.active && LEVELS[spec.active],
      });
    case 'button':
      return new Button(host, name, {
        pin: net(spec.pin),
        active: spec.active && LEVELS[spec.active],
        pull: spec.pull,
        bounceNs: spec.bounce,
      });
    case 'potentiometer':
      return new Potentiometer(host, name, {
        wiper: findPin(spec.pin).analog,
        position: spec.position,
        lowVolts: spec.low,
        highVolts: spec.high,
      });
    case 'encoder':
      return new Encoder(host, name, {
        a: net(spec.a),
        b: net(spec.b),
        edgesPerStep: spec['edges-per-step'],
        edgeNs: spec['edge-time'],
      });
    case 'i2c-eeprom':
      return new I2cEeprom(host, name, {
        ...memoryOptions(spec),
        scl: net(spec.scl),
        sda: net(spec.sda),
        writeProtect: optionalNet(spec.wp),
        address: spec.address,
      });
    case 'spi-memory':
      return new SpiMemory(host, name, {
        ...memoryOptions(spec),
        sck: net(spec.sck),
        mosi: net(spec.mosi),
        miso: net(spec.miso),
        cs: net(spec.cs),
        flash: spec.flash,
      });
    case 'hd44780':
      return new Hd44780(host, name, {
        rs: net(spec.rs),
        rw: optionalNet(spec.rw),
        e: net(spec.e),
        data: spec.data.map(net),
        columns: spec.columns,
        rows: spec.rows,
      });
  }
}

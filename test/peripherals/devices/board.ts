import type { Chip } from '../../../peripherals/chip';
import {
  I2cMaster,
  type I2cTransaction,
  SpiMaster,
  type SpiTransaction,
  Terminals,
  type TransactionResult,
} from '../../../peripherals/devices';
import { type Bench, boot, MS } from '../../support/bench';

/** Boots with devices attached, and gives those of the chip under test, not of its later copies. */
export function bootWith<T>(program: string, attach: (chip: Chip) => T, image = 'devices/boards') {
  let devices: T | undefined;
  const bench = boot(image, program, {
    wire: (chip) => {
      const attached = attach(chip);
      devices ??= attached;
    },
  });
  return { bench, ...devices! };
}

export function net(chip: Chip, pin: string) {
  return chip.pins.pad(pin).net;
}

export function terminals({ pins }: Chip) {
  return new Terminals(pins.names.map((name) => pins.pad(name)));
}

export function masters(chip: Chip) {
  return {
    i2c: new I2cMaster(chip.machine, 'i2c', terminals(chip)),
    spi: new SpiMaster(chip.machine, 'spi', terminals(chip)),
  };
}

function complete<Status>(bench: Bench, master: I2cMaster | SpiMaster, start: () => void) {
  let result: TransactionResult<Status> | undefined;
  const stop = master.finished.watch((finished) => {
    result = finished as TransactionResult<Status>;
    bench.chip.machine.returnEarly();
  });
  start();
  bench.run(200 * MS);
  stop();
  return { status: result?.status, data: [...(result?.data ?? [])] };
}

/** On the pins of UART1, at 100 kHz. */
export function i2cTransfer(
  bench: Bench,
  master: I2cMaster,
  address: number,
  write: number[],
  more: Partial<I2cTransaction> = {},
) {
  const transaction = { id: 1, hz: 100_000, scl: 'P6_6', sda: 'P6_7', address, ...more };
  return complete(bench, master, () =>
    master.perform({ ...transaction, write: Uint8Array.from(write) }),
  );
}

export const SPI_PINS = { sck: 'P6_5', mosi: 'P6_7', miso: 'P6_6', cs: 'P0_0' };

export function spiTransfer(
  bench: Bench,
  master: SpiMaster,
  data: number[],
  more: Partial<SpiTransaction> = {},
) {
  const transaction = { id: 1, hz: 1_000_000, ...SPI_PINS, data: Uint8Array.from(data), ...more };
  return complete(bench, master, () => master.perform(transaction)).data;
}

import {
  I2cEeprom,
  type I2cEepromOptions,
  SpiMemory,
  type SpiMemoryOptions,
} from '../../../peripherals/devices';
import { MS } from '../../support/bench';
import { bootWith, i2cTransfer, masters, net, SPI_PINS, spiTransfer } from './board';

const MESSAGE = [...Buffer.from('M32C/84'), 0xff];

describe('a 24Cxx EEPROM', () => {
  function withEeprom(options: Partial<I2cEepromOptions>, program = 'idle', channel = 1) {
    const { bench, eeprom, i2c } = bootWith(program, (chip) => ({
      ...masters(chip),
      eeprom: new I2cEeprom(chip.machine, 'eeprom', {
        scl: net(chip, `SCL${channel}`),
        sda: net(chip, `SDA${channel}`),
        writeProtect: net(chip, 'P3_0'),
        sizeBytes: 256,
        ...options,
      }),
    }));
    const transfer = (address: number, write: number[], read = 0) =>
      i2cTransfer(bench, i2c, address, write, { read });
    return { bench, eeprom, transfer };
  }

  test('is written, polled and read back by firmware, and outlasts a reset', () => {
    const { bench, eeprom } = withEeprom({ writeNs: MS }, 'eeprom', 0);
    expect(bench.runTo().readArray('read_back', 1)).toEqual(MESSAGE);
    expect(bench.read('polls')).toBeGreaterThan(3);
    bench.chip.probe.reset('power-on');
    expect([...eeprom.peek(0x10, 8)]).toEqual(MESSAGE);
    expect(bench.warnings).toEqual([]);
  });

  test('refuses its address for the write time, and wraps a write within its page', () => {
    const { bench, eeprom, transfer } = withEeprom({});
    transfer(0x50, [6, 1, 2, 3]);
    expect(eeprom.view()).toMatchObject({ busy: true, writes: 1 });
    bench.run(4.8 * MS);
    expect(transfer(0x50, []).status).toBe('address-nack');
    bench.run(0.2 * MS);
    expect(transfer(0x50, [0], 9).data).toEqual([3, 255, 255, 255, 255, 255, 1, 2, 255]);
  });

  test.each([
    ['24C16', 0x800, 0x57, [0xff], 0x7ff],
    ['24C256', 0x8000, 0x50, [0x7f, 0xff], 0x7fff],
    ['24CM01', 0x2_0000, 0x51, [0xff, 0xff], 0x1_ffff],
  ])(
    'of type %s reaches its last byte, and reads on round to its first',
    (_, sizeBytes, address, at, last) => {
      const { eeprom, transfer } = withEeprom({
        sizeBytes,
        writeNs: 0,
        contents: Uint8Array.of(7, 8),
      });
      transfer(address, [...at, 0x42]);
      expect(eeprom.peek(last, 1)[0]).toBe(0x42);
      expect(transfer(address, at, 2).data).toEqual([0x42, 7]);
      expect(transfer(address, [], 1).data).toEqual([8]);
      expect(transfer(address + 1, []).status).toBe('address-nack');
    },
  );

  test('writes nothing while it is protected', () => {
    const { bench, transfer } = withEeprom({});
    bench.chip.pins.set('P3_0', 1);
    expect(transfer(0x50, [0, 1]).status).toBe('ok');
    expect(transfer(0x50, [0], 1).data).toEqual([0xff]);
  });

  test('refuses a size that no part has', () => {
    expect(() => withEeprom({ sizeBytes: 1000 })).toThrow(
      'The size of eeprom must be a power of two from 128 to 262144, not 1000',
    );
  });
});

describe('a 25xx memory', () => {
  const [WRSR, WRITE, READ, RDSR, WREN] = [1, 2, 3, 5, 6];

  function withMemory(options: Partial<SpiMemoryOptions>, program = 'idle') {
    const { bench, memory, spi } = bootWith(program, (chip) => ({
      ...masters(chip),
      memory: new SpiMemory(chip.machine, 'memory', {
        sck: net(chip, SPI_PINS.sck),
        mosi: net(chip, SPI_PINS.mosi),
        miso: net(chip, SPI_PINS.miso),
        cs: net(chip, SPI_PINS.cs),
        sizeBytes: 0x8000,
        writeNs: 0,
        ...options,
      }),
    }));
    const send = (...data: number[]) => spiTransfer(bench, spi, data, { mode: 3 });
    const change = (...data: number[]) => [send(WREN), send(...data)];
    return { bench, memory, send, change };
  }

  test('is written, polled and read back by firmware', () => {
    const { bench, memory } = withMemory({ writeNs: MS }, 'spi_memory');
    expect(bench.runTo().readArray('read_back', 1)).toEqual(MESSAGE);
    expect([...memory.peek(0x1234, 8)]).toEqual(MESSAGE);
    expect(bench.read('polls')).toBeGreaterThan(10);
    expect(bench.warnings).toEqual([]);
  });

  test('needs a write enable for each write, and answers only for its status meanwhile', () => {
    const { bench, send, change } = withMemory({ writeNs: MS });
    change(WRITE, 0, 0, 0x11);
    expect([send(RDSR, 0)[1], send(READ, 0, 0, 0)[3]]).toEqual([0x03, 0xff]);
    bench.run(MS);
    send(WRITE, 0, 0, 0x22);
    expect([send(RDSR, 0)[1], send(READ, 0, 0, 0)[3]]).toEqual([0, 0x11]);
  });

  test('protects its top quarter with BP0', () => {
    const { memory, send, change } = withMemory({});
    change(WRSR, 0x04);
    expect(send(RDSR, 0)[1]).toBe(0x04);
    change(WRITE, 0x5f, 0xff, 1);
    change(WRITE, 0x60, 0x00, 2);
    expect([...memory.peek(0x5fff, 2)]).toEqual([1, 0xff]);
  });

  test('of 512 bytes takes the ninth address bit from the opcode', () => {
    const { memory, change } = withMemory({ sizeBytes: 512 });
    change(WRITE | 0x08, 0x20, 9);
    expect(memory.peek(0x120, 1)[0]).toBe(9);
  });

  test('as flash has an ID, only clears bits, and erases by sector or whole', () => {
    const { memory, send, change } = withMemory({ flash: true, sizeBytes: 0x10_0000 });
    expect(send(0x9f, 0, 0, 0).slice(1)).toEqual([0xef, 0x40, 0x14]);
    change(WRITE, 0, 0x0f, 0xff, 0x3c);
    change(WRITE, 0, 0x0f, 0xff, 0x0f);
    change(WRITE, 0, 0x10, 0x00, 0x55);
    expect(send(0x0b, 0, 0x0f, 0xff, 0, 0, 0).slice(5)).toEqual([0x0c, 0x55]);
    change(0x20, 0, 0x01, 0x23);
    expect([...memory.peek(0xfff, 2)]).toEqual([0xff, 0x55]);
    change(0xc7);
    expect(memory.peek(0x1000, 1)[0]).toBe(0xff);
  });
});

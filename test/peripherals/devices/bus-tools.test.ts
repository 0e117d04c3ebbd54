import { RemoteI2cSlave, RemoteSpiSlave, type SlaveRequest } from '../../../peripherals/devices';
import { type Bench, MS, US } from '../../support/bench';
import { C0, exchange, MR, PS0, received, SMR3 } from '../serial/exchange';
import { bootWith, i2cTransfer, masters, SPI_PINS, spiTransfer, terminals } from './board';

describe('the outside I2C master', () => {
  function withSlaveFirmware(slaveDelay = 0) {
    const { bench, i2c } = bootWith('slave', masters, 'serial/i2c');
    return { bench: bench.write('slave_delay', slaveDelay).runTo(), i2c };
  }

  test.each([0, 250])(
    'writes and reads firmware that stretches the clock for %i turns',
    (delay) => {
      const { bench, i2c } = withSlaveFirmware(delay);
      expect(i2cTransfer(bench, i2c, 0x42, [5, 0x81, 0x7e])).toEqual({ status: 'ok', data: [] });
      expect(bench.readArray('registers', 1).slice(5, 7)).toEqual([0x81, 0x7e]);
      expect(i2cTransfer(bench, i2c, 0x42, [4], { read: 3 })).toEqual({
        status: 'ok',
        data: [0, 0x81, 0x7e],
      });
      expect(bench.warnings).toEqual([]);
    },
  );

  test('tells a refused address from refused data', () => {
    const { bench, i2c } = withSlaveFirmware();
    expect(i2cTransfer(bench, i2c, 0x43, [0]).status).toBe('address-nack');
    expect(i2cTransfer(bench, i2c, 0x42, [7, 1, 2]).status).toBe('data-nack');
  });

  test.each([
    ['P6_6', 'timeout'],
    ['P6_7', 'arbitration-lost'],
  ])('gives up when the chip holds %s low', (pin, status) => {
    const { bench, i2c } = bootWith('idle', masters);
    const direction = bench.chip.registers.find('PD6')!.address;
    bench.chip.probe.writeMemory(direction, Uint8Array.of(1 << Number(pin.at(-1))));
    expect(i2cTransfer(bench, i2c, 0x42, [0], { timeoutNs: MS }).status).toBe(status);
  });

  test('clocks at the given rate, and performs transactions in turn', () => {
    const { bench, i2c } = bootWith('idle', masters);
    const scl = bench.edges('P0_0');
    const ids: number[] = [];
    i2c.finished.watch(({ id }) => ids.push(id));
    for (const id of [7, 8]) i2c.perform({ id, hz: 400_000, scl: 'P0_0', sda: 'P0_1', address: 1 });
    bench.run(100 * US);
    expect([ids, scl[4].t - scl[2].t]).toEqual([[7, 8], 2500]);
  });

  test('lets 256 transactions wait: the next is refused, or dropped if it was sent ahead', () => {
    const { bench, i2c } = bootWith('idle', masters);
    const results: [number, string][] = [];
    i2c.finished.watch(({ id, status }) => results.push([id, status]));
    const probe = (id: number, atNs?: number) =>
      i2c.perform({ id, hz: 1_000_000, scl: 'P0_0', sda: 'P0_1', address: 1 }, atNs);
    const ids = Array.from({ length: 256 }, (_, id) => id);
    for (const id of ids) probe(id);
    expect(() => probe(256)).toThrow('256 transactions are already waiting');
    probe(257, bench.now + 1);
    bench.run(5 * MS);
    expect(results).toEqual([[257, 'dropped'], ...ids.map((id) => [id, 'address-nack'])]);
  });

  test('refuses a transaction that makes no sense', () => {
    const { i2c } = bootWith('idle', masters);
    const good = { id: 1, hz: 1000, scl: 'P0_0', sda: 'P0_1', address: 1 };
    expect(() => i2c.perform({ ...good, sda: 'P0_0' })).toThrow('scl and sda are both on P0_0');
    expect(() => i2c.perform({ ...good, scl: 'P99' })).toThrow('scl: there is no pin P99');
    expect(() => i2c.perform({ ...good, address: 0xa0 })).toThrow(/^address must be/);
    expect(() => i2c.perform({ ...good, hz: 0 })).toThrow(/^hz must be/);
  });
});

describe('the outside SPI master', () => {
  test.each([
    [0, C0.CKPOL, SMR3.CKPH],
    [1, C0.CKPOL, 0],
    [2, 0, SMR3.CKPH],
    [3, 0, 0],
  ] as const)('exchanges bytes with firmware in mode %i', (mode, ckpol, ckph) => {
    const made: ReturnType<typeof masters>[] = [];
    const lsbFirst = mode === 1;
    const bench = exchange({
      first: {
        mr: MR.SYNC | MR.CKDIR,
        c0: C0.CRD | ckpol | (lsbFirst ? 0 : C0.UFORM),
        smr3: SMR3.SSE | SMR3.DINC | ckph,
        words: [0x12, 0xc5, 0x01],
      },
      ps0: PS0.STxD0,
      psl0: PS0.STxD0,
      wire: (chip) => made.push(masters(chip)),
    }).run(30 * US);
    const pins = { cs: 'P6_0', sck: 'P6_1', miso: 'P6_2', mosi: 'P6_3' };
    const options = { ...pins, mode, lsbFirst, gapNs: 20 * US };
    expect(spiTransfer(bench, made[0].spi, [0x80, 0x3a, 0xff], options)).toEqual([
      0x12, 0xc5, 0x01,
    ]);
    expect(received(bench)).toEqual([0x80, 0x3a, 0xff]);
    expect(bench.warnings).toEqual([]);
  });
});

/** Runs a program to its end as a host would: time stands still at each request until it is answered. */
function serve(bench: Bench, slave: RemoteI2cSlave | RemoteSpiSlave, answers: number[][]) {
  const requests: SlaveRequest[] = [];
  const writes: number[][] = [];
  slave.written.watch(({ data }) => writes.push([...data]));
  slave.requested.watch((request) => {
    requests.push(request);
    bench.chip.machine.returnEarly();
  });
  for (const answer of answers) {
    bench.run(10 * MS);
    slave.answer(requests.at(-1)!.id, Uint8Array.from(answer));
  }
  const endNs = bench.now + 2 * MS;
  while (bench.now < endNs) bench.run(endNs - bench.now);
  return {
    writes,
    requests: requests.map(({ address, offset, data }) => [address, offset, [...data]]),
  };
}

describe('a remote I2C slave', () => {
  function withSensor(addresses = [0x48]) {
    const made = bootWith('sensor', (chip) => ({
      slave: new RemoteI2cSlave(chip.machine, 'remote', terminals(chip)),
    }));
    made.slave.attach({ scl: 'P6_2', sda: 'P6_3', addresses });
    return made;
  }

  test('asks for bytes as firmware reads them, and reads as FF where none came', () => {
    const { bench, slave } = withSensor();
    expect(serve(bench, slave, [[0x19, 0x80]])).toEqual({
      writes: [[5]],
      requests: [
        [0x48, 0, [5]],
        [0x48, 2, [5]],
      ],
    });
    expect([bench.read('answered'), bench.readArray('read_back', 1, 3)]).toEqual([
      1,
      [0x19, 0x80, 0xff],
    ]);
  });

  test('refuses a read that nobody answers, and ignores the answer when it comes late', () => {
    const { bench, slave } = withSensor();
    expect(serve(bench, slave, []).requests).toHaveLength(1);
    slave.answer(1, Uint8Array.of(1));
    bench.chip.probe.reset();
    expect(serve(bench, slave, []).requests).toHaveLength(1);
    expect(bench.read('answered')).toBe(0);
  });

  test('hears nothing for another address, or once detached', () => {
    const { bench, slave } = withSensor([0x49]);
    expect(serve(bench, slave, [])).toEqual({ writes: [], requests: [] });
    slave.detach();
    expect([slave.wiring, bench.level('P6_3')]).toEqual([null, 'z']);
  });
});

test('a remote SPI slave answers firmware from what it has received so far', () => {
  const { bench, slave } = bootWith('spi_sensor', (chip) => ({
    slave: new RemoteSpiSlave(chip.machine, 'remote', terminals(chip)),
  }));
  slave.attach(SPI_PINS);
  const { requests, writes } = serve(bench, slave, [
    [0, 0, 0],
    [1, 2, 3, 4, 5, 6, 0x77],
  ]);
  expect(requests.slice(0, 2)).toEqual([
    [undefined, 0, []],
    [undefined, 3, [0x03, 0x12, 0x34]],
  ]);
  expect(bench.readArray('read_back', 1)).toEqual([1, 2, 3, 4, 5, 6, 0x77, 0xff]);
  expect(writes).toEqual([[0x03, 0x12, 0x34, 0, 0, 0, 0, 0, 0, 0, 0]]);
});

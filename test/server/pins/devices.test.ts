import type { BoardSpec } from '../../../server/board/schema';
import { fixturePath, MS } from '../../support/bench';
import { base64, collect, pinsClient, servePins } from '../../support/pins';

const FIRMWARE = fixturePath('devices/boards');
const I2C = { scl: 'SCL0', sda: 'SDA0' };
const SPI = { sck: 'CLK1', mosi: 'TxD1', miso: 'RxD1', cs: 'P0_0' };

const withBoard = (program: string, devices: BoardSpec['devices']) =>
  servePins(FIRMWARE, { program, board: { spec: { devices } } });

test('a board’s devices are listed, worked and watched', async () => {
  const { client } = await withBoard('idle', {
    start: { type: 'button', pin: 'P3_0' },
    lamp: { type: 'led', pin: 'P3_0', active: 'low' },
  });
  const lamp = await collect(client, 'device:lamp');
  await client.call('device.act', { device: 'start', action: 'press', at: 100 });
  await client.call('sim.runFor', { ns: 200 });
  expect(lamp).toEqual([{ t: 100, topic: 'device:lamp', value: { on: true } }]);
  expect((await client.call('device.list')).devices[0]).toMatchObject({
    name: 'start',
    view: { pressed: true },
  });
  await expect(client.call('device.act', { device: 'stat', action: 'press' })).rejects.toThrow(
    'the nearest is start',
  );
});

describe.each(['paused', 'running'])('with the chip %s', (state) => {
  test('a client reads memories as I2C and SPI master, and leaves it so', async () => {
    const { client } = await withBoard('idle', {
      eeprom: { type: 'i2c-eeprom', ...I2C, size: 256, contents: [10, 11, 12] },
      spi: { type: 'spi-memory', ...SPI, size: 8192, contents: [20, 21] },
    });
    if (state === 'running') await client.call('sim.resume');
    const read = { ...I2C, address: 0x50, write: base64([1]), read: 2 };
    expect(await client.call('i2c.transfer', read)).toMatchObject({
      status: 'ok',
      data: base64([11, 12]),
    });
    expect(await client.call('i2c.transfer', { ...read, address: 0x51 })).toMatchObject({
      status: 'address-nack',
    });
    const { data } = await client.call('spi.transfer', { ...SPI, data: base64([3, 0, 0, 0, 0]) });
    expect([...Buffer.from(data, 'base64').subarray(3)]).toEqual([20, 21]);
    expect((await client.call('sim.status')).running).toBe(state === 'running');
  });
});

test('time stands still while a client, as SPI slave, works out its answer', async () => {
  const { client } = await servePins(FIRMWARE, { program: 'spi_sensor' });
  const { slave } = await client.call('spi.attach', { ...SPI, timeoutMs: 60_000 });
  const lags: number[] = [];
  client.on('slave.read', async ({ t, request, offset }) => {
    await new Promise((resolve) => setTimeout(resolve, 10));
    lags.push((await client.call('sim.status')).time - t);
    await client.call('slave.answer', {
      slave,
      request,
      data: base64(offset === 0 ? [0, 0, 0] : [1, 2, 3, 4, 5, 6, 7, 8, 9]),
    });
  });
  await client.call('sim.runUntil', { address: 'finished' });
  expect(lags.map((lag) => lag <= 1)).toEqual([true, true]);
  expect((await client.call('memory.read', { address: 'read_back', length: 8 })).data).toBe(
    base64([1, 2, 3, 4, 5, 6, 7, 8]),
  );
});

test('an I2C slave that does not answer in time is not acknowledged', async () => {
  const { client } = await servePins(FIRMWARE, { program: 'sensor' });
  await client.call('i2c.attach', { ...I2C, address: 0x48, timeoutMs: 1 });
  const asked = jest.fn();
  client.on('slave.read', asked);
  await client.call('sim.runUntil', { address: 'finished' });
  expect(asked).toHaveBeenCalledTimes(1);
  expect((await client.call('memory.read', { address: 'answered', length: 1 })).data).toBe(
    base64([0]),
  );
});

test('a slave that leaves while it is awaited lets time go on, and another on its bus stays', async () => {
  const { client, port, session } = await servePins(FIRMWARE, { program: 'sensor' });
  const leaver = await pinsClient(port);
  await client.call('i2c.attach', { ...I2C, address: 0x20 });
  await leaver.call('i2c.attach', { ...I2C, address: 0x48, timeoutMs: 600_000 });
  await expect(client.call('i2c.attach', { ...I2C, address: 0x48 })).rejects.toThrow(
    'already answers',
  );
  leaver.on('slave.read', () => void leaver.close());
  await client.call('sim.runFor', { ns: 10 * MS });
  expect(session.tools.i2cSlaves[0].wiring?.addresses).toEqual([0x20]);
});

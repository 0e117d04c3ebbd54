import { MS, US } from '../../support/bench';
import { eventually } from '../../support/eventually';
import { base64, collect, pinsClient, servePins, textOf } from '../../support/pins';
import { DEMO_ELF } from '../../support/server';

const pairs = (events: { t: number; value: unknown }[]) => events.map(({ t, value }) => [t, value]);

test('hello names the protocol, the part and its pins', async () => {
  const { client } = await servePins(DEMO_ELF, { part: 'm30843fjgp' });
  const { protocol, chip, pins, functions } = await client.call('hello');
  expect([protocol, chip, functions.INT0]).toEqual([1, 'M30843FJ', 'P8_2']);
  expect(pins).toEqual(expect.arrayContaining(['P0_0', 'P10_7', 'RESET']));
  expect(pins).not.toContain('P11_0');
});

test('a press of the demo’s button lights its LED within the handler’s few microseconds', async () => {
  const { client } = await servePins(DEMO_ELF);
  await client.call('sim.runFor', { ns: 20 * MS });
  const led = await collect(client, 'pin:P0_0');
  await client.call('pin.set', { pin: 'INT0', level: 0, at: 20.5 * MS });
  await client.call('pin.set', { pin: 'P8_2', level: 'z', at: 22.5 * MS });
  expect(await client.call('sim.runFor', { ns: 5 * MS })).toEqual({
    time: 25 * MS,
    reason: 'time',
  });
  expect(led.map(({ t, value }) => [Math.floor(t / (20 * US)) * 20 * US, value])).toEqual([
    [20.5 * MS, 1],
    [22.5 * MS, 0],
  ]);
  expect(await client.call('pin.get', { pin: 'p8.2' })).toEqual({ level: 1 });
});

test('bytes written to a UART are answered, a frame time apart', async () => {
  const { client } = await servePins(DEMO_ELF);
  await client.call('sim.runUntil', { text: '> ' });
  const sent = await collect(client, 'uart:0');
  await client.call('uart.write', { uart: 0, data: base64('fact 6\r') });
  await client.call('sim.runUntil', { text: '> ', uart: 0 });
  expect(textOf(sent)).toBe('fact 6\r\nfactorial: 720\r\n> ');
  // Ten bits of 16 * 52 cycles at 32 MHz.
  expect(sent[12].t - sent[11].t).toBe(260 * US);
});

test('a whole port is set under a mask, read back, and let go', async () => {
  const { client } = await servePins(DEMO_ELF);
  await client.call('port.set', { port: 'P3', value: 0xa5, mask: 0x3f });
  expect(await client.call('port.get', { port: 3 })).toEqual({ value: 0x25, floating: 0xc0 });
  expect((await client.call('register.get', { names: ['p3'] })).registers[0].value).toBe(0x25);
  await client.call('port.set', { port: 'P3', value: 'z' });
  expect(await client.call('port.get', { port: 'P3' })).toEqual({ value: 0, floating: 0xff });
});

describe('a generator', () => {
  test('plays a counted clock with its duty cycle and no drift, and leaves the pin low', async () => {
    const { client } = await servePins(DEMO_ELF);
    const edges = await collect(client, 'pin:P3_0');
    await client.call('pin.clock', { pin: 'P3_0', hz: 3e6, duty: 0.25, count: 3000, at: 1000 });
    await client.call('sim.runFor', { ns: 2 * MS });
    expect(edges).toHaveLength(6000);
    expect(pairs(edges.slice(0, 3))).toEqual([
      [1000, 1],
      [1084, 0],
      [1334, 1],
    ]);
    expect(pairs(edges.slice(-2))).toEqual([
      [1_000_667, 1],
      [1_000_750, 0],
    ]);
  });

  test('repeats a pulse train until the pin is set', async () => {
    const { client } = await servePins(DEMO_ELF);
    const edges = await collect(client, 'pin:P3_0');
    await client.call('pin.pulses', {
      pin: 'P3_0',
      steps: [
        { level: 0, ns: 10 },
        { level: 'z', ns: 90 },
      ],
      repeat: 0,
    });
    await client.call('pin.set', { pin: 'P3_0', level: 1, at: 150 });
    await client.call('sim.runFor', { ns: 1000 });
    expect(pairs(edges)).toEqual([
      [0, 0],
      [10, 'z'],
      [100, 0],
      [110, 'z'],
      [150, 1],
    ]);
  });

  test('plays a wave, or samples whose last one stays', async () => {
    const { client } = await servePins(DEMO_ELF);
    const [wave, samples] = [
      await collect(client, 'analog:AN0'),
      await collect(client, 'analog:AN1'),
    ];
    await client.call('analog.wave', {
      pin: 'AN0',
      shape: 'triangle',
      hz: 1000,
      low: 1,
      high: 3,
      samples: 4,
    });
    await client.call('analog.samples', { pin: 'AN1', volts: [0.5, 4], hz: 10_000 });
    await client.call('sim.runFor', { ns: MS });
    expect(pairs(wave)).toEqual([
      [0, 1],
      [250 * US, 2],
      [500 * US, 3],
      [750 * US, 2],
      [MS, 1],
    ]);
    expect(pairs(samples)).toEqual([
      [0, 0.5],
      [100 * US, 4],
    ]);
    expect(await client.call('analog.get', { pin: 'VREF' })).toEqual({ volts: 5 });
  });

  test('is refused when all sixteen are busy', async () => {
    const { client } = await servePins(DEMO_ELF);
    for (let i = 0; i < 16; i++)
      await client.call('pin.clock', { pin: `P${2 + (i >> 3)}_${i & 7}`, hz: 1 });
    await expect(client.call('pin.clock', { pin: 'P4_0', hz: 1 })).rejects.toThrow(
      'All 16 signal generators',
    );
  });
});

test('a client that leaves lets go of its own drives only', async () => {
  const { client, port } = await servePins(DEMO_ELF);
  const leaver = await pinsClient(port);
  await leaver.call('pin.set', { pin: 'P3_0', level: 1 });
  await leaver.call('pin.set', { pin: 'P3_1', level: 1 });
  await leaver.call('analog.set', { pin: 'AN0', volts: 2 });
  await client.call('pin.set', { pin: 'P3_1', level: 0 });
  await leaver.close();
  await eventually(async () => (await client.call('pin.get', { pin: 'P3_0' })).level === 'z');
  expect(await client.call('pin.get', { pin: 'P3_1' })).toEqual({ level: 0 });
  expect(await client.call('analog.get', { pin: 'AN0' })).toEqual({ volts: 0 });
});

test('reading a receive buffer through memory.read does not take the byte', async () => {
  const { client } = await servePins(DEMO_ELF);
  await client.call('sim.runUntil', { text: '> ' });
  await client.call('memory.write', { address: 0x72, data: base64([0]) }); // S0RIC: no handler takes it.
  await client.call('uart.write', { uart: 0, data: base64('Q') });
  await client.call('sim.runFor', { ns: MS });
  expect(await client.call('memory.read', { address: 0x36e, length: 1 })).toEqual({
    data: base64('Q'),
  });
  expect((await client.call('register.get', { names: ['U0C1'] })).registers[0].fields.RI).toBe(1);
});

import fc from 'fast-check';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { publishedSchemas, SCHEMA_FOLDER } from '../../../scripts/schemas';
import { LIMITS } from '../../../server/pins/limits';
import { METHODS } from '../../../server/pins/protocol';
import { eventually } from '../../support/eventually';
import { rawClient, servePins } from '../../support/pins';
import { DEMO_ELF } from '../../support/server';

async function setUp() {
  const served = await servePins(DEMO_ELF);
  const socket = await rawClient(served.port);
  const exchange = async (message: unknown) => {
    socket.send(typeof message === 'string' ? message : JSON.stringify(message));
    return JSON.parse((await once(socket, 'message'))[0].toString());
  };
  return { ...served, socket, exchange };
}

const request = (method: string, params?: unknown) => ({ jsonrpc: '2.0', id: 7, method, params });

test('a bad message gets an error that names the field', async () => {
  const { exchange, client } = await setUp();
  await client.call('sim.runFor', { ns: 100 });
  const cases: [unknown, number, string][] = [
    ['{"jsonrpc":', -32700, 'not JSON'],
    ['null', -32600, 'jsonrpc:'],
    ['[]', -32600, 'A batch holds'],
    [{ jsonrpc: '2.0', id: 7 }, -32600, 'method:'],
    [request('pin.sett'), -32601, 'the nearest is pin.set'],
    [request('constructor'), -32601, 'method:'],
    [request('pin.set', { pin: 'P0_0', level: 2 }), -32602, 'level:'],
    [request('pin.set', { level: 1 }), -32602, 'pin:'],
    [request('pin.set', { pin: 'P0_0', level: 1, when: 5 }), -32602, '"when"'],
    [request('pin.set', { pin: 'P0_0', level: 1, at: 99 }), -32602, 'at: 99 ns is in the past'],
    [
      request('pin.get', { pin: 'INTO' }),
      -32602,
      'pin: There is no pin "INTO"; the nearest name is INT0',
    ],
    [request('pin.get', { pin: 'P101' }), -32602, 'ambiguous: write P10_1'],
    [request('pin.get', { pin: '__proto__' }), -32602, 'pin: There is no pin'],
    [request('uart.write', { uart: 5, data: '' }), -32602, 'uart:'],
    [request('uart.write', { uart: 0, data: 'not base64!' }), -32602, 'data: expected base64'],
    [request('can.send', { id: 0x800, data: [] }), -32602, 'id:'],
    [request('memory.read', { address: 0xffffff, length: 2 }), -32602, 'length:'],
    [request('memory.read', { address: 'tick', length: 2 }), -32602, 'the nearest is ticks'],
    [request('subscribe', { topics: ['pins:P0_0'] }), -32602, 'the nearest is pin:NAME'],
    [request('sim.runFor', { ns: -1 }), -32602, 'ns:'],
    [request('sim.runUntil', {}), -32602, 'exactly one of'],
  ];
  for (const [message, code, text] of cases) {
    expect((await exchange(message)).error).toEqual({
      code,
      message: expect.stringContaining(text),
    });
  }
});

test('a batch runs in order, waiting for each run, and notifications get no answer', async () => {
  const { exchange } = await setUp();
  const notification = { jsonrpc: '2.0', method: 'pin.set', params: { pin: 'P82', level: 0 } };
  const answers = await exchange([
    notification,
    request('sim.runFor', { ns: 1e7 }),
    request('pin.get', { pin: 'P0_0' }),
  ]);
  expect(answers.map(({ result }: { result: object }) => result)).toEqual([
    { time: 1e7, reason: 'time' },
    { level: 1 },
  ]);
});

test('the rest of a batch is not run once its client has left', async () => {
  const { socket, client } = await setUp();
  const drive = request('pin.set', { pin: 'P2_1', level: 1 });
  socket.send(JSON.stringify([request('sim.runUntil', { pin: 'P2_0' }), drive]));
  await eventually(async () => (await client.call('sim.status')).running);
  socket.terminate();
  await eventually(async () => !(await client.call('sim.status')).running);
  expect(await client.call('pin.get', { pin: 'P2_1' })).toEqual({ level: 'z' });
});

test('a request past a limit is refused, and the limit is named', async () => {
  const { exchange, client } = await setUp();
  const data = (bytes: number) => Buffer.alloc(bytes).toString('base64');
  const list = <T>(length: number, item: (i: number) => T) =>
    Array.from({ length }, (_, i) => item(i));
  const bus = (port: number) => ({ scl: `P${port}_0`, sda: `P${port}_1`, address: 8 });
  for (const port of [2, 3]) await client.call('i2c.attach', bus(port));
  for (const bit of [0, 1, 2, 3])
    await client.call('spi.attach', { sck: `P4_${bit}`, mosi: 'P4_7' });
  await client.call('console.write', { data: data(1 << 20) });
  await exchange(
    request('subscribe', {
      topics: list(LIMITS.topics, (i) =>
        `pin:P0_0${' '.repeat(i % 40)}`.replace(':', `:${' '.repeat(i / 40)}`),
      ),
    }),
  );
  const step = { level: 1, ns: 1 };
  const cases: [unknown, string][] = [
    [list(LIMITS.requestsInBatch + 1, () => 0), '1 to 10000 requests'],
    [request('subscribe', { topics: ['can'] }), 'at most 1000 topics'],
    [request('memory.read', { address: 0, length: LIMITS.dataBytes + 1 }), '<=1048576'],
    [request('memory.write', { address: 0, data: data(LIMITS.dataBytes + 3) }), 'data: Too big'],
    [request('console.write', { data: data(1) }), 'at most 1048576 bytes'],
    [
      request('pin.pulses', { pin: 'P0_0', steps: list(LIMITS.signalSteps + 1, () => step) }),
      '<=100000',
    ],
    [
      request('analog.samples', {
        pin: 'AN0',
        hz: 1,
        volts: list(LIMITS.signalSteps + 1, () => 0),
      }),
      '<=100000',
    ],
    [request('sim.runFor', { ns: 105 * 86_400e9 }), 'ns: Too big'],
    [request('i2c.attach', bus(5)), 'at most 2 I2C buses'],
    [request('spi.attach', { sck: 'P5_0', mosi: 'P5_1' }), 'at most 4 SPI slaves'],
    [request('i2c.transfer', { ...bus(5), read: 65_537 }), '65536'],
  ];
  for (const [message, text] of cases)
    expect((await exchange(message)).error.message).toContain(text);

  const endless = () => client.call('sim.runUntil', { pin: 'P5_7' });
  for (let i = 0; i <= LIMITS.waitingRequests; i++) endless().catch(() => undefined);
  await expect(endless()).rejects.toThrow('1000 runs are already waiting');
});

test('a message over the size limit closes that connection only', async () => {
  const { socket, client } = await setUp();
  socket.on('error', () => undefined).send(' '.repeat(LIMITS.messageBytes + 1));
  expect((await once(socket, 'close'))[0]).toBe(1009);
  expect(await client.call('sim.status')).toEqual({ time: 0, running: false });
});

test('messages past the rate limit are delayed, not lost', async () => {
  const { socket, exchange } = await setUp();
  const notification = (at: number) =>
    JSON.stringify({
      jsonrpc: '2.0',
      method: 'pin.set',
      params: { pin: 'P3_0', level: at % 2, at },
    });
  for (let at = 1; at <= LIMITS.messagesPerSecond + 1; at++) socket.send(notification(at));
  const answers = await exchange([
    request('sim.runFor', { ns: 1e6 }),
    request('pin.get', { pin: 'P3_0' }),
  ]);
  expect(answers[1].result).toEqual({ level: 1 });
});

test('a client past the limit is turned away', async () => {
  const { port } = await setUp();
  await Promise.all(Array.from({ length: LIMITS.clients - 2 }, () => rawClient(port)));
  await expect(rawClient(port)).rejects.toThrow('503');
});

test('no params make a method fail inside, and every result fits its schema', async () => {
  const { exchange } = await setUp();
  const names = Object.keys(METHODS).filter(
    (name) => !/^(sim\.r|snapshot|subscribe)|transfer/.test(name),
  );
  const value = fc.oneof(
    fc.constantFrom(
      'P8_2',
      'AN0',
      'RESET',
      'P3',
      'P7_0',
      'z',
      'AAAA',
      'sine',
      'max',
      'ticks',
      0,
      1,
      2,
      0x400,
      1e6,
      true,
      null,
    ),
    fc.constantFrom([1, 2], ['TA0'], [{ level: 1, ns: 5 }], [], {}, -1, 0.5, 9e15),
  );
  const calls = fc.constantFrom(...names).chain((name) => {
    const keys = Object.keys((METHODS[name as 'hello'].params as { shape: object }).shape);
    return fc.tuple(
      fc.constant(name),
      fc.record(Object.fromEntries(keys.map((key) => [key, value])), { requiredKeys: [] }),
    );
  });
  for (const [name, params] of fc.sample(calls, { seed: 1, numRuns: 3000 })) {
    const { result, error } = await exchange(request(name, params));
    if (error) expect([name, params, error.code]).toEqual([name, params, -32602]);
    else METHODS[name as 'hello'].result.parse(result);
  }
});

test('the published schemas are up to date', () => {
  for (const [file, schema] of Object.entries(publishedSchemas())) {
    const published = JSON.parse(readFileSync(join(SCHEMA_FOLDER, file), 'utf8'));
    expect(published).toEqual(JSON.parse(JSON.stringify(schema)));
  }
});

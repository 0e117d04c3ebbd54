import { serveGdb } from '../../../server/gdb';
import { MS } from '../../support/bench';
import { hex, RawClient } from '../../support/gdb-client';
import { base64, collect, servePins } from '../../support/pins';
import { DEMO_ELF } from '../../support/server';

const END_NS = 120 * MS;

async function setUp(options: Parameters<typeof servePins>[1]) {
  const served = await servePins(DEMO_ELF, options);
  const { client } = served;
  const events = await collect(client, 'pin:P0_0', 'pin:P0_1', 'pin:TxD0', 'uart:0');
  await client.call('uart.write', {
    uart: 0,
    data: base64('blink 7\rfact 9\rstatus\r'),
    at: 11 * MS,
  });
  await client.call('pin.clock', { pin: 'INT0', hz: 173, count: 15, at: 3 * MS });
  const finish = async () => {
    const { time } = await client.call('sim.status');
    await client.call('sim.runFor', { ns: END_NS - time });
    return events;
  };
  return { ...served, finish };
}

let expected: unknown[];

beforeAll(async () => {
  expected = await (await setUp({ jit: false })).finish();
  expect(expected.length).toBeGreaterThan(500);
});

describe('the same timed stimulus gives the same events', () => {
  test.each([{ jit: 'eager' }, { speed: 'realtime' }] as const)('with %j', async (options) => {
    expect(await (await setUp(options)).finish()).toEqual(expected);
  });

  test('in uneven slices', async () => {
    const { client, finish } = await setUp({});
    for (let ns = 1; ns < 20 * MS; ns = Math.ceil(ns * 1.3))
      await client.call('sim.runFor', { ns });
    expect(await finish()).toEqual(expected);
  });

  test('with GDB stopping, stepping and going back along the way', async () => {
    const { session, finish } = await setUp({});
    const server = await serveGdb(session, { host: '127.0.0.1', port: 0 });
    const gdb = await RawClient.attach(server.port);
    const at = (symbol: string) => session.symbols.find(symbol)!.address;
    for (const symbol of [
      'button_isr',
      'uart_receive_isr',
      'timer_isr',
      'factorial',
      'button_isr',
    ]) {
      await gdb.runTo(at(symbol));
      for (const packet of ['s', 's', 's', 'bs', 's', 's'])
        expect(await gdb.ask(packet)).toMatch(/^T05/);
    }
    await gdb.ok(`Z2,${hex(at('ticks'))},4`);
    expect(await gdb.ask('c')).toMatch(/^T05watch:/);
    await gdb.ok(`z2,${hex(at('ticks'))},4`);
    expect(await finish()).toEqual(expected);
    await server.close();
  });
});

test('a client presses the button and sees the LED while GDB waits, and its pause wakes GDB', async () => {
  const { session, client } = await servePins(DEMO_ELF, { speed: 'realtime' });
  const server = await serveGdb(session, { host: '127.0.0.1', port: 0 });
  const gdb = await RawClient.attach(server.port);
  await gdb.runTo(session.symbols.find('read_line')!.address);
  const lit = new Promise(
    (resolve) => void client.subscribe(['pin:P0_0'], ({ value }) => resolve(value)),
  );
  gdb.send('c');
  await client.call('pin.set', { pin: 'P8_2', level: 0 });
  expect(await lit).toBe(1);
  await client.call('sim.pause');
  expect(await gdb.reply()).toMatch(/^T02/);
  await server.close();
});

import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { serveSlcan } from '../../../server/slcan';
import { serveUart } from '../../../server/uart';
import type { Listening } from '../../../server/net';
import { eventually } from '../../support/eventually';
import { frame, RawClient, serve } from '../../support/gdb-client';

const LOOPBACK = { host: '127.0.0.1', port: 0 };
let servers: Listening[] = [];
afterEach(() => Promise.all(servers.map((server) => server.close())));

async function setUp() {
  const { session, chip, port } = await serve();
  servers = [
    await serveUart(session, 0, LOOPBACK),
    await serveSlcan(chip.can.bus, { ...LOOPBACK, log: session.log }),
  ];
  const inputs: unknown[] = [];
  chip.machine.inputs.applied.watch(({ payload }) => inputs.push(payload));
  return { session, ports: { GDB: port, UART: servers[0].port, SLCAN: servers[1].port }, inputs };
}

test('an HTTP request drives no raw port, whole or a byte at a time', async () => {
  const { ports, inputs } = await setUp();
  const body = `${frame('M500,1:5a')}\rt1230\r`;
  for (const [name, port] of Object.entries(ports)) {
    for (const method of ['POST', 'OPTIONS']) {
      const request = `${method} / HTTP/1.1\r\nHost: localhost\r\n\r\n${body}`;
      for (const pieces of [[request], [...request]]) {
        const page = await RawClient.open(port);
        for (const piece of pieces) {
          if (page.socket.destroyed) break;
          page.write(piece);
          await sleep(1);
        }
        await page.closed;
        expect({ name, inputs, answer: page.unread }).toEqual({ name, inputs: [], answer: '' });
      }
    }
  }
});

test('typing that only begins like a request reaches the UART', async () => {
  const { ports, inputs } = await setUp();
  const terminal = await RawClient.open(ports.UART);
  terminal.write('G');
  await eventually(() => inputs.length === 1);
  terminal.write('O');
  await eventually(() => inputs.length === 2);
  (await RawClient.open(ports.UART)).socket.end('P');
  await eventually(() => inputs.length === 3);
  expect(Buffer.concat(inputs as Uint8Array[]).toString()).toBe('GOP');
});

test.each([
  ['UART', 16],
  ['SLCAN', 32],
] as const)('the %s port takes %d clients, and closes the next', async (name, most) => {
  const { ports, inputs } = await setUp();
  const clients: RawClient[] = [];
  for (let i = 0; i <= most; i++) clients.push(await RawClient.open(ports[name]));
  await clients[most].closed;
  clients[most - 1].write('t1230\r');
  await eventually(() => inputs.length > 0);
  expect(clients.filter(({ socket }) => socket.destroyed)).toHaveLength(1);
});

test('a UART client with 1 MB unread loses what comes next, and another loses nothing', async () => {
  const { session, ports } = await setUp();
  const accepted: Socket[] = [];
  const note = (message: unknown) => accepted.push((message as { socket: Socket }).socket);
  subscribe('net.server.socket', note);
  const [stalled, reading] = [await RawClient.open(ports.UART), await RawClient.open(ports.UART)];
  await eventually(() => accepted.length === 2);
  unsubscribe('net.server.socket', note);
  const transmit = async (text: string) => {
    const { transmitted } = session.chip.serial.uarts[0];
    for (const byte of Buffer.from(text)) transmitted.emit(byte);
    session.runner.turnEnded.emit();
    await eventually(() => reading.unread.endsWith(text));
  };

  // Corking the server's end stands for full socket buffers, whose size differs between hosts.
  accepted[0].cork();
  const almost = '.'.repeat((1 << 20) - 1);
  for (const text of [almost, 'kept', 'lost']) await transmit(text);
  accepted[0].uncork();
  await eventually(() => accepted[0].writableLength === 0);
  await transmit('end');
  await eventually(() => stalled.unread.endsWith('end'));
  const rests = [stalled, reading].map(({ unread }) => unread.slice(almost.length));
  expect(rests).toEqual(['keptend', 'keptlostend']);
});

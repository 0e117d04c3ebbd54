import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { framePacket } from '../../../server/gdb/framing';
import { listOf, type Random, randomBytes } from '../target';
import type { Ports } from './server';

const UPGRADE = [
  'GET / HTTP/1.1',
  'Host: localhost',
  'Upgrade: websocket',
  'Connection: Upgrade',
  'Sec-WebSocket-Version: 13',
  `Sec-WebSocket-Key: ${Buffer.alloc(16).toString('base64')}`,
  '\r\n',
].join('\r\n');
/** A whole text frame with a 16-bit length, and after that length a mask of zeros. */
const FRAME_START = '\x81\xfe';
const NO_MASK = '\0\0\0\0';

export const packets = (...bodies: string[]): string => bodies.map(framePacket).join('');

const request = (method: string, params: object = {}): object => ({
  jsonrpc: '2.0',
  id: 1,
  method,
  params,
});

function messages(...list: object[]): string {
  const frames = list.map((message) => {
    const text = JSON.stringify(message);
    return FRAME_START + String.fromCharCode(text.length >> 8, text.length & 0xff) + NO_MASK + text;
  });
  return UPGRADE + frames.join('');
}

const cutShort = (random: Random, text: string): string => text.slice(0, -1 - random.below(20));

const FAST_CLOCK = request('pin.clock', { pin: 'P2_0', hz: 200_000 });
const WATCH = request('subscribe', { topics: ['pin:P2_0', 'console', 'can', 'sim'] });
const LONG_RUN = request('sim.runFor', { ns: 1e12 });

/** What a client has sent when it goes away, and to which port. */
interface Visit {
  readonly port: keyof Ports;
  says(random: Random): string;
}

export const VISITS: Readonly<Record<string, Visit>> = {
  'GDB mid-packet': {
    port: 'gdb',
    says: (random) => cutShort(random, packets('qSupported', 'g', 'm400,100')),
  },
  'GDB mid-run': { port: 'gdb', says: () => packets('?', 'Z0,fe0001,1', 'Z2,2000,4', 'c') },
  'GDB mid-reverse': { port: 'gdb', says: () => packets('s', 'bc') },
  'GDB mid-load': {
    port: 'gdb',
    says: (random) => {
      const writes = listOf(
        8,
        (i) =>
          `M${(0xf80000 + 256 * i).toString(16)},100:${randomBytes(random, 256).toString('hex')}`,
      );
      return cutShort(
        random,
        packets('vFlashErase:f80000,10000', 'vFlashWrite:f80000:half', ...writes),
      );
    },
  },
  'WebSocket mid-handshake': { port: 'pins', says: (random) => cutShort(random, UPGRADE) },
  'WebSocket mid-frame': {
    port: 'pins',
    says: (random) => cutShort(random, messages(WATCH, request('hello'))),
  },
  'WebSocket mid-run': {
    port: 'pins',
    says: () => messages(WATCH, FAST_CLOCK, LONG_RUN, LONG_RUN),
  },
  'WebSocket mid-batch': {
    port: 'pins',
    says: () =>
      messages([
        request('i2c.attach', { scl: 'P3_0', sda: 'P3_1', address: 8 }),
        LONG_RUN,
        WATCH,
        FAST_CLOCK,
      ]),
  },
  'UART mid-line': {
    port: 'uart',
    says: (random) => 'status\rstat'.slice(0, 1 + random.below(11)),
  },
  'SLCAN mid-frame': {
    port: 'slcan',
    says: (random) => cutShort(random, 'O\rt1232AABB\rT1FFFFFFF80011223344556677\r'),
  },
};

/** These ask for far more than the system buffers, and read none of it. */
export const STALLED_READERS: readonly Visit[] = [
  { port: 'gdb', says: () => packets(...listOf(400, () => 'mf80000,7000')) },
  {
    port: 'pins',
    says: () =>
      messages(
        WATCH,
        ...listOf(100, () => request('memory.read', { address: 0xf80000, length: 1 << 18 })),
      ),
  },
  { port: 'uart', says: () => 'help\r' },
  { port: 'slcan', says: () => 'V\r'.repeat(1 << 20) },
];

/** Connects to the loopback port and writes. The socket reads nothing unless it is asked to. */
export async function speak(port: number, text: string): Promise<Socket> {
  const socket = connect(port, '127.0.0.1').pause();
  await once(socket, 'connect');
  socket.on('error', () => undefined).write(text, 'latin1');
  return socket;
}

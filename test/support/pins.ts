import { once } from 'node:events';
import WebSocket from 'ws';
import { Chip } from '../../peripherals/chip';
import type { ChipOptions } from '../../peripherals/options';
import { readFirmware } from '../../server/files/read';
import { connect, type PinEvent, type PinsClient } from '../../server/library';
import { SILENT_LOG } from '../../server/log';
import { Session, type SessionOptions } from '../../server/session/session';
import { serveWeb } from '../../server/web';
import type { AccessRules } from '../../server/web/access';

let closers: (() => unknown)[] = [];

export const base64 = (text: string | number[]) => Buffer.from(text as string).toString('base64');

export const textOf = (events: PinEvent[]) =>
  events.map(({ value }) => Buffer.from(value as string, 'base64').toString('latin1')).join('');

export async function pinsClient(port: number, token?: string) {
  const client = await connect(`ws://127.0.0.1:${port}`, { token });
  closers.push(() => client.close());
  return client;
}

/** A bare socket, for what the typed client would not send. */
export async function rawClient(port: number, options: WebSocket.ClientOptions = {}, path = '') {
  const socket = new WebSocket(`ws://127.0.0.1:${port}${path}`, options);
  closers.push(() => socket.terminate());
  await once(socket, 'open');
  return socket;
}

/** Subscribes, and returns a list that fills with the events. */
export async function collect(client: PinsClient, ...topics: string[]) {
  const events: PinEvent[] = [];
  await client.subscribe(topics, (event) => events.push(event));
  return events;
}

/** The WebSocket port of a session in this process, with a client on it. */
export async function servePins(
  firmware: string,
  options: SessionOptions & ChipOptions & Partial<AccessRules> & { program?: string } = {},
) {
  const session = new Session(new Chip(options), SILENT_LOG, options);
  session.load(readFirmware([firmware]));
  const server = await serveWeb(session, { ...options, host: '127.0.0.1', port: 0 });
  closers.push(() => {
    session.runner.pause();
    return server.close();
  });
  const client = await pinsClient(server.port, options.token);
  if (options.program) {
    const pointer = Buffer.alloc(4);
    pointer.writeUInt32LE(session.symbols.find(options.program)!.address);
    await client.call('memory.write', {
      address: 'selected_program',
      data: pointer.toString('base64'),
    });
  }
  return { session, client, port: server.port };
}

afterEach(async () => {
  const left = closers;
  closers = [];
  for (const close of left) await close();
});

import { once } from 'node:events';
import WebSocket from 'ws';
import { Emitter } from '../../core/signal/outlet';
import type { Method, Notification, NotificationParams, Params, Result } from '../pins/protocol';

export interface PinEvent {
  /** Emulated nanoseconds since power-on. */
  readonly t: number;
  readonly topic: string;
  readonly value: unknown;
}

/** The server refused a request. `code` is JSON-RPC's. */
export class RpcError extends Error {
  override readonly name: string = 'RpcError';

  constructor(
    message: string,
    readonly code: number,
  ) {
    super(message);
  }
}

/** Params may be left out where every one of them is optional. */
type Arguments<M extends Method> =
  Record<string, never> extends Params<M> ? [params?: Params<M>] : [params: Params<M>];

/** A connection to a server's WebSocket port. */
export interface PinsClient {
  call<M extends Method>(method: M, ...params: Arguments<M>): Promise<Result<M>>;
  /** Subscribes, and calls `listener` with each event of these topics. */
  subscribe(topics: string[], listener: (event: PinEvent) => void): Promise<void>;
  /** Returns the way to stop listening. */
  on<N extends Notification>(
    name: N,
    listener: (params: NotificationParams<N>) => void,
  ): () => void;
  /** The server lets go of every pin that this client drove. */
  close(): Promise<void>;
}

interface Incoming {
  id?: number;
  result?: unknown;
  error?: { code: number; message: string };
  method?: string;
  params?: unknown;
}

export async function connect(
  url: string = 'ws://127.0.0.1:3334',
  options: { token?: string } = {},
): Promise<PinsClient> {
  const headers = options.token === undefined ? {} : { Authorization: `Bearer ${options.token}` };
  const socket = new WebSocket(url, { headers });
  const waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  const notified = new Emitter<Incoming>();
  let nextId = 1;

  socket.on('message', (data) => {
    const message = JSON.parse(data.toString()) as Incoming;
    if (message.id === undefined) return notified.emit(message);
    const caller = waiting.get(message.id);
    waiting.delete(message.id);
    if (message.error) caller?.reject(new RpcError(message.error.message, message.error.code));
    else caller?.resolve(message.result);
  });
  socket.on('error', () => undefined);
  const closed = new Promise<void>((resolve) =>
    socket.on('close', () => {
      for (const caller of waiting.values())
        caller.reject(new Error(`The connection to ${url} closed`));
      resolve();
    }),
  );
  await once(socket, 'open');

  const client: PinsClient = {
    call: (method, ...[params]) =>
      new Promise((resolve, reject) => {
        if (socket.readyState !== socket.OPEN)
          throw new Error(`The connection to ${url} is closed`);
        waiting.set(nextId, { resolve, reject });
        socket.send(JSON.stringify({ jsonrpc: '2.0', id: nextId++, method, params }));
      }),
    subscribe: async (topics, listener) => {
      const wanted = new Set(topics);
      client.on('events', ({ events }) =>
        events.forEach((event) => wanted.has(event.topic) && listener(event)),
      );
      await client.call('subscribe', { topics });
    },
    on: (name, listener) =>
      notified.watch(({ method, params }) => method === name && listener(params as never)),
    close: () => {
      socket.close();
      return closed;
    },
  };
  return client;
}

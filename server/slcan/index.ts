import { createServer, type Socket } from 'node:net';
import type { CanBus } from '../../peripherals/can';
import type { Log } from '../log';
import { type Endpoint, listen, type Listening } from '../net';
import { SlcanClient } from './client';

const MOST_CLIENTS = 32;

/** Serves the Lawicel serial CAN protocol over TCP, as python-can's `slcan` speaks it. */
export async function serveSlcan(
  bus: CanBus,
  { host, port, log }: Endpoint & { readonly log: Log },
): Promise<Listening> {
  const sockets = new Set<Socket>();
  let clientCount = 0;
  // Half open, so that frames piped in by a script are all sent before the connection ends.
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
    new SlcanClient(socket, `slcan${++clientCount}`, bus, log);
  });
  server.maxConnections = MOST_CLIENTS;
  return {
    port: await listen(server, host, port, 'SLCAN (--slcan-port)'),
    close: () =>
      new Promise<void>((resolve) => {
        server.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  };
}

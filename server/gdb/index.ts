import { createServer } from 'node:net';
import { type Endpoint, listen, type Listening } from '../net';
import type { Session } from '../session/session';
import { Connection, type Seat } from './connection';
import { MOST_IDLE_CONNECTIONS } from './limits';

/** A debugger whose machine went away gives up the chip about this long after its last packet. */
const KEEP_ALIVE_MS = 30_000;

/** Serves the GDB remote protocol to one debugger at a time. */
export async function serveGdb(session: Session, { host, port }: Endpoint): Promise<Listening> {
  const seat: Seat = { holder: undefined };
  const connections = new Set<Connection>();
  const options = { keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };
  const server = createServer(options, (socket) => {
    const idle = [...connections].filter((other) => other !== seat.holder);
    if (idle.length >= MOST_IDLE_CONNECTIONS) {
      connections.delete(idle[0]);
      idle[0].drop();
    }
    const connection = new Connection(socket, session, seat);
    connections.add(connection);
    socket.on('close', () => connections.delete(connection));
  });
  return {
    port: await listen(server, host, port, 'GDB (--port)'),
    close: () =>
      new Promise<void>((resolve) => {
        server.close(() => resolve());
        for (const connection of connections) connection.drop();
      }),
  };
}

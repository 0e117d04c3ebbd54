import { createServer, type Socket } from 'node:net';
import { messageOf } from '../../core/user-error';
import { type Endpoint, listen, type Listening, receiveUnlessHttp } from '../net';
import type { Session } from '../session/session';

const MOST_CLIENTS = 16;
/** A client that has this much unread loses what comes next. */
const MOST_UNREAD_BYTES = 1 << 20;
/** With this much waiting for the firmware, clients are read no further. */
const MOST_BACKLOG_BYTES = 16 * 1024;

/** A serial channel as a raw TCP port. Every client gets what it transmits, and any may write. */
export async function serveUart(
  session: Session,
  index: number,
  { host, port }: Endpoint,
): Promise<Listening> {
  const uart = session.chip.serial.uarts[index];
  const sockets = new Set<Socket>();
  let transmitted: number[] = [];

  function relay(): void {
    for (const socket of sockets) {
      if (transmitted.length > 0 && socket.writableLength < MOST_UNREAD_BYTES)
        socket.write(Buffer.from(transmitted));
      if (socket.isPaused() && uart.backlog < MOST_BACKLOG_BYTES) socket.resume();
    }
    transmitted = [];
  }

  function accept(socket: Socket): void {
    sockets.add(socket);
    socket.on('error', () => undefined).on('close', () => sockets.delete(socket));
    const receive = (data: Buffer): void => {
      try {
        uart.write(data);
      } catch (error) {
        session.log.warn(`Input for UART${index} was dropped: ${messageOf(error)}`);
      }
      if (uart.backlog >= MOST_BACKLOG_BYTES) socket.pause();
    };
    receiveUnlessHttp(socket, receive, () =>
      session.log.warn(`Dropped an HTTP request to the port of UART${index}`),
    );
  }

  const server = createServer({ noDelay: true }, accept);
  server.maxConnections = MOST_CLIENTS;
  const realPort = await listen(server, host, port, `UART${index} (--uart-port)`);
  const stops = [
    uart.transmitted.watch((word) => transmitted.push(word)),
    session.runner.turnEnded.watch(relay),
  ];
  return {
    port: realPort,
    close: () => {
      for (const stop of stops) stop();
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
}

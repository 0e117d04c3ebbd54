import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import { messageOf } from '../../core/user-error';
import type { Session } from '../session/session';
import { Client } from './client';
import { Drives } from './drives';
import type { Context, Handlers } from './handlers/context';
import { CONTROL_HANDLERS } from './handlers/control';
import { DEVICE_HANDLERS } from './handlers/devices';
import { SIGNAL_HANDLERS } from './handlers/signals';
import type { RpcMethod } from './json-rpc';
import { LIMITS } from './limits';
import { type Method, METHODS } from './protocol';
import { Runs } from './runs';
import { Slaves } from './slaves';

const HANDLERS: Handlers = { ...CONTROL_HANDLERS, ...SIGNAL_HANDLERS, ...DEVICE_HANDLERS };

function methodsFor(context: Context): Map<string, RpcMethod> {
  return new Map(
    (Object.keys(METHODS) as Method[]).map((name) => [
      name,
      { params: METHODS[name].params, call: (params) => HANDLERS[name](params as never, context) },
    ]),
  );
}

/** Joins WebSocket clients to a session. */
export class Bridge {
  private readonly sockets = new WebSocketServer({
    noServer: true,
    maxPayload: LIMITS.messageBytes,
  });
  private readonly drives: Drives;
  private readonly runs: Runs;
  private readonly slaves: Slaves;

  constructor(private readonly session: Session) {
    this.drives = new Drives(session.chip);
    this.runs = new Runs(session);
    this.slaves = new Slaves(session);
  }

  get full(): boolean {
    return this.sockets.clients.size >= LIMITS.clients;
  }

  accept(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    const { session, drives, runs, slaves } = this;
    this.sockets.handleUpgrade(request, stream, head, (socket) => {
      const client = new Client(socket, session, (client) =>
        methodsFor({ session, client, drives, runs, slaves }),
      );
      client.left.watch(() => this.tidyUpAfter(client));
    });
  }

  close(): void {
    for (const socket of this.sockets.clients) socket.terminate();
  }

  private tidyUpAfter(client: Client): void {
    this.runs.abandon(client);
    try {
      this.slaves.detachAll(client);
      this.drives.release(client);
    } catch (error) {
      this.session.log.warn(`A client's pins could not be released: ${messageOf(error)}`);
    }
  }
}

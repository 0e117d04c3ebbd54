import type { AddressInfo, Server } from 'node:net';
import { UserError } from '../../core/user-error';

export interface Endpoint {
  readonly host: string;
  /** 0 picks a free port. */
  readonly port: number;
}

/** A server that is accepting connections. */
export interface Listening {
  readonly port: number;
  /** Drops its connections too. */
  close(): Promise<void> | void;
}

const CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use. Stop the program that has it, or choose another port',
  EACCES: 'permission denied. Choose a port above 1023',
  EADDRNOTAVAIL: 'this machine has no such address. Check --host',
  ENOTFOUND: 'that host name is unknown. Check --host',
  EAI_AGAIN: 'that host name is unknown. Check --host',
};

export function formatEndpoint({ host, port }: Endpoint): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/** Resolves to the real port. `what` names the service in errors, such as `GDB (--port)`. */
export function listen(server: Server, host: string, port: number, what: string): Promise<number> {
  return new Promise((resolve, reject) => {
    // Stays attached: a failed accept later on must not end the process.
    server.on('error', (error: NodeJS.ErrnoException) => {
      const cause = CAUSES[error.code ?? ''] ?? error.message;
      reject(
        new UserError(`Cannot listen for ${what} on ${formatEndpoint({ host, port })}: ${cause}`),
      );
    });
    server.listen(port, host, () => resolve((server.address() as AddressInfo).port));
  });
}

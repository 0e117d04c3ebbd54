import type { Socket } from 'node:net';

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'DELETE', 'OPTIONS', 'PATCH', 'CONNECT', 'TRACE'];
const TLS_HANDSHAKE = '\x16\x03';
const OPENINGS = [...METHODS.flatMap((method) => [`${method} /`, `${method} *`]), TLS_HANDSHAKE];
const LONGEST_OPENING = Math.max(...OPENINGS.map(({ length }) => length));
/** Someone who types a G is no browser, and is kept waiting no longer than this. */
const PATIENCE_MS = 200;

function startOf(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes.subarray(0, LONGEST_OPENING));
}

/**
 * Whether a connection's first bytes are a browser's. Any web page can send a request to a local
 * port with a body of its choosing, so raw ports drop such a connection unread.
 */
export function looksLikeHttp(firstBytes: Uint8Array): boolean {
  const start = startOf(firstBytes);
  return OPENINGS.some((opening) => start.startsWith(opening));
}

/** Passes on a connection's data, unless it opens as a browser's does, in however small pieces. */
export function receiveUnlessHttp(
  socket: Socket,
  receive: (data: Buffer) => void,
  onDropped: () => void,
): void {
  let greeting: Buffer | undefined = Buffer.alloc(0);
  let passedBytes = 0;
  let timer: NodeJS.Timeout | undefined;

  const passGreeting = (): void => {
    clearTimeout(timer);
    if (!greeting || greeting.length === passedBytes) return;
    const held = greeting.subarray(passedBytes);
    passedBytes = greeting.length;
    receive(held);
  };
  socket.on('end', passGreeting).on('close', () => clearTimeout(timer));
  socket.on('data', (data: Buffer) => {
    if (!greeting) return receive(data);
    clearTimeout(timer);
    greeting = Buffer.concat([greeting, data]);
    const start = startOf(greeting);
    if (looksLikeHttp(greeting)) {
      socket.destroy();
      onDropped();
    } else if (OPENINGS.some((opening) => opening.startsWith(start))) {
      timer = setTimeout(passGreeting, PATIENCE_MS);
    } else {
      passGreeting();
      greeting = undefined;
    }
  });
}

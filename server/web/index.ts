import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import { join } from 'node:path';
import type { Duplex } from 'node:stream';
import { type Endpoint, listen, type Listening } from '../net';
import { PACKAGE_ROOT } from '../package-root';
import type { Bridge } from '../pins/bridge';
import { LIMITS } from '../pins/limits';
import type { Session } from '../session/session';
import { type AccessRules, checkPlace, checkToken, type Refusal, targetOf } from './access';

/** Files of the package, by the path they are served at. Those that tell nothing of the chip are `open`. */
const FILES: Readonly<Record<string, { file: string; type: string; open?: boolean }>> = {
  '/': { file: 'dist/panel/index.html', type: 'text/html; charset=utf-8' },
  '/panel.js': { file: 'dist/panel/panel.js', type: 'text/javascript; charset=utf-8', open: true },
  '/panel.css': { file: 'dist/panel/panel.css', type: 'text/css; charset=utf-8', open: true },
  '/schema.json': { file: 'docs/schemas/pins.schema.json', type: 'application/json', open: true },
};

const HEADERS = {
  // The terminal and the plot set styles on their own elements.
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-cache',
};

function answerText(response: ServerResponse, { status, reason }: Refusal): void {
  response
    .writeHead(status, { ...HEADERS, 'Content-Type': 'text/plain; charset=utf-8' })
    .end(`${reason}\n`);
}

async function answer(
  request: IncomingMessage,
  response: ServerResponse,
  rules: AccessRules,
): Promise<void> {
  const path = targetOf(request)?.pathname ?? '';
  if (path === '/health') return answerText(response, { status: 200, reason: 'ok' });
  const page = Object.hasOwn(FILES, path) ? FILES[path] : undefined;
  const refusal =
    checkPlace(request, rules) ?? (page?.open ? undefined : checkToken(request, rules));
  if (refusal) return answerText(response, refusal);
  const body = page && (await readFile(join(PACKAGE_ROOT, page.file)).catch(() => undefined));
  if (!page || !body) return answerText(response, { status: 404, reason: 'There is no such page' });
  response.writeHead(200, { ...HEADERS, 'Content-Type': page.type }).end(body);
}

function refuseUpgrade(stream: Duplex, { status, reason }: Refusal): void {
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Type: text/plain`;
  stream.end(`${head}\r\nContent-Length: ${reason.length}\r\n\r\n${reason}`, () =>
    stream.destroy(),
  );
}

/** The one port for the pins protocol, the panel and the health check. */
export async function serveWeb(
  session: Session,
  options: Endpoint & AccessRules,
): Promise<Listening> {
  // The protocol and its libraries load with the first client, which keeps start-up short.
  let bridge: Promise<Bridge> | undefined;
  const loadBridge = (): Promise<Bridge> =>
    (bridge ??= import('../pins/bridge').then(({ Bridge }) => new Bridge(session)));

  async function upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): Promise<void> {
    stream.on('error', () => undefined);
    const refusal = checkPlace(request, options) ?? checkToken(request, options);
    if (refusal) return refuseUpgrade(stream, refusal);
    const loaded = await loadBridge();
    if (!loaded.full) loaded.accept(request, stream, head);
    else
      refuseUpgrade(stream, {
        status: 503,
        reason: `This server takes at most ${LIMITS.clients} clients`,
      });
  }

  const server = createServer((request, response) => void answer(request, response, options));
  server.maxConnections = 4 * LIMITS.clients;
  server.on('upgrade', (request, stream, head) => void upgrade(request, stream, head));
  return {
    port: await listen(server, options.host, options.port, 'pins (--ws-port)'),
    close: async () => {
      server.close();
      server.closeAllConnections();
      (await bridge)?.close();
    },
  };
}

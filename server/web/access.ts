import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { isLoopback } from '../net';

export interface AccessRules {
  /** The address being listened on. */
  readonly host: string;
  readonly token?: string;
  readonly allowedHosts?: readonly string[];
  readonly allowedOrigins?: readonly string[];
}

export interface Refusal {
  readonly status: number;
  readonly reason: string;
}

function parseUrl(text: string, base?: string): URL | undefined {
  return URL.canParse(text, base) ? new URL(text, base) : undefined;
}

/** The path and query of a request. */
export function targetOf(request: IncomingMessage): URL | undefined {
  return parseUrl(request.url ?? '', 'http://localhost');
}

/**
 * A page on a name that its owner has pointed at this machine counts as same-origin, and only the
 * Host header gives it away. An address cannot be re-pointed, so beyond loopback any is fine.
 */
function hostIsOurs(hostname: string, rules: AccessRules): boolean {
  if (isLoopback(hostname)) return true;
  if ([rules.host, ...(rules.allowedHosts ?? [])].some((name) => name.toLowerCase() === hostname))
    return true;
  return !isLoopback(rules.host) && isIP(hostname.replace(/^\[|\]$/g, '')) !== 0;
}

/** The page may have been opened by one name for this machine, and connect by another. */
function isSameServer(origin: URL | undefined, own: URL): boolean {
  if (!origin || origin.port !== own.port) return false;
  return (
    origin.hostname === own.hostname || (isLoopback(origin.hostname) && isLoopback(own.hostname))
  );
}

function sameSecret(given: string, wanted: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(wanted)];
  return a.length === b.length && timingSafeEqual(a, b);
}

export function checkPlace(request: IncomingMessage, rules: AccessRules): Refusal | undefined {
  const { host = '', origin } = request.headers;
  const own = parseUrl(`http://${host}`);
  if (!own || !hostIsOurs(own.hostname, rules)) {
    return {
      status: 403,
      reason: 'The Host header is foreign; to accept it, start the server with --allow-host NAME',
    };
  }
  if (origin === undefined || isSameServer(parseUrl(origin), own)) return undefined;
  if (rules.allowedOrigins?.some((allowed) => (parseUrl(allowed)?.origin ?? allowed) === origin))
    return undefined;
  return {
    status: 403,
    reason: 'The Origin header is foreign; to accept it, start the server with --allow-origin URL',
  };
}

export function checkToken(request: IncomingMessage, { token }: AccessRules): Refusal | undefined {
  if (token === undefined) return undefined;
  const bearer = /^Bearer (.+)$/i.exec(request.headers.authorization ?? '')?.[1];
  const given = bearer ?? targetOf(request)?.searchParams.get('token') ?? '';
  if (sameSecret(given, token)) return undefined;
  return {
    status: 401,
    reason:
      'This server needs its token: add ?token=... to the address, or send it as a Bearer token',
  };
}

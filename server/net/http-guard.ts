const REQUEST_START = /^(GET|HEAD|POST|PUT|DELETE|OPTIONS|PATCH|CONNECT|TRACE) [/*]/;
const TLS_HANDSHAKE = Buffer.from([0x16, 0x03]);

/**
 * Whether a connection's first bytes are a browser's. Any web page can send a request to a local
 * port with a body of its choosing, so raw ports drop such a connection unread.
 */
export function looksLikeHttp(firstBytes: Uint8Array): boolean {
  const start = Buffer.from(firstBytes.subarray(0, 16));
  return REQUEST_START.test(start.toString('latin1')) || start.subarray(0, 2).equals(TLS_HANDSHAKE);
}

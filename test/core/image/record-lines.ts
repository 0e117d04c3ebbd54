export const digits = (bytes: number[]) => Buffer.from(bytes).toString('hex').toUpperCase();
const sum = (bytes: number[]) => bytes.reduce((a, b) => a + b, 0);

/** `body` is the address and the data, in hexadecimal. */
export function srec(type: number, body: string) {
  const bytes = [body.length / 2 + 1, ...Buffer.from(body, 'hex')];
  return `S${type}${digits([...bytes, ~sum(bytes)])}`;
}

export function ihex(type: number, offset: number, data = '') {
  const bytes = [data.length / 2, offset >> 8, offset, type, ...Buffer.from(data, 'hex')];
  return `:${digits([...bytes, -sum(bytes)])}`;
}

/** JSON for the machine's plain data, which also has bytes, Infinity and undefined. */

const TAG = '$';

function encode(value: unknown): unknown {
  if (value === undefined) return { [TAG]: null };
  if (typeof value === 'number' && !Number.isFinite(value))
    return { [TAG]: 'number', text: String(value) };
  if (typeof value !== 'object' || value === null) return value;
  if (ArrayBuffer.isView(value))
    return { [TAG]: 'bytes', text: Buffer.from(value as Uint8Array).toString('base64') };
  if (Array.isArray(value)) return value.map(encode);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, encode(item)]));
}

function decode(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(decode);
  const { [TAG]: tag, text } = value as Record<string, unknown>;
  if (tag === null) return undefined;
  if (tag === 'number') return Number(text);
  if (tag === 'bytes') return new Uint8Array(Buffer.from(String(text), 'base64'));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, decode(item)]));
}

export function toPlainJson(value: unknown): string {
  return JSON.stringify(encode(value));
}

export function fromPlainJson(text: string): unknown {
  return decode(JSON.parse(text));
}

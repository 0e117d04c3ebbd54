import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Image } from '../../../core/image/image';
import { parseImage } from '../../../core/image/parse';
import { DEMO_ELF } from '../../support/server';

export const DEMO_FOLDER = dirname(DEMO_ELF);
export const demoElf = () => readFileSync(DEMO_ELF);

const digits = (bytes: number[]) => Buffer.from(bytes).toString('hex').toUpperCase();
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

export function parseLines(lines: string[], name = 'app') {
  return parseImage(Buffer.from(`${lines.join('\n')}\n`), name);
}

/** Hexadecimal data by hexadecimal address. */
export function contentsOf({ segments }: Image) {
  return Object.fromEntries(
    segments.map(({ address, data }) => [address.toString(16).toUpperCase(), digits([...data])]),
  );
}

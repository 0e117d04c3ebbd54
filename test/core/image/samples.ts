import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Image } from '../../../core/image/image';
import { parseImage } from '../../../core/image/parse';
import { DEMO_ELF } from '../../support/server';
import { digits } from './record-lines';

export { ihex, srec } from './record-lines';

export const DEMO_FOLDER = dirname(DEMO_ELF);
export const demoElf = () => readFileSync(DEMO_ELF);

export function parseLines(lines: string[], name = 'app') {
  return parseImage(Buffer.from(`${lines.join('\n')}\n`), name);
}

/** Hexadecimal data by hexadecimal address. */
export function contentsOf({ segments }: Image) {
  return Object.fromEntries(
    segments.map(({ address, data }) => [address.toString(16).toUpperCase(), digits([...data])]),
  );
}

import type { Image } from './image';

export function parseImage(
  bytes: Uint8Array,
  name: string,
  options: { base?: number } = {},
): Image {
  throw new Error(`Cannot read ${name} (${bytes.length} bytes at ${options.base}) yet`);
}

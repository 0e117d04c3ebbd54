import { parseElf } from './elf';
import type { Image } from './image';

export function parseImage(
  bytes: Uint8Array,
  name: string,
  options: { base?: number } = {},
): Image {
  void options;
  return parseElf(bytes, name);
}

import { once } from 'node:events';
import { ADDRESS_MASK, ADDRESS_SPACE, type AddressRange, ERASED } from '../../core/bus/region';
import type { Image } from '../../core/image/image';
import { UserError, within } from '../../core/user-error';
import { Chip } from '../../peripherals/chip';
import { readFirmware } from '../files/read';
import { printable } from '../log';
import { findSymbol } from '../session/conditions';
import { listing } from '../session/listing';

/** Holes and erased stretches shorter than this are listed through. */
const SHORTEST_SKIPPED = 32;
const CHUNK_CHARACTERS = 1 << 16;

interface ListingOptions {
  readonly chip?: string;
  readonly base?: number;
  readonly symbol?: string;
  readonly start?: number;
  readonly end?: number;
}

function wantedRange(
  { symbols }: Image,
  { symbol: name, start = 0, end = ADDRESS_SPACE }: ListingOptions,
): AddressRange {
  if (name === undefined) return { start, end };
  const { address, size } = within('--symbol', () => findSymbol(symbols, name));
  const next = symbols.all.find((other) => other.address > address);
  return { start: address, end: size > 0 ? address + size : (next?.address ?? end) };
}

/** The stretches of the range that the image puts something in. */
function programmed({ segments }: Image, { start, end }: AddressRange): AddressRange[] {
  const ranges: { start: number; end: number }[] = [];
  for (const { address, data } of segments) {
    for (let at = Math.max(address, start); at < Math.min(address + data.length, end); at++) {
      const last = ranges.at(-1);
      const joins = last !== undefined && at - last.end < SHORTEST_SKIPPED;
      if (data[at - address] === ERASED && at !== address && at !== start) continue;
      if (joins) last.end = at + 1;
      else ranges.push({ start: at, end: at + 1 });
    }
  }
  return ranges;
}

/** The `disasm` command. */
export async function printListing(paths: string[], options: ListingOptions): Promise<void> {
  const image = readFirmware(paths, options);
  const memory = new Uint8Array(ADDRESS_SPACE).fill(ERASED);
  for (const { address, data } of image.segments) memory.set(data, address);
  const source = {
    read: (address: number) => memory[address & ADDRESS_MASK],
    symbols: image.symbols,
    chip: new Chip({ part: options.chip }),
  };
  const ranges = programmed(image, wantedRange(image, options));
  if (ranges.length === 0) throw new UserError(`${image.name} has nothing at those addresses.`);

  let chunk = '';
  for (const range of ranges) {
    let separator = range === ranges[0] ? '' : '\n';
    for (const { text, isLabel, address } of listing(source, range)) {
      chunk += `${isLabel && address !== range.start ? '\n' : separator}${isLabel ? '' : '  '}${text}\n`;
      separator = '';
      if (chunk.length < CHUNK_CHARACTERS) continue;
      const accepted = process.stdout.write(printable(chunk));
      chunk = '';
      if (!accepted && !(await once(process.stdout, 'drain').catch(() => undefined))) return;
    }
  }
  process.stdout.write(printable(chunk));
}

// A flash file's content: a line of JSON, then every block's bytes in order of address.
import { z } from 'zod';
import type { Segment } from '../../core/image/image';
import { UserError } from '../../core/user-error';
import type { Chip } from '../../peripherals/chip';
import { seal, type SealedFormat, unseal } from './sealed';

/** Room for the largest part, with a firmware record of as many ranges as it can have. */
export const MAX_FLASH_FILE_BYTES = 8 * 1024 * 1024;

const FORMAT: SealedFormat = { kind: 'flash file', version: 1, maxBytes: MAX_FLASH_FILE_BYTES };

const count = z.int().nonnegative();
const HEADER = z.object({
  part: z.string(),
  /** The names of the locked blocks. */
  locked: z.array(z.string()),
  /** What was last programmed from the command line: its digest, and each address and length. */
  firmware: z.object({ sha256: z.string().optional(), ranges: z.array(z.tuple([count, count])) }),
});

type Header = z.infer<typeof HEADER>;
export type FirmwareRecord = Header['firmware'];

export interface StoredFlash extends Header {
  readonly contents: readonly Segment[];
}

export function encodeFlash({ config, flash }: Chip, firmware: FirmwareRecord): Buffer {
  const locked = flash.blocks.filter((block) => flash.isLocked(block)).map(({ name }) => name);
  const header: Header = { part: config.part.name, locked, firmware };
  return Buffer.concat([
    Buffer.from(`${JSON.stringify(header)}\n`),
    ...flash.blocks.map(({ start, end }) => flash.view(start, end)),
  ]);
}

export function sealFlash(content: Uint8Array): Uint8Array {
  return seal(FORMAT, content);
}

/** Takes a file from any part with as much flash as `chip` has. */
export function decodeFlash({ config, flash }: Chip, file: Uint8Array, name: string): StoredFlash {
  const { content } = unseal(FORMAT, file, name);
  let offset = content.indexOf('\n') + 1;
  const header = parseHeader(content.toString('utf8', 0, offset));
  if (!header) throw new UserError(`${name} is damaged: its header cannot be read.`);

  const contents = flash.blocks.map(({ start, end }) => ({
    address: start,
    data: content.subarray(offset, (offset += end - start)),
  }));
  if (offset !== content.length) {
    throw new UserError(
      `${name} holds the flash of an ${header.part}, which differs in size from the ${config.part.name}'s.`,
    );
  }
  if (header.firmware.ranges.reduce((sum, [, length]) => sum + length, 0) > content.length) {
    throw new UserError(`${name} is damaged: its firmware is larger than its flash.`);
  }
  return { ...header, contents };
}

function parseHeader(line: string): Header | undefined {
  try {
    return HEADER.parse(JSON.parse(line));
  } catch {
    return undefined;
  }
}

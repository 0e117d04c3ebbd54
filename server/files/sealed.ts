import { createHash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import { UserError } from '../../core/user-error';

/**
 * The envelope of a stored file: a line of text with its kind and format version, the SHA-256 of
 * that line and the rest, and the content in gzip.
 */
export interface SealedFormat {
  /** Such as `snapshot`. */
  readonly kind: string;
  /** The version that is written, and the newest that is read. */
  readonly version: number;
  /** Of the content, unpacked. */
  readonly maxBytes: number;
}

const HEADING = /^m32c-gdbserver ([a-z ]+) (\d{1,6})\n/;
const LONGEST_HEADING = 64;
const DIGEST_BYTES = 32;

function digestOf(heading: Uint8Array, packed: Uint8Array): Buffer {
  return createHash('sha256').update(heading).update(packed).digest();
}

export function seal({ kind, version }: SealedFormat, content: Uint8Array | string): Uint8Array {
  const heading = Buffer.from(`m32c-gdbserver ${kind} ${version}\n`);
  const packed = gzipSync(content, { level: 1 });
  return Buffer.concat([heading, digestOf(heading, packed), packed]);
}

/** `name` is for messages. */
export function unseal(
  format: SealedFormat,
  bytes: Uint8Array,
  name: string,
): { version: number; content: Buffer } {
  const { kind, maxBytes } = format;
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const match = HEADING.exec(file.toString('latin1', 0, LONGEST_HEADING));
  if (!match) throw new UserError(`${name} is not a ${kind} of m32c-gdbserver.`);
  if (match[1] !== kind) throw new UserError(`${name} is a ${match[1]}, not a ${kind}.`);
  const version = Number(match[2]);
  if (version > format.version) {
    throw new UserError(
      `${name} is a ${kind} of format ${version}, and this release reads up to ${format.version}. Upgrade m32c-gdbserver.`,
    );
  }
  const digestEnd = match[0].length + DIGEST_BYTES;
  const packed = file.subarray(digestEnd);
  if (
    !digestOf(file.subarray(0, match[0].length), packed).equals(
      file.subarray(match[0].length, digestEnd),
    )
  ) {
    throw new UserError(`${name} is damaged: its checksum does not match its content.`);
  }
  try {
    return { version, content: gunzipSync(packed, { maxOutputLength: maxBytes }) };
  } catch {
    throw new UserError(
      `${name} is damaged, or unpacks to more than the limit of ${maxBytes} bytes.`,
    );
  }
}

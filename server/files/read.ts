import { readFileSync, statSync } from 'node:fs';
import type { Image } from '../../core/image/image';
import { MAX_FIRMWARE_FILE_BYTES } from '../../core/image/limits';
import { mergeImages } from '../../core/image/merge';
import { parseImage } from '../../core/image/parse';
import { UserError } from '../../core/user-error';
import { reasonOf } from './reason';

/** Reads a whole file that the user named. `what` is for messages, such as `firmware`. */
export function readUserFile(path: string, what: string, maxBytes: number): Uint8Array {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new Error('it is a folder');
    // Opening a pipe can block for ever, and a device may have no end.
    if (!stats.isFile()) throw new Error('it is a pipe or a device; save it to a file first');
    if (stats.size > maxBytes) {
      throw new Error(`it has ${stats.size} bytes, and the limit is ${maxBytes}`);
    }
    return readFileSync(path);
  } catch (error) {
    throw new UserError(`Cannot read ${what} ${path}: ${reasonOf(error)}.`);
  }
}

/** Reads one or more firmware files as one image. `base` is where a raw binary among them goes. */
export function readFirmware(paths: readonly string[], options: { base?: number } = {}): Image {
  if (paths.length === 0) throw new UserError('No firmware file was named.');
  const images = paths.map((path) =>
    parseImage(readUserFile(path, 'firmware', MAX_FIRMWARE_FILE_BYTES), path, options),
  );
  if (options.base !== undefined && !images.some(({ format }) => format === 'binary')) {
    throw new UserError(
      `--base places a raw binary, but ${paths[0]} has addresses of its own. Leave --base out.`,
    );
  }
  return mergeImages(images);
}

import { statSync } from 'node:fs';
import { UserError } from '../../core/user-error';
import { readUserFile } from '../files/read';
import { checkWritable, writeAtomically } from '../files/write';

const MOST_BYTES = 64 * 1024 * 1024;

/** Replaces only XML, because `svd app.elf` is an easy mistake to make. */
export function writeSvd(path: string, content: string): void {
  checkWritable(path, 'SVD file');
  if (!/\.(svd|xml)$/i.test(path) && statSync(path, { throwIfNoEntry: false })?.isFile()) {
    const existing = new TextDecoder().decode(readUserFile(path, 'SVD file', MOST_BYTES));
    if (!/^\s*(<|$)/.test(existing)) {
      throw new UserError(
        `${path} exists and is no SVD file. Name the file to write, such as m32c84.svd.`,
      );
    }
  }
  writeAtomically(path, content);
}

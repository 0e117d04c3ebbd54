import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { UserError } from '../../core/user-error';
import { reasonOf } from './reason';

/**
 * Replaces a file in one step, so that a kill or a full disk leaves the earlier one whole.
 * A link is followed, and a pipe or a device such as /dev/stdout is simply written to.
 */
export function writeAtomically(path: string, data: string | Uint8Array): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (!existing) replace(path, data);
    else if (existing.isFile()) replace(realpathSync(path), data, existing.mode);
    else writeFileSync(path, data);
  } catch (error) {
    throw new UserError(`Cannot write ${path}: ${reasonOf(error)}.`);
  }
}

/** Fails now if `writeAtomically` would fail later, and changes nothing. `what` is for the message. */
export function checkWritable(path: string, what: string): void {
  try {
    if (path === '') throw new Error('its name is empty');
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory() || path.endsWith('/')) throw new Error('it is a folder');
    if (existing) accessSync(path, constants.W_OK);
    if (existing && !existing.isFile()) return;
    const trial = temporaryBeside(existing ? realpathSync(path) : path);
    writeFileSync(trial, '', { flag: 'wx' });
    rmSync(trial);
  } catch (error) {
    throw new UserError(`Cannot write ${what} ${path}: ${reasonOf(error)}.`);
  }
}

function temporaryBeside(path: string): string {
  // Opened exclusively, so the name need not be secret, and start-up need not load node:crypto.
  return join(dirname(path), `.m32c-${Math.random().toString(36).slice(2)}.tmp`);
}

function replace(path: string, data: string | Uint8Array, mode?: number): void {
  const temporary = temporaryBeside(path);
  const file = openSync(temporary, 'wx');
  try {
    try {
      if (mode !== undefined) fchmodSync(file, mode);
      writeFileSync(file, data);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

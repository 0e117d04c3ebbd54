import { basename } from 'node:path';
import { parseImage } from '../../core/image/parse';
import type { Snapshot } from '../../core/machine/machine';
import { messageOf, UserError, within } from '../../core/user-error';
import { readUserFile } from '../files/read';
import { seal, type SealedFormat, unseal } from '../files/sealed';
import { writeAtomically } from '../files/write';
import type { Session } from '../session/session';
import { type Setup, setupDifference, setupOf } from '../session/setup';
import { fromPlainJson, toPlainJson } from './plain-json';
import { isInput, isSetup, isTime } from './shapes';

export const SNAPSHOT_FORMAT: SealedFormat = {
  kind: 'snapshot',
  version: 1,
  maxBytes: 256 * 1024 * 1024,
};

/** A snapshot that has been read and checked, but not yet loaded. */
export interface StoredSnapshot {
  /** Where it came from, for messages. */
  readonly name: string;
  readonly setup: Setup;
  readonly machine: Snapshot;
  /** The ELF file that was loaded, so that the snapshot opens with symbols. */
  readonly firmware?: { readonly name: string; readonly elf: Uint8Array };
}

/** The session as it is now, or at the moment that `machine` was saved. */
export function encodeSnapshot(
  session: Session,
  machine: Snapshot = session.chip.machine.save(),
): Uint8Array {
  const { image } = session;
  const firmware = image?.elf && { name: basename(image.name), elf: image.elf };
  return seal(SNAPSHOT_FORMAT, toPlainJson({ setup: setupOf(session), machine, firmware }));
}

export function decodeSnapshot(bytes: Uint8Array, name: string): StoredSnapshot {
  const { content } = unseal(SNAPSHOT_FORMAT, bytes, name);
  try {
    const { setup, machine, firmware } = fromPlainJson(content.toString()) as StoredSnapshot;
    const whole =
      isSetup(setup) &&
      isTime(machine.state.time) &&
      machine.pendingInputs.every(isInput) &&
      (!firmware || (typeof firmware.name === 'string' && ArrayBuffer.isView(firmware.elf)));
    if (whole) return { name, setup, machine, firmware };
  } catch {
    // Reported below, with every other kind of wrong content.
  }
  throw new UserError(`${name} is damaged: it does not hold a machine's state.`);
}

/** Leaves the session untouched if the snapshot does not fit it. It keeps running if it was. */
export function restoreSnapshot(session: Session, stored: StoredSnapshot): void {
  const { name, firmware } = stored;
  const difference = setupDifference(stored.setup, session);
  if (difference) throw new UserError(`${name} was saved with ${difference}.`);
  const image = firmware && within(name, () => parseImage(firmware.elf, firmware.name));
  const { machine } = session.chip;
  const before = machine.save();
  try {
    machine.restore(stored.machine);
  } catch (error) {
    machine.restore(before);
    throw new UserError(
      `${name} is damaged: its state does not fit this machine (${messageOf(error)}).`,
    );
  }
  session.noteRestored(image);
}

export function readSnapshot(path: string): StoredSnapshot {
  return decodeSnapshot(readUserFile(path, 'snapshot', SNAPSHOT_FORMAT.maxBytes), path);
}

export function saveSnapshot(session: Session, path: string): void {
  writeAtomically(path, encodeSnapshot(session));
}

import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { ERASED } from '../../core/bus/region';
import type { Image, Segment } from '../../core/image/image';
import { messageOf, UserError } from '../../core/user-error';
import type { Chip } from '../../peripherals/chip';
import type { Log } from '../log';
import {
  decodeFlash,
  encodeFlash,
  type FirmwareRecord,
  MAX_FLASH_FILE_BYTES,
  sealFlash,
  type StoredFlash,
} from './flash-format';
import { readUserFile } from './read';
import { checkWritable, writeAtomically } from './write';

/** Gathers a burst of changes into one write. */
const SAVE_DELAY_MS = 200;

interface FlashFile {
  /** Saves what has changed and stops watching. Throws a `UserError` if it cannot save. */
  close(): void;
}

/**
 * Keeps the chip's flash in a file. Call it straight after loading `firmware`, if there is any.
 *
 * With the same firmware as last time, the flash is exactly as it was left. Other firmware replaces
 * the earlier firmware's bytes only, so data that a program stored survives a rebuild.
 */
export function attachFlashFile(chip: Chip, path: string, log: Log, firmware?: Image): FlashFile {
  if (chip.flash.blocks.length === 0) {
    throw new UserError(
      `--flash-file needs a part with flash; the ${chip.config.part.name} has none.`,
    );
  }
  const stored = readStored(chip, path);
  checkWritable(path, 'flash file');
  const segments = firmware?.segments.filter(({ address }) => isInFlash(chip, address));
  const record = segments ? recordOf(segments) : { ranges: stored?.firmware.ranges ?? [] };

  if (stored) {
    putBack(chip, stored);
    if (segments && record.sha256 !== stored.firmware.sha256) {
      reprogram(chip, stored.firmware, segments);
      log.info(`Programmed ${firmware?.name} into the flash kept in ${path}`);
    } else if (segments?.some((segment) => !holds(chip, segment))) {
      log.warn(
        `The flash kept in ${path} has been rewritten since ${firmware?.name} was programmed, ` +
          'and runs as it was left. Delete the file to start afresh.',
      );
    }
    chip.probe.reset('power-on');
  }
  return keepSaved(chip, path, log, record);
}

/** An empty file, as `mktemp` makes, counts as none. */
function readStored(chip: Chip, path: string): StoredFlash | undefined {
  try {
    const stats = statSync(path);
    if (stats.isFile() && stats.size === 0) return undefined;
  } catch {
    return undefined;
  }
  const bytes = readUserFile(path, 'flash file', MAX_FLASH_FILE_BYTES);
  try {
    return decodeFlash(chip, bytes, path);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(`${error.message} It was left untouched; name another file or delete it.`);
  }
}

function isInFlash({ flash }: Chip, address: number): boolean {
  return flash.blocks.some(({ start, end }) => address >= start && address < end);
}

function holds({ flash }: Chip, { address, data }: Segment): boolean {
  return Buffer.compare(flash.view(address, address + data.length), data) === 0;
}

function recordOf(segments: readonly Segment[]): FirmwareRecord {
  const ranges: FirmwareRecord['ranges'] = segments.map(({ address, data }) => [
    address,
    data.length,
  ]);
  const hash = createHash('sha256').update(JSON.stringify(ranges));
  for (const { data } of segments) hash.update(data);
  return { sha256: hash.digest('hex'), ranges };
}

function putBack(chip: Chip, { contents, locked }: StoredFlash): void {
  for (const block of contents) {
    if (!holds(chip, block)) chip.probe.writeMemory(block.address, block.data);
  }
  for (const block of chip.flash.blocks) {
    if (locked.includes(block.name)) chip.flash.setLocked(block, true);
  }
}

function reprogram(chip: Chip, earlier: FirmwareRecord, segments: readonly Segment[]): void {
  for (const [address, length] of earlier.ranges) {
    chip.probe.writeMemory(address, new Uint8Array(length).fill(ERASED));
  }
  for (const { address, data } of segments) chip.probe.writeMemory(address, data);
}

function keepSaved(chip: Chip, path: string, log: Log, firmware: FirmwareRecord): FlashFile {
  let saved: Buffer | undefined;
  let timer: NodeJS.Timeout | undefined;
  let failing = false;

  const save = (): void => {
    const content = encodeFlash(chip, firmware);
    if (saved?.equals(content)) return;
    writeAtomically(path, sealFlash(content));
    saved = content;
  };
  const saveInBackground = (): void => {
    timer = undefined;
    try {
      save();
      failing = false;
    } catch (error) {
      if (!failing)
        log.error(`${messageOf(error)} The earlier flash file stands until this is mended.`);
      failing = true;
      saveSoon();
    }
  };
  const saveSoon = (): void => {
    timer ??= setTimeout(saveInBackground, SAVE_DELAY_MS).unref();
  };

  save();
  const watches = [chip.bus.replaced.watch(saveSoon), chip.flash.locksChanged.watch(saveSoon)];
  return {
    close: () => {
      for (const stopWatching of watches) stopWatching();
      clearTimeout(timer);
      save();
    },
  };
}

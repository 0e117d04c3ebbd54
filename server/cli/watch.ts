import { unwatchFile, watchFile } from 'node:fs';
import type { Image } from '../../core/image/image';
import { messageOf } from '../../core/user-error';
import type { Session } from '../session/session';

/** Polling survives editors and linkers that replace a file, and mounts that send no events. */
const POLL_MS = 200;
/** A linker writes in pieces, so the file has to be left alone for longer than one poll. */
const SETTLE_MS = 300;

/** Loads the firmware again whenever one of its files changes. Returns the way to stop. */
export function reloadOnChange(
  session: Session,
  paths: readonly string[],
  read: () => Image,
): () => void {
  let timer: NodeJS.Timeout | undefined;
  const reload = (): void => {
    try {
      const image = read();
      session.load(image);
      session.log.info(`Reloaded ${image.name} and reset the chip`);
    } catch (error) {
      session.log.warn(`Keeping the earlier firmware. ${messageOf(error)}`);
    }
  };
  const changed = (): void => {
    clearTimeout(timer);
    timer = setTimeout(reload, SETTLE_MS);
  };
  for (const path of paths) watchFile(path, { interval: POLL_MS }, changed);
  return () => {
    clearTimeout(timer);
    for (const path of paths) unwatchFile(path, changed);
  };
}

import {
  accessSync,
  constants,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
} from 'node:fs';
import { resolve } from 'node:path';
import { UserError } from '../../core/user-error';

/** Paths by what the user gave them as, such as `--vcd`. */
type NamedFiles = Readonly<Record<string, string | readonly string[] | undefined>>;

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** The same for every name of one file. A device has none, since many may write to it. */
function identityOf(path: string): string | undefined {
  const stats = statsOf(path);
  if (!stats) return resolve(path);
  if (!stats.isFile()) return undefined;
  const { dev, ino } = statSync(path, { bigint: true });
  return ino === 0n ? realpathSync(path) : `${dev} ${ino}`;
}

/** Refuses an output that would go over an input, or over another output. */
export function checkSeparate(inputs: NamedFiles, outputs: NamedFiles): void {
  const uses = new Map<string, string>();
  for (const files of [inputs, outputs]) {
    for (const [use, paths = []] of Object.entries(files)) {
      for (const path of [paths].flat()) {
        const identity = identityOf(path);
        if (identity === undefined) continue;
        if (files === outputs && uses.has(identity)) {
          throw new UserError(
            `${use} would overwrite ${path}, which is also given as ${uses.get(identity)}. Name another file.`,
          );
        }
        uses.set(identity, use);
      }
    }
  }
}

/** An earlier file, moved out of the way. Only the first call of either method counts. */
interface EarlierFile {
  discard(): void;
  putBack(): void;
}

/**
 * For an output that is written in place as the run goes, and so cannot replace a file in one step.
 * The earlier file, if there is one, waits as NAME.earlier until the new one is known to be whole.
 */
export function setAside(path: string): EarlierFile | undefined {
  const stats = statsOf(path);
  // /dev/stdout may lead to a file that the shell holds open.
  if (!stats?.isFile() || stats.size === 0 || /^\/(dev|proc)\//.test(path)) return undefined;
  const real = realpathSync(path);
  const aside = `${real}.earlier`;
  try {
    accessSync(real, constants.W_OK);
    renameSync(real, aside);
  } catch {
    // Opening it will tell whether it can be written: a file mounted by itself can.
    return undefined;
  }
  return {
    discard: () => rmSync(aside, { force: true }),
    putBack: () => statsOf(aside) && renameSync(aside, real),
  };
}

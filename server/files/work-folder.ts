import { existsSync, lstatSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { UserError } from '../../core/user-error';
import { reasonOf } from './reason';

function followLinks(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  if (lstatSync(path, { throwIfNoEntry: false })) throw new Error('it is a link to nothing');
  return join(realpathSync(dirname(path)), basename(path));
}

/** The full path of a file that a client named. It must lie inside `folder`, after following links. */
export function pathInside(folder: string, name: string): string {
  const shown = JSON.stringify(name.slice(0, 200));
  const escapes = (root: string, path: string): boolean => {
    const way = relative(root, path);
    return way === '' || way.split(sep)[0] === '..' || isAbsolute(way);
  };
  try {
    const root = realpathSync(folder);
    const named = resolve(folder, name);
    const outside = escapes(resolve(folder), named) && escapes(root, named);
    if (!outside && !escapes(root, followLinks(named))) return followLinks(named);
  } catch (error) {
    throw new UserError(`Cannot use ${shown}: ${reasonOf(error)}.`);
  }
  throw new UserError(
    `${shown} is not inside the working folder ${resolve(folder)}; --work-dir sets that.`,
  );
}

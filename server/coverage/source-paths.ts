import { existsSync } from 'node:fs';
import { dirname, resolve, win32 } from 'node:path';

function* foldersUpFrom(folder: string): Generator<string> {
  yield folder;
  if (dirname(folder) !== folder) yield* foldersUpFrom(dirname(folder));
}

function* candidates(name: string, elfFolders: readonly string[]): Generator<string> {
  for (const start of elfFolders) {
    for (const folder of foldersUpFrom(start)) yield resolve(folder, name);
  }
  yield resolve(name);
  // The folder may have been copied out of the tree that the name is relative to.
  const parts = name.split('/');
  while (parts.shift() !== undefined && parts.length > 0) {
    for (const folder of elfFolders) yield resolve(folder, ...parts);
  }
}

/** Gives the absolute path of a source file that the debug information of `imageName` names. */
export function sourceFinder(imageName: string): (name: string) => string {
  const elfPaths = existsSync(imageName) ? [imageName] : imageName.split(' + ');
  const elfFolders = elfPaths.map((path) => dirname(resolve(path)));
  const found = new Map<string, string>();
  const find = (name: string): string => {
    // The test for Windows also accepts the paths of other systems.
    if (win32.isAbsolute(name)) return name;
    for (const path of candidates(name, elfFolders)) if (existsSync(path)) return path;
    return resolve(elfFolders[0], name);
  };
  return (name) => {
    const path = found.get(name) ?? find(name);
    found.set(name, path);
    return path;
  };
}

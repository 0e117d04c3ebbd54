import { spawnSync } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';

export const ROOT = join(__dirname, '..', '..');

/** The full path of a program on PATH or in the project's own `.toolchain`. */
export function findTool(name: string): string | undefined {
  const folders = [
    ...(process.env.PATH ?? '').split(delimiter),
    join(ROOT, '.toolchain', 'm32c-elf', 'bin'),
  ];
  return folders.map((folder) => join(folder, name)).find(isExecutable);
}

function isExecutable(path: string) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** `describe`, skipped visibly when something is `missing`, unless REQUIRE_TOOLS makes that a failure. */
export function describeUnlessMissing(missing: string[], title: string, body: () => void) {
  if (missing.length === 0) return describe(title, body);
  if (!process.env.REQUIRE_TOOLS)
    return describe.skip(`${title} (needs ${missing.join(', ')})`, body);
  test(title, () => {
    throw new Error(`Missing: ${missing.join(', ')}`);
  });
}

export function describeWithTools(tools: string[], title: string, body: () => void) {
  describeUnlessMissing(
    tools.filter((tool) => !findTool(tool)),
    title,
    body,
  );
}

/** A Python that can import `module`. Debian's own is not always the first on PATH. */
export function findPython(module: string) {
  return ['/usr/bin/python3', findTool('python3')].find(
    (python) => python && spawnSync(python, ['-c', `import ${module}`]).status === 0,
  );
}

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'm32c-vcd-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** A path in a folder that lasts as long as the test file runs. */
export function pathOf(name: string) {
  return join(folder, name);
}

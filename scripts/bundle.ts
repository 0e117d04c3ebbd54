import { build } from 'esbuild';
import { join } from 'node:path';

const ROOT = join(__dirname, '..');

/** One file for each entry point, because Node starts much sooner on one file than on hundreds. */
export async function bundle(): Promise<void> {
  await build({
    absWorkingDir: ROOT,
    entryPoints: { cli: 'server/cli/main.ts', index: 'server/library/index.ts' },
    outdir: 'dist',
    bundle: true,
    packages: 'external',
    platform: 'node',
    target: 'node20',
    logLevel: 'warning',
  });
}

import { build } from 'esbuild';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const ROOT = join(__dirname, '..');
const PANEL_LIBRARIES = ['@xterm/xterm', '@xterm/addon-fit', 'uplot'];

/** One file for each entry point, because Node starts much sooner on one file than on hundreds. */
async function bundleServer(): Promise<void> {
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

function licenceComment(library: string): string {
  const licence = readFileSync(join(ROOT, 'node_modules', library, 'LICENSE'), 'utf8');
  return `/*! Includes ${library}\n\n${licence.trim()}\n*/`;
}

/** The page loads nothing from elsewhere, so its libraries go in with their licences. */
async function bundlePanel(): Promise<void> {
  const licences = PANEL_LIBRARIES.map(licenceComment).join('\n');
  await build({
    absWorkingDir: ROOT,
    entryPoints: [
      { in: 'server/web/panel/index.html', out: 'index' },
      { in: 'server/web/panel/main.ts', out: 'panel' },
      { in: 'server/web/panel/styles/index.css', out: 'panel' },
    ],
    outdir: 'dist/panel',
    loader: { '.html': 'copy' },
    bundle: true,
    minify: true,
    banner: { js: licences, css: licences },
    target: 'es2022',
    logLevel: 'warning',
  });
}

export async function bundle(): Promise<void> {
  await Promise.all([bundleServer(), bundlePanel()]);
}

import { build, type BuildOptions } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dependencies } from '../package.json';
import { engineAsOneModule } from './bundle-engine';

const ROOT = join(__dirname, '..');
const DIST = join(ROOT, 'dist');
const PANEL_LIBRARIES = ['@xterm/xterm', '@xterm/addon-fit', 'uplot'];
/** Every command needs these. The others are loaded from node_modules, when they are used. */
const START_UP_LIBRARIES = ['yargs', 'pino', 'fastest-levenshtein'];

const FOR_NODE: BuildOptions = {
  absWorkingDir: ROOT,
  outdir: DIST,
  bundle: true,
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
};

function licenceOf(folder: string): string {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (!file) throw new Error(`${folder} has no licence to bundle it under`);
  const name = folder.split(/node_modules[\\/]/).at(-1);
  return `Includes ${name}\n\n${readFileSync(join(folder, file), 'utf8').trim()}\n`;
}

/** Node starts much sooner on one file than on hundreds. */
async function bundleCommand(): Promise<void> {
  const { metafile } = await build({
    ...FOR_NODE,
    entryPoints: { command: 'server/cli/main.ts', cli: 'server/cli/launch.ts' },
    external: Object.keys(dependencies).filter((name) => !START_UP_LIBRARIES.includes(name)),
    plugins: [await engineAsOneModule(ROOT, FOR_NODE)],
    // Start-up reads all of it. Names stay, for stack traces and profiles.
    minifyWhitespace: true,
    lineLimit: 160,
    // The launcher's script has no loader for `import()`.
    supported: { 'dynamic-import': false },
    metafile: true,
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  const licences = [...new Set(folders)].map((folder) => licenceOf(join(ROOT, folder)));
  writeFileSync(join(DIST, 'command.licences.txt'), licences.join('\n\n'));
}

/** Runs the demo briefly, and keeps the bytecode of all that this needed. */
function writeCodeCache(): void {
  rmSync(join(DIST, 'command.cache'), { force: true });
  const warmUp = `
    process.argv.splice(1, Infinity, '', 'run', '../examples/demo/demo.elf', '--for', '2s');
    const { script } = require('./cli.js');
    process.on('exit', () => require('fs').writeFileSync('command.cache', script.createCachedData()));`;
  execFileSync(process.execPath, ['-e', warmUp], { cwd: DIST, stdio: 'pipe', input: '' });
}

async function bundleLibrary(): Promise<void> {
  await build({
    ...FOR_NODE,
    entryPoints: { index: 'server/library/index.ts' },
    packages: 'external',
  });
}

/** The page loads nothing from elsewhere, so its libraries go in with their licences. */
async function bundlePanel(): Promise<void> {
  const licences = PANEL_LIBRARIES.map(
    (name) => `/*! ${licenceOf(join(ROOT, 'node_modules', name))}*/`,
  ).join('\n');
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
  await Promise.all([bundleCommand(), bundleLibrary(), bundlePanel()]);
  writeCodeCache();
}

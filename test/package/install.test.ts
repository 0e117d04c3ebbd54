import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../support/server';
import { describeWithTools, ROOT } from '../support/tools';

const MOST_TARBALL_BYTES = 2 << 20;
const NOT_SOURCES = ['.git', '.toolchain', 'node_modules'];

const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'));

function npm(folder: string, ...args: string[]) {
  const flags = ['--offline', '--no-audit', '--no-fund', `--cache=${tempFolder()}`];
  return execFileSync('npm', [...args, ...flags], { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
}

/** Packs a copy with no scripts: npm 10 runs `prepare` regardless, and other tests are using dist/. */
function pack(): { tarball: string; size: number; paths: string[] } {
  const copy = tempFolder();
  for (const name of readdirSync(ROOT).filter((name) => !NOT_SOURCES.includes(name)))
    cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  const manifest = join(copy, 'package.json');
  writeFileSync(manifest, JSON.stringify({ ...readJson(manifest), scripts: {} }));
  const [{ filename, size, files }] = JSON.parse(npm(copy, 'pack', '--json'));
  const paths = files.map(({ path }: { path: string }) => path);
  return { tarball: join(copy, filename), size, paths };
}

/** Stands in for the registry. Development dependencies are left out, so using one fails. */
function provideDependencies(folder: string) {
  const { packages } = readJson(join(ROOT, 'package-lock.json'));
  for (const [path, { dev }] of Object.entries<{ dev?: boolean }>(packages)) {
    if (path === '' || dev || !existsSync(join(ROOT, path))) continue;
    cpSync(join(ROOT, path), join(folder, path), { recursive: true, dereference: true });
  }
  // npm would fetch again any package whose command is not linked.
  npm(folder, 'rebuild', '--ignore-scripts');
}

describeWithTools(['npm'], 'the packed tarball, installed in an empty folder', () => {
  let packed: ReturnType<typeof pack>;
  let project: string;
  const command = () => join(project, 'node_modules', '.bin', 'm32c-gdbserver');
  const installed = (path: string) => join(project, 'node_modules', 'm32c-gdbserver', path);
  const run = (program: string, ...args: string[]) =>
    execFileSync(program, args, { cwd: project, encoding: 'utf8', stdio: 'pipe' });

  beforeAll(() => {
    packed = pack();
    project = tempFolder();
    writeFileSync(join(project, 'package.json'), '{}');
    provideDependencies(project);
    npm(project, 'install', packed.tarball);
  }, 180_000);

  test('is small, and holds no tests or TypeScript sources of the emulator', () => {
    expect(packed.size).toBeLessThan(MOST_TARBALL_BYTES);
    expect(packed.paths).toEqual(expect.arrayContaining(['LICENSE', 'dist/cli.js']));
    expect(packed.paths.filter((path) => /^(test|core|peripherals|server)\//.test(path))).toEqual(
      [],
    );
  });

  test('serves the demo, the panel with its licence notices, and the schema', async () => {
    const args = ['--demo', '--port', '0', '--ws-port', '0'];
    const server = spawn(command(), args, { cwd: project });
    const closed = once(server, 'close');
    let output = '';
    try {
      await new Promise<void>((resolve, reject) => {
        void closed.then(() => reject(new Error(output)), reject);
        for (const stream of [server.stdout, server.stderr])
          stream.on('data', (text) => {
            output += text;
            if (output.includes('ready') && output.includes('Panel on')) resolve();
          });
      });
      const [, panel] = /Panel on (http:[^"\s]+)/.exec(output)!;
      const get = async (path: string) => (await fetch(panel + path)).text();
      expect(await get('')).toContain('panel.js');
      expect(await get('panel.js')).toMatch(
        /Copyright[^\n]*xterm\.js authors.*Copyright[^\n]*Leon Sorokin/s,
      );
      expect(await get('schema.json')).toContain('pin.set');
    } finally {
      server.kill();
    }
    expect(await closed).toEqual([0, null]);
  });

  test('runs a scenario, whose workers and YAML reader load only on demand', () => {
    const scenario = {
      firmware: installed('examples/demo/demo.elf'),
      steps: [{ 'expect-serial': 'ready' }],
    };
    writeFileSync(join(project, 'boots.yaml'), JSON.stringify(scenario));
    run(command(), 'test', 'boots.yaml', '--junit', 'report.xml');
    expect(readFileSync(join(project, 'report.xml'), 'utf8')).toContain('tests="1" failures="0"');
  });

  test('gives an ES module the library by named import', () => {
    const script = `
      import { createChip } from 'm32c-gdbserver';
      const chip = createChip({ firmware: process.argv[1] });
      console.log(chip.runUntil({ text: 'ready' }, '1s').reason);`;
    const demo = installed('examples/demo/demo.elf');
    expect(run(process.execPath, '--input-type=module', '-e', script, demo)).toBe('condition\n');
  });
});

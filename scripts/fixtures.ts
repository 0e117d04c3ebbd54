// Builds the test firmware. See test/firmware/README.md.
import { spawnSync } from 'node:child_process';
import { chmodSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, delimiter, join, posix, resolve } from 'node:path';
import { messageOf } from '../core/user-error';

const FIRMWARE = 'test/firmware';
const RUNTIME = `${FIRMWARE}/runtime`;
const DEMO = 'examples/demo';
const EXAMPLES = ['demo', 'fan-controller'];
const SOURCE = /\.[cS]$/;

function run(program: string, args: string[]): string {
  const { status, error, stdout } = spawnSync(program, args, {
    stdio: ['ignore', 'pipe', 'inherit'],
    encoding: 'utf8',
  });
  if (error) throw new Error(`cannot run ${program}; scripts/toolchain.sh builds the toolchain`);
  if (status !== 0) throw new Error(`${program} failed`);
  return stdout;
}

/** Flags that keep this machine's paths out of debug information. `folder` is recorded as `alias`. */
function pathFlags(folder: string, alias: string): string[] {
  const compiler = run('m32c-elf-gcc', ['-print-prog-name=cc1']).trim();
  const toolchain = resolve(compiler.slice(0, compiler.lastIndexOf('/libexec/')));
  return [
    `-fdebug-prefix-map=${resolve(folder)}=${alias}`,
    `-fdebug-prefix-map=${toolchain}=m32c-elf`,
  ];
}

function sourcesIn(path: string): string[] {
  if (path === RUNTIME) return [];
  if (!statSync(path).isDirectory()) return SOURCE.test(path) ? [path] : [];
  return readdirSync(path).flatMap((name) => sourcesIn(posix.join(path, name)));
}

function ownFlags(source: string): string[] {
  const [firstLine] = readFileSync(source, 'utf8').split('\n');
  return /\bflags:(.*?)(\*\/|$)/.exec(firstLine)?.[1].match(/\S+/g) ?? [];
}

function build(source: string, scratch: string): void {
  const own = ownFlags(source);
  const has = (prefix: string): boolean => own.some((flag) => flag.startsWith(prefix));
  const paths = pathFlags('.', '.');
  const gcc = (...args: string[]): string =>
    run('m32c-elf-gcc', [
      ...['-mcpu=m32c', '-Os', '-Wall', '--param=min-pagesize=0', '-fno-ident'],
      ...[`-I${RUNTIME}`, `-I${DEMO}`, ...paths],
      ...args,
      ...own,
    ]);

  // Objects get fixed names, since the linker records them in the symbol table.
  const bare = !has('-msim');
  const sources = bare && !has('-nostartfiles') ? [`${RUNTIME}/start.S`, source] : [source];
  const objects = sources.map((file) => {
    const object = join(scratch, `${basename(file)}.o`);
    gcc('-c', file, '-o', object);
    return object;
  });

  const elf = source.replace(SOURCE, '.elf');
  gcc(
    ...objects,
    ...(bare ? ['-nostartfiles'] : []),
    ...(bare && !has('-T') ? [`-T${RUNTIME}/fixture.ld`] : []),
    ...(has('-g') ? [] : ['-Wl,--strip-debug']),
    ...['-Wl,--nmagic,--no-warn-rwx-segments', '-o', elf],
  );
  chmodSync(elf, 0o644);
  console.log(elf);
}

/** With source paths that GDB resolves from the package's root or from the example's own folder. */
function buildExample(name: string): void {
  const folder = `examples/${name}`;
  const flags = pathFlags(folder, folder).map((flag) => `"${flag}"`);
  run('make', ['--always-make', '-C', folder, `EXTRA_CFLAGS=${flags.join(' ')}`]);
  chmodSync(`${folder}/${name}.elf`, 0o644);
  console.log(`${folder}/${name}.elf`);
}

function main(names: string[]): void {
  process.chdir(join(__dirname, '..'));
  process.env.PATH += delimiter + join(process.cwd(), '.toolchain', 'm32c-elf', 'bin');
  const paths = (names.length > 0 ? names : ['.'])
    .filter((name) => !EXAMPLES.includes(name))
    .map((name) => posix.join(FIRMWARE, name));
  const scratch = mkdtempSync(join(tmpdir(), 'm32c-fixtures-'));
  try {
    for (const source of paths.flatMap(sourcesIn)) build(source, scratch);
    for (const name of EXAMPLES) if (names.length === 0 || names.includes(name)) buildExample(name);
  } catch (error) {
    console.error(`fixtures: ${messageOf(error)}`);
    process.exitCode = 1;
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

main(process.argv.slice(2));

import { execFile } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { promisify } from 'node:util';

const SUITE_IN_TARBALL = '*/gcc/testsuite/gcc.c-torture/execute/*';
const FOLDERS_ABOVE_SUITE = 5;
/** In seconds of CPU time, so that a verdict does not depend on the host's load. */
const COMPILE_LIMIT = 60;
const SIMULATOR_LIMIT = 10;
const NOT_FOUND_STATUS = 127;

export interface Program {
  readonly name: string;
  /** Such as `O2`. */
  readonly level: string;
}

type Verdict = 'passes' | 'did not compile' | 'fail on m32c-elf-run';

const run = promisify(execFile);

async function succeeds(cwd: string, cpuSeconds: number, command: string[]): Promise<boolean> {
  const script = `ulimit -c 0; ulimit -t ${cpuSeconds}; exec "$@" </dev/null >/dev/null 2>&1`;
  try {
    await run('sh', ['-c', script, 'sh', ...command], { cwd });
    return true;
  } catch (error) {
    if ((error as { code?: unknown }).code !== NOT_FOUND_STATUS) return false;
    throw new Error(`cannot run ${command[0]}; scripts/toolchain.sh builds the toolchain`, {
      cause: error,
    });
  }
}

function findTarball(source: string): string {
  if (existsSync(source) && !statSync(source).isDirectory()) return source;
  const name = existsSync(source) && readdirSync(source).find((file) => /^gcc-.*\.tar/.test(file));
  if (!name) throw new Error(`no GCC tarball in ${source}; install gcc-12-source or give --source`);
  return join(source, name);
}

/** The programs, each compiled and tried on GNU's simulator once. None of it enters the project. */
export class Suite {
  readonly names: readonly string[];

  private constructor(
    private readonly sources: string,
    private readonly programs: string,
  ) {
    const files = readdirSync(sources).filter((file) => file.endsWith('.c'));
    this.names = files.map((file) => basename(file, '.c')).sort();
  }

  static async open(source: string, cache: string): Promise<Suite> {
    const [sources, programs] = [resolve(cache, 'sources'), resolve(cache, 'programs')];
    mkdirSync(programs, { recursive: true });
    if (!existsSync(sources)) {
      const tarball = findTarball(source);
      const partial = mkdtempSync(`${sources}-`);
      const strip = `--strip-components=${FOLDERS_ABOVE_SUITE}`;
      await run('tar', ['xf', tarball, '-C', partial, strip, '--wildcards', SUITE_IN_TARBALL]);
      renameSync(partial, sources);
    }
    return new Suite(sources, programs);
  }

  async build({ name, level }: Program): Promise<{ elf: string; verdict: Verdict }> {
    const elf = join(this.programs, `${name}-${level}.elf`);
    const record = `${elf}.verdict`;
    if (!existsSync(record)) writeFileSync(record, await this.judge(name, level, elf));
    return { elf, verdict: readFileSync(record, 'utf8') as Verdict };
  }

  private async judge(name: string, level: string, elf: string): Promise<Verdict> {
    const source = join(this.sources, `${name}.c`);
    const gcc = ['m32c-elf-gcc', '-mcpu=m32c', '-msim', `-${level}`, '-w', '-Wl,--strip-debug'];
    if (!(await succeeds(this.programs, COMPILE_LIMIT, [...gcc, source, '-lm', '-o', elf]))) {
      return 'did not compile';
    }
    const passes = await succeeds(this.programs, SIMULATOR_LIMIT, ['m32c-elf-run', elf]);
    return passes ? 'passes' : 'fail on m32c-elf-run';
  }
}

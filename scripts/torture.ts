// Runs GCC's gcc.c-torture/execute. Every program that passes on m32c-elf-run must pass here.
import { readFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import yargs from 'yargs';
import { parseImage } from '../core/image/parse';
import { messageOf } from '../core/user-error';
import { Chip } from '../peripherals/chip';
import { type Program, Suite } from './torture/suite';

const ENGINES = { interpreter: false, compiler: true, eager: 'eager' } as const;
type Engine = keyof typeof ENGINES;

/** Several times what the simulator can do in the time it is given. */
const MOST_CYCLES = 4e9;

/** Programs that pass on the simulator only through what this emulator does otherwise, on purpose. */
const HOST_FILES = 'opens a file on the host';
const KNOWN_DIFFERENCES: Readonly<Record<string, string | undefined>> = {
  'fprintf-2': HOST_FILES,
  'printf-2': HOST_FILES,
  'user-printf': HOST_FILES,
  'divmod-1-O0': 'takes the remainder of a DIV.W that overflows, which the chip does not store',
};

function parseArguments(): {
  source: string;
  cache: string;
  level: string[];
  engine: Engine[];
  sample?: number;
  match?: string;
  jobs: number;
} {
  return yargs(process.argv.slice(2))
    .scriptName('npm run torture --')
    .options({
      source: {
        describe: "GCC's source tarball, or the folder that Debian's gcc-12-source puts it in",
        default: '/usr/src/gcc-12',
      },
      cache: {
        describe: 'Where sources, programs and the verdicts of m32c-elf-run are kept',
        default: join(tmpdir(), 'm32c-gdbserver-torture'),
      },
      level: {
        describe: 'Optimisation levels',
        type: 'string',
        array: true,
        default: ['O0', 'O2', 'Os'],
      },
      engine: {
        describe: '`eager` compiles all code the first time it runs',
        array: true,
        choices: Object.keys(ENGINES) as Engine[],
        default: ['interpreter', 'eager'] as Engine[],
      },
      sample: { describe: 'Only this many programs, spread evenly', type: 'number' },
      match: { describe: 'Only sources whose name contains this', type: 'string' },
      jobs: { describe: 'Compilations at a time', default: availableParallelism() },
    })
    .version(false)
    .strict()
    .parseSync();
}

function spread<T>(all: readonly T[], count: number = all.length): T[] {
  const length = Math.min(count, all.length);
  return Array.from({ length }, (_, i) => all[Math.floor((i * all.length) / length)]);
}

/** Nothing if the program exits with status 0. */
function failureOf(elf: string, engine: Engine): string | undefined {
  const chip = new Chip({ part: 'gnu-sim', jit: ENGINES[engine] });
  chip.probe.load(parseImage(readFileSync(elf), elf));
  chip.gnuSim?.endInput();
  const stop = chip.machine.runUntil(Infinity, MOST_CYCLES);
  return stop.kind === 'exit' && stop.status === 0 ? undefined : JSON.stringify(stop);
}

async function main(): Promise<void> {
  const { source, cache, level, engine, sample, match = '', jobs } = parseArguments();
  process.env.PATH += delimiter + join(__dirname, '..', '.toolchain', 'm32c-elf', 'bin');
  const suite = await Suite.open(source, cache);
  const all = suite.names
    .filter((name) => name.includes(match))
    .flatMap((name) => level.map((level): Program => ({ name, level })));
  const queue = spread(all, sample);
  const tally = {
    passed: 0,
    failed: 0,
    'differ on purpose': 0,
    'did not compile': 0,
    'fail on m32c-elf-run': 0,
  };

  const work = async (): Promise<void> => {
    for (let program = queue.shift(); program; program = queue.shift()) {
      const built = await suite.build(program);
      if (built.verdict !== 'passes') {
        tally[built.verdict]++;
        continue;
      }
      const failures = engine.flatMap((engine) => {
        const failure = failureOf(built.elf, engine);
        return failure === undefined ? [] : [`FAIL ${built.elf} (${engine}): ${failure}`];
      });
      const { name, level } = program;
      const reason = KNOWN_DIFFERENCES[name] ?? KNOWN_DIFFERENCES[`${name}-${level}`];
      if (reason !== undefined && failures.length > 0) {
        console.log(`${name} at -${level} ${reason}`);
        tally['differ on purpose']++;
        continue;
      }
      for (const failure of failures) console.log(failure);
      tally[failures.length === 0 ? 'passed' : 'failed']++;
    }
  };
  await Promise.all(Array.from({ length: jobs }, work));

  const counts = Object.entries(tally).map(([outcome, count]) => `${count} ${outcome}`);
  console.log(`${counts.join(', ')} (${engine.join(' and ')})`);
  if (tally.failed > 0 || tally.passed === 0) process.exitCode = 1;
}

main().catch((error: unknown) => {
  console.error(`torture: ${messageOf(error)}`);
  process.exitCode = 2;
});

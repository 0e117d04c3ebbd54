// The benchmark. docs/performance.md has its method and its figures.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import yargs from 'yargs';
import { messageOf } from '../../core/user-error';
import { bundle } from '../bundle';
import type { Bench, Measure, Row } from './measure';
import { idleCpu, sleeping } from './measures/idle';
import { ctrlC, reverseStep, startUp } from './measures/latency';
import { memory } from './measures/memory';
import { inLongRuns, withCoverage, withDebugger, withPeripherals } from './measures/overheads';
import { lockStep, pinEvents } from './measures/pins';
import { scaling } from './measures/scaling';
import { againstSimulator } from './measures/simulator';
import { describeHost, markdownTable, meetsMust } from './report';
import { Firmware, WORKLOADS } from './support/firmware';
import { killServers } from './support/server';

const MEASURES: Readonly<Record<string, Measure>> = {
  simulator: againstSimulator,
  peripherals: withPeripherals,
  warm: inLongRuns,
  debugger: withDebugger,
  coverage: withCoverage,
  sleep: sleeping,
  idle: idleCpu,
  start: startUp,
  'ctrl-c': ctrlC,
  reverse: reverseStep,
  memory,
  events: pinEvents,
  'lock-step': lockStep,
  scaling,
};

const EXIT = { missed: 1, broken: 2 };

function parseArguments(): { names: string[]; quick: boolean; workloads: readonly string[] } {
  const all = Object.keys(MEASURES);
  const { _, quick, workload } = yargs(process.argv.slice(2))
    .usage(`npm run bench -- [MEASURE...]\n\nMeasures: ${all.join(', ')}`)
    .options({
      quick: { describe: 'Only show that each measure works', type: 'boolean', default: false },
      workload: {
        describe: 'Only these workloads',
        type: 'string',
        array: true,
        choices: WORKLOADS,
      },
    })
    .version(false)
    .strictOptions()
    .parseSync();
  const names = _.length > 0 ? _.map(String) : all;
  const unknown = names.find((name) => !all.includes(name));
  if (unknown) throw new Error(`no measure is called ${unknown}; there are ${all.join(', ')}`);
  return { names, quick, workloads: workload ?? (quick ? WORKLOADS.slice(0, 1) : WORKLOADS) };
}

/** A measure that fails costs only its own rows. */
async function take(name: string, bench: Bench): Promise<Row[]> {
  const startMs = performance.now();
  try {
    const rows = await MEASURES[name](bench);
    console.error(`${name}: ${((performance.now() - startMs) / 1000).toFixed(0)} s`);
    return rows;
  } catch (error) {
    console.error(`${name} failed: ${messageOf(error)}`);
    process.exitCode = EXIT.broken;
    return [];
  } finally {
    killServers();
  }
}

async function main(): Promise<void> {
  const { names, quick, workloads } = parseArguments();
  const host = describeHost();
  process.env.PATH += delimiter + join(__dirname, '..', '..', '.toolchain', 'm32c-elf', 'bin');
  const folder = mkdtempSync(join(tmpdir(), 'm32c-bench-'));
  process.on('exit', () => {
    killServers();
    rmSync(folder, { recursive: true });
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(EXIT.broken));

  await bundle();
  const bench: Bench = { firmware: new Firmware(folder), folder, quick, workloads };
  const rows: Row[] = [];
  for (const name of names) rows.push(...(await take(name, bench)));
  console.log(`${markdownTable(rows)}\n\n${host}`);
  if (quick) console.log('A quick run: its figures are not to be quoted.');
  else if (!rows.every(meetsMust)) process.exitCode ??= EXIT.missed;
}

main().catch((error: unknown) => {
  console.error(`bench: ${messageOf(error)}`);
  process.exitCode = EXIT.broken;
});

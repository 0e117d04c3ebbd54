import yargs from 'yargs/yargs';
import { bundle } from '../bundle';
import { fuzz, type Plan } from './campaign';
import { soak } from './soak';
import { TARGETS } from './targets';

const NAMES = [...Object.keys(TARGETS), 'soak'];

function listed(counts: Readonly<Record<string, number>>): string {
  return Object.entries(counts)
    .map(([name, count]) => `${count} ${name}`)
    .join(', ');
}

/** Both return how many faults they found. */
function runTarget(name: string, plan: Plan): number {
  const { cases, outcomes, faults } = fuzz(TARGETS[name], plan);
  console.log(`${name}: ${cases} cases (${listed(outcomes)}), ${faults.length} faults`);
  for (const { seed, error } of faults) {
    console.log(
      `  npm run fuzz -- ${name} --seed ${seed} --cases 1\n${error.replace(/^/gm, '    ')}`,
    );
  }
  return faults.length;
}

async function runSoak(seed: number, disconnects: number): Promise<number> {
  await bundle();
  const { counts, samples, faults } = await soak(seed, disconnects);
  console.log(`soak: ${disconnects} disconnects (${listed(counts)}), ${faults.length} faults`);
  const course = samples.map(
    ({ liveMb, handles }) => `${liveMb.toFixed(1)} MB and ${handles} handles`,
  );
  console.log(`  After each quarter: ${course.join(', ')}`);
  for (const fault of faults) console.log(`  ${fault}`);
  return faults.length;
}

async function main(): Promise<void> {
  const {
    _: chosen,
    seed,
    seconds,
    cases,
    disconnects,
  } = yargs(process.argv.slice(2))
    .usage(
      `npm run fuzz -- [TARGET...]\n\nAll of these, unless some are named: ${NAMES.join(', ')}`,
    )
    .options({
      seconds: { describe: 'For all targets together, without the soak', default: 300 },
      seed: { describe: 'Of the first case; each later one has the next', default: 1 },
      cases: { describe: 'At most this many for each target', type: 'number' },
      disconnects: { describe: 'In the soak', default: 1000 },
    })
    .check(({ _ }) => _.every((name) => NAMES.includes(String(name))) || 'There is no such target')
    .strictOptions()
    .version(false)
    .parseSync();
  const names = NAMES.filter((name) => chosen.length === 0 || chosen.includes(name));
  const targets = names.filter((name) => name in TARGETS);
  let faults = 0;
  for (const name of targets)
    faults += runTarget(name, { seed, cases, seconds: seconds / targets.length });
  if (names.includes('soak')) faults += await runSoak(seed, disconnects);
  process.exitCode = faults === 0 ? 0 : 1;
}

void main();

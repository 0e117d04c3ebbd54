import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { atLeast, type Bench, check, type Goal, type Measure, type Row } from '../measure';
import { addressOf, harnessOptions, type Variant } from '../support/firmware';
import { type Server, withServer } from '../support/server';
import { bestOf, figure, geometricMean, timed } from '../support/statistics';

const ROUNDS = 3;
const BREAKPOINTS = 100;

/** One way to run a workload on the chip. */
interface Contender {
  readonly title: string;
  readonly goal?: Goal;
  passMs(elf: string): Promise<number>;
}

/** From the firmware's first word to its verdict, which leaves start-up out. */
async function timePass({ console }: Server, variant: Variant): Promise<number> {
  await console.next(new RegExp(`begin ${variant}\n`));
  return timed(() => console.next(/passed\n|wrong\n/));
}

function unattended(elf: string, variant: Variant, ...options: string[]): Promise<number> {
  return withServer([...harnessOptions(elf, variant), '--run', ...options], (server) =>
    timePass(server, variant),
  );
}

/** By then the host has optimised nearly all, so this is the pace of a long run. */
function thirdPassMs(elf: string, variant: Variant): Promise<number> {
  return withServer([...harnessOptions(elf, variant), '--run'], async (server) => {
    await timePass(server, variant);
    await timePass(server, variant);
    return timePass(server, variant);
  });
}

/** The harness runs into the points after its pass, with `stop` for a reply if they were in force. */
function underGdb(elf: string, points: readonly string[], stop?: RegExp): Promise<number> {
  return withServer(harnessOptions(elf, 'alone'), async (server) => {
    const gdb = await server.gdb();
    for (const point of points) await gdb.ask(point, /^OK$/);
    gdb.send('c');
    const passMs = await timePass(server, 'alone');
    await (stop ? gdb.reply(stop) : gdb.interrupt());
    // Only a server that was recording can step back.
    await gdb.ask('bs', /^T05(?!.*replaylog)/);
    return passMs;
  });
}

/** Each contender's speed, as a share of that of the same code alone. */
async function compare(
  bench: Bench,
  contenders: readonly Contender[],
  alone: Contender['passMs'] = (elf) => unattended(elf, 'alone'),
): Promise<Row[]> {
  const { firmware, workloads, quick } = bench;
  const shares = contenders.map((): number[] => []);
  for (const workload of workloads) {
    const elf = firmware.inHarness(workload);
    const [aloneMs, ...othersMs] = await bestOf(quick ? 1 : ROUNDS, [
      () => alone(elf),
      ...contenders.map((contender) => () => contender.passMs(elf)),
    ]);
    othersMs.forEach((ms, index) => shares[index].push((100 * aloneMs) / ms));
  }
  return contenders.map(({ title, goal }, index) => {
    const least = Math.min(...shares[index]);
    const detail = `least: ${workloads[shares[index].indexOf(least)]}, ${figure(least)}%`;
    return { title, goal, value: geometricMean(shares[index]), unit: '%', detail };
  });
}

export const withPeripherals: Measure = (bench) =>
  compare(bench, [
    {
      title: 'Speed with a 10 kHz timer interrupt and a busy UART',
      goal: atLeast(70, 90),
      passMs: (elf) => unattended(elf, 'interrupts'),
    },
    {
      title: 'Speed with an unobserved 1 MHz PWM',
      // No cost, give or take the noise of the measurement.
      goal: atLeast(95, 100),
      passMs: (elf) => unattended(elf, 'pwm'),
    },
  ]);

export const inLongRuns: Measure = (bench) =>
  compare(
    bench,
    [
      {
        title: 'Speed with the timer and the UART, after warming up',
        passMs: (elf) => thirdPassMs(elf, 'interrupts'),
      },
    ],
    (elf) => thirdPassMs(elf, 'alone'),
  );

export const withDebugger: Measure = (bench) =>
  compare(bench, [
    {
      title: 'Speed with GDB attached, recording history',
      goal: atLeast(80),
      passMs: (elf) => underGdb(elf, []),
    },
    {
      title: `Speed with GDB and ${BREAKPOINTS} breakpoints that are not hit`,
      goal: atLeast(90, 100),
      passMs: (elf) => {
        const first = addressOf(elf, 'spare_code');
        const points = Array.from({ length: BREAKPOINTS }, (_, i) => (first + i).toString(16));
        return underGdb(
          elf,
          points.map((address) => `Z0,${address},1`),
          /^T05swbreak/,
        );
      },
    },
    {
      title: 'Speed with GDB and a watchpoint that is not hit',
      goal: atLeast(50, 90),
      passMs: (elf) =>
        underGdb(elf, [`Z2,${addressOf(elf, 'spare_variable').toString(16)},2`], /^T05watch/),
    },
  ]);

export const withCoverage: Measure = (bench) =>
  compare(bench, [
    {
      title: 'Speed with coverage',
      goal: atLeast(50),
      passMs: async (elf) => {
        const lcov = join(bench.folder, 'lcov.info');
        const passMs = await unattended(elf, 'alone', '--coverage', lcov);
        check(/^FNDA:[1-9]\d*,workload$/m.test(readFileSync(lcov, 'utf8')), 'nothing was covered');
        return passMs;
      },
    },
  ]);

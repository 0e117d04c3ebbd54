import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { NS_PER_SECOND } from '../../../core/time/units';
import { atMost, check, type Goal, type Measure, type Row } from '../measure';
import { harnessOptions, ROOT } from '../support/firmware';
import { runFor, withServer } from '../support/server';
import { bestOf, figure, median, timed } from '../support/statistics';

const DEMO = join(ROOT, 'examples', 'demo', 'demo.elf');
const REVERSE_STEPS = 20;

function worstOf(title: string, timesMs: readonly number[], goal: Goal): Row {
  const detail = `the worst of ${timesMs.length}; median ${figure(median(timesMs))} ms`;
  return { title, value: Math.max(...timesMs), unit: ' ms', goal, detail };
}

export const startUp: Measure = async ({ quick }) => {
  const [nodeMs, oursMs] = await bestOf(quick ? 2 : 10, [
    () => timed(() => once(spawn(process.execPath, ['-e', '0'], { stdio: 'ignore' }), 'exit')),
    () => {
      const startMs = performance.now();
      return withServer([DEMO], async () => performance.now() - startMs);
    },
  ]);
  return [
    {
      title: 'Start to listening, against `node -e 0`',
      value: oursMs / nodeMs,
      unit: ' times',
      goal: atMost(5, 3),
      detail: `${figure(oursMs)} ms against ${figure(nodeMs)} ms`,
    },
  ];
};

export const ctrlC: Measure = ({ firmware, workloads, quick }) =>
  withServer(harnessOptions(firmware.inHarness(workloads[0]), 'interrupts'), async (server) => {
    const gdb = await server.gdb();
    const timesMs: number[] = [];
    for (let i = 0; i < (quick ? 5 : 40); i++) {
      gdb.send('c');
      // Each wait differs, so as not to keep step with the server's turns.
      await sleep(50 + i);
      timesMs.push(await timed(() => gdb.interrupt()));
    }
    check(server.console.text.includes('begin'), 'the firmware did not run');
    return [worstOf('Ctrl-C to stop reply, flat out', timesMs, atMost(50, 10))];
  });

export const reverseStep: Measure = ({ firmware, workloads, quick }) =>
  withServer(harnessOptions(firmware.inHarness(workloads[0]), 'interrupts'), async (server) => {
    const [pins, gdb] = [await server.pins(), await server.gdb()];
    const seconds = quick ? 1 : 60;
    let timeNs = seconds * NS_PER_SECOND;
    await runFor(pins, timeNs);
    const timesMs: number[] = [];
    for (let i = 0; i < REVERSE_STEPS; i++) {
      timesMs.push(await timed(() => gdb.ask('bs', /^T05/)));
      const { time } = await pins.call('sim.status', {});
      check(time < timeNs && time > timeNs - 1e6, `a step back led from ${timeNs} to ${time} ns`);
      timeNs = time;
    }
    return [worstOf(`\`reverse-stepi\` after ${seconds} emulated seconds`, timesMs, atMost(100))];
  });

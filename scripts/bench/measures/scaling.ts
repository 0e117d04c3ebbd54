import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hex } from '../../../core/format';
import type { PinsClient } from '../../../server/library/client';
import { atMost, type Bench, check, type Measure, type Row } from '../measure';
import { runFor, withServer } from '../support/server';
import { figure } from '../support/statistics';

const RECORD_BYTES = 32;
const LOAD_ADDRESS = 0x100000;
const CHANGE_EVERY_NS = 10_000;
const CALLS_AT_ONCE = 1000;

/** Work for the server that comes in any size. */
interface Job {
  readonly title: string;
  readonly usualSize: number;
  options(bench: Bench, size: number): string[];
  /** Does what is left after start-up, and checks that all of the input arrived. */
  finish(pins: PinsClient, size: number): Promise<void>;
}

function sRecord(address: number): string {
  const data = Array.from({ length: RECORD_BYTES }, (_, i) => (address + i) % 251);
  const bytes = [RECORD_BYTES + 4, address >> 16, (address >> 8) & 0xff, address & 0xff, ...data];
  const checksum = ~bytes.reduce((sum, byte) => sum + byte) & 0xff;
  return `S2${Buffer.from(bytes).toString('hex').toUpperCase()}${hex(checksum, 2)}\n`;
}

function writeInput({ folder }: Bench, name: string, lines: readonly string[]): string {
  writeFileSync(join(folder, name), lines.join(''));
  return join(folder, name);
}

/** Runs through `changes` of P1_0, the first of them to 1, and checks the last two. */
async function playChanges(pins: PinsClient, changes: number): Promise<void> {
  await runFor(pins, (changes - 1) * CHANGE_EVERY_NS);
  for (const change of [changes - 1, changes]) {
    const { level } = await pins.call('pin.get', { pin: 'P1_0' });
    check(level === change % 2, `change ${change} did not arrive`);
    await runFor(pins, CHANGE_EVERY_NS);
  }
}

const JOBS: readonly Job[] = [
  {
    title: 'bytes of firmware in S-records',
    usualSize: 512_000,
    options: (bench, size) => {
      const records = Array.from({ length: size / RECORD_BYTES }, (_, i) =>
        sRecord(LOAD_ADDRESS + i * RECORD_BYTES),
      );
      return [writeInput(bench, 'large.mot', [...records, 'S804000000FB\n']), '--chip', 'gnu-sim'];
    },
    finish: async (pins, size) => {
      const address = LOAD_ADDRESS + size - 1;
      const { data } = await pins.call('memory.read', { address, length: 1 });
      check(Buffer.from(data, 'base64')[0] === address % 251, 'the last byte was not loaded');
    },
  },
  {
    title: 'changes in a stimulus file',
    usualSize: 50_000,
    options: (bench, size) => {
      const head = '$timescale 1ns $end\n$var wire 1 ! P1_0 $end\n$enddefinitions $end\n#0\n0!\n';
      const changes = Array.from(
        { length: size },
        (_, i) => `#${(i + 1) * CHANGE_EVERY_NS}\n${(i + 1) % 2}!\n`,
      );
      const stimulus = writeInput(bench, 'large.vcd', [head, ...changes]);
      return [bench.firmware.program('sleeper'), '--stimulus', stimulus];
    },
    finish: playChanges,
  },
  {
    title: 'queued inputs',
    usualSize: 20_000,
    options: ({ firmware }) => [firmware.program('sleeper')],
    finish: async (pins, size) => {
      // One pin after the other, so that the second's inputs go in between the first's.
      const changes = size / 2;
      for (const pin of ['P1_1', 'P1_0']) {
        const queue = (change: number): Promise<unknown> =>
          pins.call('pin.set', { pin, level: change % 2 ? 1 : 0, at: change * CHANGE_EVERY_NS });
        for (let done = 0; done < changes; done += CALLS_AT_ONCE) {
          await Promise.all(Array.from({ length: CALLS_AT_ONCE }, (_, i) => queue(done + i + 1)));
        }
      }
      await playChanges(pins, changes);
    },
  },
];

function costOf(bench: Bench, job: Job, size: number): Promise<{ ms: number; mb: number }> {
  return withServer([...job.options(bench, size), '--speed', 'max'], async (server) => {
    await job.finish(await server.pins(), size);
    return { ms: server.cpuMs, mb: server.peakResidentMb };
  });
}

export const scaling: Measure = async (bench) => {
  const rows: Row[] = [];
  for (const job of JOBS) {
    const size = bench.quick ? job.usualSize / 10 : job.usualSize;
    const usual = await costOf(bench, job, size);
    const large = await costOf(bench, job, 10 * size);
    const growth = (what: string, from: number, to: number, unit: string): Row => ({
      title: `${what} for ${figure(10 * size)} ${job.title}, against a tenth of that`,
      value: to / from,
      unit: ' times',
      goal: atMost(10),
      detail: `${figure(to)} ${unit} against ${figure(from)} ${unit}`,
    });
    rows.push(
      growth('CPU time', usual.ms, large.ms, 'ms'),
      growth('Memory', usual.mb, large.mb, 'MB'),
    );
  }
  return rows;
};

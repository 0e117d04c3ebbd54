import { NS_PER_SECOND } from '../../../core/time/units';
import { DEFAULT_HISTORY_BYTES } from '../../../server/session/session';
import { atMost, type Measure } from '../measure';
import { harnessOptions } from '../support/firmware';
import { runFor, withServer } from '../support/server';
import { figure } from '../support/statistics';

/** The peak of resident memory after `seconds` of busy firmware, and after ten times as long. */
function peaksMb(elf: string, seconds: number, recording: boolean): Promise<number[]> {
  return withServer(harnessOptions(elf, 'interrupts'), async (server) => {
    const pins = await server.pins();
    const gdb = recording ? await server.gdb() : undefined;
    const peaks: number[] = [];
    for (const share of [1, 9]) {
      await runFor(pins, share * seconds * NS_PER_SECOND);
      peaks.push(server.peakResidentMb);
    }
    await gdb?.ask('bs', /^T05(?!.*replaylog)/);
    return peaks;
  });
}

export const memory: Measure = async ({ firmware, workloads, quick }) => {
  const elf = firmware.inHarness(workloads[0]);
  const seconds = quick ? 0.25 : 20;
  const plain = await peaksMb(elf, seconds, false);
  const recording = await peaksMb(elf, seconds, true);
  const course = ([short, long]: number[]): string =>
    `${figure(short)} MB after ${seconds} emulated seconds, ${figure(long)} MB after ${10 * seconds}`;
  return [
    { title: 'Resident memory', value: plain[1], unit: ' MB', goal: atMost(200, 120) },
    {
      title: 'Its growth over a ten times longer run',
      value: 100 * (plain[1] / plain[0] - 1),
      unit: '%',
      // None, give or take when the host collects its garbage.
      goal: atMost(10, 0),
      detail: course(plain),
    },
    {
      title: 'What history adds to it, against its budget',
      value: recording[1] - plain[1],
      unit: ' MB',
      goal: atMost(DEFAULT_HISTORY_BYTES / 2 ** 20),
      detail: course(recording),
    },
  ];
};

import { setTimeout as sleep } from 'node:timers/promises';
import { NS_PER_SECOND } from '../../../core/time/units';
import type { PinsClient } from '../../../server/library/client';
import { atLeast, atMost, check, type Measure } from '../measure';
import { addressOf } from '../support/firmware';
import { runFor, type Server, withServer } from '../support/server';
import { timed } from '../support/statistics';

/** Long enough for the host to have compiled what the server runs. */
const SETTLE_MS = 2000;

async function ticksSoFar(pins: PinsClient, elf: string): Promise<number> {
  const { data } = await pins.call('memory.read', { address: addressOf(elf, 'ticks'), length: 4 });
  return Buffer.from(data, 'base64').readUInt32LE();
}

export const sleeping: Measure = ({ firmware, quick }) => {
  const elf = firmware.program('sleeper');
  const seconds = quick ? 20 : 1000;
  return withServer([elf, '--speed', 'max'], async (server) => {
    const pins = await server.pins();
    const hostMs = await timed(() => runFor(pins, seconds * NS_PER_SECOND));
    const ticks = await ticksSoFar(pins, elf);
    check(Math.abs(ticks - seconds * 1000) <= 2, `${ticks} ticks in ${seconds} s`);
    return [
      {
        title: 'Firmware that waits for a 1 kHz tick, against real time',
        value: (seconds * 1000) / hostMs,
        unit: ' times',
        goal: atLeast(200, 1000),
        detail: `${seconds} emulated seconds`,
      },
    ];
  });
};

async function cpuPercent(server: Server, quick: boolean): Promise<number> {
  await sleep(SETTLE_MS);
  const before = server.cpuMs;
  const hostMs = await timed(() => sleep(quick ? 1000 : 5000));
  return (100 * (server.cpuMs - before)) / hostMs;
}

export const idleCpu: Measure = ({ firmware, quick }) => {
  const elf = firmware.program('sleeper');
  return withServer([elf, '--speed', 'realtime'], async (server) => {
    const [pins, gdb] = [await server.pins(), await server.gdb()];
    const halted = await cpuPercent(server, quick);
    const startMs = performance.now();
    await gdb.ask('D', /^OK$/);
    const running = await cpuPercent(server, quick);
    const pace = (performance.now() - startMs) / (await ticksSoFar(pins, elf));
    check(quick ? pace < 2 : Math.abs(pace - 1) < 0.05, `a tick took ${pace} ms of real time`);
    return [
      {
        title: 'Host CPU for firmware that waits for a 1 kHz tick, in real time',
        value: running,
        unit: '%',
        goal: atMost(10, 3),
      },
      { title: 'Host CPU when halted under GDB', value: halted, unit: '%', goal: atMost(1, 0) },
    ];
  });
};

import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../core/user-error';
import { connect } from '../../../server/library/client';
import { check, listOf, Random } from '../target';
import { type Ports, type Sample, SoakedServer } from './server';
import { packets, speak, STALLED_READERS, VISITS } from './visitors';

const ROUNDS = 4;
const AT_ONCE = 3;
const LONGEST_STAY_MS = 20;
/** The host goes on compiling the server's own code for a while, and that takes some room. */
const MOST_GROWTH_MB = 2;
const BASE_MS = 200_000;
const MS_PER_DISCONNECT = 500;

interface SoakResult {
  readonly counts: Record<string, number>;
  /** Of the idle server, after each round. */
  readonly samples: Sample[];
  readonly faults: string[];
}

async function hear(socket: Socket, pattern: RegExp): Promise<void> {
  let heard = '';
  for await (const data of socket) if (pattern.test((heard += data))) return;
  check(false, `A port closed with no ${pattern} after ${JSON.stringify(heard)}`);
}

/** Leaves with a reset or with an orderly close, at once or a little later. */
async function visit(random: Random, ports: Ports, name: string): Promise<void> {
  const { port, says } = VISITS[name];
  const [text, stayMs, resets] = [says(random), random.below(LONGEST_STAY_MS), random.oneIn(2)];
  const socket = await speak(ports[port], text);
  if (stayMs > 0) await sleep(stayMs);
  if (resets) socket.resetAndDestroy();
  else socket.destroy();
}

async function idleSample(server: SoakedServer): Promise<Sample> {
  for (;;) {
    const sample = await server.sample();
    if (sample.handles === 0) return sample;
    await sleep(100);
  }
}

/** Uses every port as an ordinary client does. */
async function checkServing(ports: Ports): Promise<void> {
  await hear(await speak(ports.slcan, 'V\r'), /V0101/);
  const pins = await connect(`ws://127.0.0.1:${ports.pins}`);
  check((await pins.call('pin.get', { pin: 'P2_0' })).level === 'z', 'A pin is still driven');
  await pins.call('i2c.attach', { scl: 'P3_0', sda: 'P3_1', address: 8 });
  await pins.call('sim.speed', { speed: 'max' });
  // Long enough for the firmware to take all that was typed before.
  check((await pins.call('sim.runFor', { ns: 1e9 })).reason === 'time', 'A run ended early');
  await pins.call('sim.speed', { speed: 'realtime' });
  await pins.call('sim.resume');
  await pins.close();
  await hear(await speak(ports.uart, '\rfact 5\r'), /factorial: 120/);
  await hear(await speak(ports.gdb, packets('?', 'D')), /\$T05.*\$OK#/);
}

async function run(
  server: SoakedServer,
  random: Random,
  disconnects: number,
  { counts, samples }: SoakResult,
): Promise<void> {
  const ports = await server.ports();
  for (let round = 1, done = 0; round <= ROUNDS; round++) {
    const stalled = await Promise.all(
      STALLED_READERS.map(({ port, says }) => speak(ports[port], says(random))),
    );
    const end = Math.round((disconnects * round) / ROUNDS);
    // The stalled debugger has the chip, so it leaves early to give the others their turn.
    const seatFreedAt = done + (end - done) / 5;
    while (done < end) {
      if (done > seatFreedAt) stalled[0].destroy();
      const names = listOf(Math.min(AT_ONCE, end - done), () => random.pick(Object.keys(VISITS)));
      await Promise.all(names.map((name) => visit(random, ports, name)));
      for (const name of names) counts[name] = (counts[name] ?? 0) + 1;
      done += names.length;
    }
    for (const socket of stalled) socket.destroy();
    await idleSample(server);
    await checkServing(ports);
    samples.push(await idleSample(server));
  }
  const growthMb = samples[ROUNDS - 1].liveMb - samples[1].liveMb;
  check(growthMb < MOST_GROWTH_MB, `Memory grew by ${growthMb.toFixed(1)} MB in the second half`);
  check(
    !/"level":"error"/.test(server.log),
    `The server logged ${/.*"level":"error".*/.exec(server.log)}`,
  );
}

/** Rude clients on every port of one server, which has to end up working and no larger. */
export async function soak(seed: number, disconnects: number): Promise<SoakResult> {
  const result: SoakResult = { counts: {}, samples: [], faults: [] };
  const server = new SoakedServer();
  const timer = setTimeout(
    () => {
      result.faults.push('The server stopped answering, or kept a connection that was closed');
      void server.stop('SIGKILL');
    },
    BASE_MS + disconnects * MS_PER_DISCONNECT,
  );
  try {
    const ended = server.ended.then(() =>
      check(false, `The server ended: ${server.log.slice(-1000)}`),
    );
    await Promise.race([ended, run(server, new Random(seed), disconnects, result)]);
    check((await server.stop('SIGTERM')) === 0, 'The server did not end well');
  } catch (error) {
    result.faults.push(messageOf(error));
  } finally {
    clearTimeout(timer);
    await server.stop('SIGKILL');
  }
  return result;
}

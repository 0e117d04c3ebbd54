import { once } from 'node:events';
import { existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fixturePath, MS } from '../../support/bench';
import { eventually } from '../../support/eventually';
import { base64, collect, pinsClient, rawClient, servePins } from '../../support/pins';
import { DEMO_ELF, tempFolder } from '../../support/server';

const PINS_ELF = fixturePath('server/pins');

describe('running', () => {
  test('until a pin, an address or a time-out says which it was', async () => {
    const { client } = await servePins(DEMO_ELF);
    const lit = await client.call('sim.runUntil', { pin: 'P0_1', level: 1 });
    expect([Math.floor(lit.time / MS), lit.reason]).toEqual([500, 'condition']);
    expect(await client.call('sim.runUntil', { pin: 'P0_1', level: 1 })).toEqual(lit);
    expect(await client.call('sim.runUntil', { address: 'timer_isr' })).toMatchObject({
      reason: 'condition',
    });
    const { time } = await client.call('sim.status');
    expect(await client.call('cpu.get')).toMatchObject({ symbol: 'timer_isr', hz: 32e6 });
    expect(await client.call('sim.runUntil', { text: 'never', timeoutNs: MS })).toEqual({
      time: time + MS,
      reason: 'time',
    });
  });

  test('ends at a breakpoint or a crash with that reason', async () => {
    const { client, session } = await servePins(PINS_ELF);
    const address = session.symbols.find('main')!.address;
    session.chip.cpu.addBreakpoint(address);
    expect(await client.call('sim.runFor', { ns: 1e9 })).toMatchObject({
      reason: 'breakpoint',
      address,
    });
    await client.call('uart.write', { uart: 1, data: base64('!') });
    expect(await client.call('sim.runFor', { ns: 1e9 })).toMatchObject({
      reason: 'caught',
      address: 0xff8000,
    });
  });

  test('is ended by another client’s pause, and everyone hears of it', async () => {
    const { client, port } = await servePins(PINS_ELF);
    const other = await pinsClient(port);
    const heard = await collect(other, 'sim');
    const run = client.call('sim.runFor', { ns: 1e15 });
    await eventually(() => heard.length > 0);
    const { time } = await other.call('sim.pause');
    expect(await run).toEqual({ time, reason: 'paused' });
    expect(heard.map(({ value }) => value)).toEqual([
      { running: true },
      { running: false, reason: 'paused' },
    ]);
  });

  test('takes turns when asked for several times at once', async () => {
    const { client } = await servePins(DEMO_ELF);
    const runs = await Promise.all([5, 0, 7].map((ns) => client.call('sim.runFor', { ns })));
    expect(runs.map(({ time }) => time)).toEqual([5, 5, 12]);
  });

  test('pauses when the client that asked for it leaves', async () => {
    const { client, port } = await servePins(PINS_ELF);
    const leaver = await pinsClient(port);
    const run = expect(leaver.call('sim.runUntil', { text: 'never' })).rejects.toThrow('closed');
    await eventually(async () => (await client.call('sim.status')).running);
    await leaver.close();
    await run;
    await eventually(async () => !(await client.call('sim.status')).running);
  });

  test('starts the firmware over after sim.reset, while time goes on', async () => {
    const { client } = await servePins(DEMO_ELF);
    await client.call('sim.runFor', { ns: 50 * MS });
    expect(await client.call('sim.reset')).toEqual({ time: 50 * MS, running: false });
    expect(await client.call('sim.runUntil', { text: 'ready', timeoutNs: 50 * MS })).toMatchObject({
      reason: 'condition',
    });
  });
});

test('a client that comes late can ask for the end of the console, and for the warnings', async () => {
  const { client } = await servePins(PINS_ELF);
  await client.call('uart.write', { uart: 1, data: base64(`?${'a'.repeat(8200)}b`) });
  await client.call('sim.runUntil', { text: 'c' });
  expect(await client.call('sim.recent')).toEqual({
    console: base64(`${'b'.repeat(8191)}c`),
    warnings: [expect.stringMatching(/^MCD: /)],
  });
});

describe('a client that does not read', () => {
  async function stalledSubscriber(port: number) {
    const socket = await rawClient(port);
    const seen = { events: 0, lost: 0, answers: [] as { time: number }[] };
    socket.on('message', (data) => {
      const { params, result } = JSON.parse(data.toString());
      seen.events += params?.events?.length ?? 0;
      seen.lost += params?.count ?? 0;
      if (result) seen.answers.push(result);
    });
    const ask = (method: string, params: object) =>
      socket.send(JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }));
    ask('subscribe', { topics: ['pin:P3_0'] });
    await once(socket, 'message');
    socket.pause();
    return { socket, seen, ask };
  }
  const EDGES = 600_000;
  const clock = { pin: 'P3_0', hz: 1e6, count: EDGES / 2 };

  test('does not hold the chip up, and is told how many events it lost', async () => {
    const { client, port } = await servePins(DEMO_ELF);
    const { socket, seen } = await stalledSubscriber(port);
    await client.call('pin.clock', clock);
    await client.call('sim.runFor', { ns: 400 * MS });
    socket.resume();
    await eventually(() => seen.events + seen.lost >= EDGES);
    expect(seen.lost).toBeGreaterThan(0);
    expect(seen.events + seen.lost).toBe(EDGES);
  });

  test('holds its own run, and loses nothing of it', async () => {
    const { client, port } = await servePins(DEMO_ELF);
    const { socket, seen, ask } = await stalledSubscriber(port);
    await client.call('pin.clock', clock);
    ask('sim.runFor', { ns: 400 * MS });
    let last = { time: -1, running: false };
    await eventually(async () => {
      const before = last;
      last = await client.call('sim.status');
      return last.time > 0 && last.time === before.time;
    });
    expect(last.running).toBe(true);
    socket.resume();
    await eventually(() => seen.answers.length === 2);
    expect(seen).toMatchObject({ events: EDGES, lost: 0 });
  });

  test('does not hold the run of a client that takes over from it', async () => {
    const { client, port } = await servePins(DEMO_ELF);
    const { ask } = await stalledSubscriber(port);
    await client.call('pin.clock', clock);
    ask('sim.runUntil', { pin: 'P2_0' });
    await eventually(async () => (await client.call('sim.status')).running);
    const other = await rawClient(port);
    const run = { jsonrpc: '2.0', id: 1, method: 'sim.runFor', params: { ns: 400 * MS } };
    other.send(JSON.stringify([{ jsonrpc: '2.0', method: 'sim.pause' }, run]));
    const [answer] = await once(other, 'message');
    expect(JSON.parse(answer)).toMatchObject([{ result: { reason: 'time' } }]);
  });
});

describe('a snapshot', () => {
  test('brings back time, memory and generators, and subscribers hear that time moved', async () => {
    const { client } = await servePins(DEMO_ELF, { workFolder: tempFolder() });
    await client.call('pin.clock', { pin: 'INT0', hz: 100 });
    await client.call('sim.runFor', { ns: 33 * MS });
    await client.call('snapshot.save', { file: 'at 33 ms.snap' });
    const events = await collect(client, 'pin:P0_0');
    await client.call('sim.runFor', { ns: 30 * MS });
    const firstTime = events.splice(0);
    const sim = await collect(client, 'sim');
    expect(await client.call('snapshot.load', { file: 'at 33 ms.snap' })).toEqual({
      time: 33 * MS,
    });
    await client.call('sim.runFor', { ns: 30 * MS });
    expect(firstTime).toHaveLength(6);
    expect(events).toEqual(firstTime);
    expect(sim[0]).toEqual({
      t: 33 * MS,
      topic: 'sim',
      value: { running: false, timeMoved: true },
    });
  });

  test('stays inside the working folder', async () => {
    const [workFolder, outside] = [tempFolder(), tempFolder()];
    symlinkSync(outside, join(workFolder, 'link'));
    symlinkSync(join(outside, 'x'), join(workFolder, 'dangling'));
    const { client } = await servePins(DEMO_ELF, { workFolder });
    for (const file of [
      join(outside, 'x'),
      `../${outside.split('/').at(-1)}/x`,
      'link/x',
      'dangling',
    ]) {
      await expect(client.call('snapshot.save', { file })).rejects.toThrow(
        /not inside the working folder|link to nothing/,
      );
    }
    expect(existsSync(join(outside, 'x'))).toBe(false);
  });
});

import { Socket } from 'node:net';
import { MOST_IDLE_CONNECTIONS, PACKET_BYTES } from '../../../server/gdb/limits';
import { eventually } from '../../support/eventually';
import { debug, frame, hex, RawClient, serve } from '../../support/gdb-client';
import { DEMO_ELF, startServer } from '../../support/server';

describe('framing', () => {
  test('a packet may be split at any byte', async () => {
    const { port } = await serve();
    const client = await RawClient.open(port);
    for (const byte of frame('qC')) {
      client.write(byte);
      await new Promise((resolve) => setTimeout(resolve, 2));
    }
    expect((await client.take(/^.*#../))[0]).toBe(`+${frame('QC1')}`);
  });

  test('several packets in one segment are answered in order', async () => {
    const { gdb } = await debug();
    gdb.write(frame('qC') + frame('qfThreadInfo') + frame('qsThreadInfo'));
    expect([await gdb.reply(), await gdb.reply(), await gdb.reply()]).toEqual(['QC1', 'm1', 'l']);
  });

  test('a bad checksum gets a minus and has no effect', async () => {
    const { port, chip } = await serve();
    const client = await RawClient.open(port);
    client.write('$M1000,1:55#00');
    expect((await client.take(/^./))[0]).toBe('-');
    expect(chip.bus.peek(0x1000)).toBe(0);
  });

  test('a minus has the last reply sent again', async () => {
    const { port } = await serve();
    const client = await RawClient.open(port);
    await client.ask('qC');
    client.write('-');
    expect(await client.reply()).toBe('QC1');
  });

  test('no-ack mode ends the acknowledgements, for that connection only', async () => {
    const { gdb, port } = await debug();
    gdb.send('qC');
    expect((await gdb.take(/^.*#../))[0]).toBe(frame('QC1'));
    gdb.write('$half a packet');
    await gdb.close();
    const next = await RawClient.open(port);
    next.write(`#00${frame('qC')}`);
    expect((await next.take(/^.*#../))[0]).toBe(`+${frame('QC1')}`);
  });

  test('a packet over the size that qSupported states is refused, and the next is served', async () => {
    const { gdb } = await debug();
    expect(await gdb.ask('qSupported')).toContain(`PacketSize=${hex(PACKET_BYTES)};`);
    expect(await gdb.ask('q'.repeat(PACKET_BYTES))).toBe('');
    expect(await gdb.ask('q'.repeat(PACKET_BYTES + 1))).toMatch(/^E/);
    expect(await gdb.ask('qC')).toBe('QC1');
  });

  test('the server turns off the Nagle delay', async () => {
    const setNoDelay = jest.spyOn(Socket.prototype, 'setNoDelay');
    const { port } = await debug();
    const sockets = setNoDelay.mock.contexts as Socket[];
    const calls = setNoDelay.mock.calls.filter((_, index) => sockets[index].localPort === port);
    setNoDelay.mockRestore();
    expect(calls).toEqual([[true]]);
  });

  test('a client that reads no replies is not served until it does', async () => {
    const { gdb, chip } = await debug();
    const reads = 400;
    gdb.socket.pause();
    gdb.write(frame('mf80000,8000').repeat(reads) + frame('M1000,1:55'));
    await new Promise((resolve) => setTimeout(resolve, 200));
    expect(chip.bus.peek(0x1000)).toBe(0);
    gdb.socket.removeAllListeners('data').resume();
    await eventually(() => chip.bus.peek(0x1000) === 0x55);
  });
});

describe('queries', () => {
  test.each(['Hg0', 'Hc-1', 'Hg1', 'Hgp1.1', 'T1'])('%s names the one thread', async (packet) => {
    const { gdb } = await debug();
    await gdb.ok(packet);
    expect(await gdb.ask('Hg2')).toMatch(/^E/);
  });

  test('an unknown packet gets the empty reply', async () => {
    const { gdb } = await debug();
    for (const packet of ['vMustReplyEmpty', 'qTStatus', 'Z5,0,1', 'qCx', '', 'toString']) {
      expect(await gdb.ask(packet)).toBe('');
    }
  });

  test('a malformed packet gets an error', async () => {
    const { gdb } = await debug();
    for (const packet of ['m', 'm10', 'M1000,2:55', 'Pzz=00', 'G00', 'vCont;x', 'Z0,1000']) {
      expect(await gdb.ask(packet)).toMatch(/^E[0-9a-f]{2}$/);
    }
  });
});

describe('connections', () => {
  test('attaching halts a running chip and detaching resumes it', async () => {
    const { session, port, value } = await serve('count');
    session.runner.resume();
    const gdb = await RawClient.attach(port);
    expect(session.runner.running).toBe(false);
    expect(await gdb.ask('?')).toMatch(/^T05/);
    await gdb.ok('D');
    const ticks = value('ticks');
    await eventually(() => value('ticks') !== ticks);
  });

  test.each([
    ['D', (gdb: RawClient) => gdb.ok('D')],
    ['vKill', (gdb: RawClient) => gdb.ok('vKill;a410')],
    ['k', (gdb: RawClient) => (gdb.send('k'), gdb.closed)],
    ['a dropped socket', (gdb: RawClient) => (gdb.socket.resetAndDestroy(), gdb.closed)],
  ])('after %s the next client starts with no breakpoints or watchpoints', async (_, leave) => {
    const { gdb, port, at } = await debug('count');
    await gdb.ok(`Z0,${hex(at('lap'))},1`);
    await gdb.ok(`Z2,${hex(at('laps'))},2`);
    await leave(gdb);
    const next = await RawClient.attach(port);
    await next.runTo(at('on_tick'));
    expect(await next.pc()).toBe(at('on_tick'));
  });

  test('kill leaves the chip halted at the reset vector', async () => {
    const { gdb, chip, session, at } = await debug('count');
    await gdb.runTo(at('lap'));
    await gdb.ok('vKill;a410');
    expect([chip.cpu.pc, session.runner.running]).toEqual([at('_start'), false]);
  });

  test('a chip that was running when the socket dropped runs on', async () => {
    const { gdb, session, at, value } = await debug('count');
    await gdb.ok(`Z0,${hex(at('on_press'))},1`);
    gdb.send('c');
    await eventually(() => value('ticks') > 0);
    await gdb.close();
    session.chip.pins.set('INT0', 0);
    await eventually(() => value('presses') === 1);
  });

  test('connections that never speak the protocol neither halt the chip nor keep GDB out', async () => {
    const { session, port } = await serve('dozes', { speed: 'realtime' });
    session.runner.resume();
    const first = await RawClient.open(port);
    first.write('\x03+PING\r\n');
    for (let i = 0; i < MOST_IDLE_CONNECTIONS; i++) await RawClient.open(port);
    await first.closed;
    expect(session.runner.running).toBe(true);
    expect(await (await RawClient.attach(port)).ask('?')).toMatch(/^T05/);
  });

  test('a second debugger is turned away without disturbing the first', async () => {
    const { gdb, port, at } = await debug('sleeps');
    await gdb.ok(`Z0,${hex(at('on_press'))},1`);
    gdb.send('c');
    const second = await RawClient.open(port);
    second.write(`\x03${frame('qSupported')}${frame('k')}`);
    expect(await second.reply()).toBe('E.Another debugger is attached to this chip');
    await second.closed;
    expect(gdb.unread).toBe('');
    expect(await gdb.interrupt()).toMatch(/^T02/);
  });

  test.each([0, 2])('an HTTP request split at byte %d is dropped unread', async (split) => {
    const { port, chip } = await serve();
    const request = `POST / HTTP/1.1\r\nHost: localhost\r\n\r\n${frame('M1000,1:55')}`;
    const browser = await RawClient.open(port);
    browser.write(request.slice(0, split));
    await new Promise((resolve) => setTimeout(resolve, 5));
    browser.write(request.slice(split));
    await browser.closed;
    expect([browser.unread, chip.bus.peek(0x1000)]).toEqual(['', 0]);
  });

  test('watchpoints still work after many connections', async () => {
    const { port, at } = await serve('count');
    for (let i = 0; i < 10; i++) await (await RawClient.attach(port)).close();
    const gdb = await RawClient.attach(port);
    await gdb.ok(`Z2,${hex(at('laps'))},2`);
    expect(await gdb.ask('c')).toMatch(/^T05watch:/);
  });
});

test.each(['SIGTERM', 'SIGINT'] as const)(
  'the server binds to --host, and handles %s itself while GDB waits, as PID 1 must',
  async (signal) => {
    const server = await startServer([DEMO_ELF, '--host', '127.0.0.1', '--speed', 'max']);
    const gdb = await RawClient.attach(server.gdbPort);
    gdb.send('c');
    await server.waitFor('stdout', /demo ready/);
    await server.stop(signal);
    await gdb.closed;
    expect(server.child.signalCode).toBeNull();
  },
);

describe('control shared with other clients', () => {
  test('a pause, or the end of a timed run, answers a GDB that is waiting', async () => {
    const { gdb, session, chip } = await debug('count');
    for (const end of [
      () => session.runner.pause(),
      () => session.runner.resume(chip.machine.nowNs + 1000),
    ]) {
      gdb.send('c');
      await eventually(() => session.runner.running);
      end();
      expect(await gdb.reply()).toMatch(/^T02/);
    }
  });

  test("a run that GDB did not ask for is not reported, and GDB's next packet ends it", async () => {
    const { gdb, session, chip, value } = await debug('count');
    session.runner.resume();
    await eventually(() => value('ticks') > 0);
    expect(await gdb.pc()).toBe(chip.cpu.pc);
    expect([session.runner.running, gdb.unread]).toEqual([false, '']);
    expect(await gdb.ask('s')).toMatch(/^T05/);
  });
});

import { eventually } from '../../support/eventually';
import { debug, hex, REG } from '../../support/gdb-client';

const MS = 1_000_000;

describe('reverse execution', () => {
  test('bs undoes one step after another, and stops where history begins', async () => {
    const { gdb } = await debug('count');
    const seen: string[] = [];
    for (let step = 0; step < 40; step++) {
      seen.push(await gdb.ask('g'));
      await gdb.ask('s');
    }
    for (const registers of seen.reverse()) {
      expect(await gdb.ask('bs')).toMatch(/^T05thread/);
      expect(await gdb.ask('g')).toBe(registers);
    }
    expect(await gdb.ask('bs')).toMatch(/^T05replaylog:begin;/);
    expect(await gdb.ask('bc')).toMatch(/^T05replaylog:begin;/);
  });

  test('bc visits the hits of a breakpoint, latest first, and c visits them again', async () => {
    const { gdb, session, chip, at, value } = await debug('count');
    session.runner.resume(200 * MS);
    await eventually(() => chip.machine.nowNs === 200 * MS);
    const ticks = value('ticks');
    await gdb.ok(`Z0,${hex(at('on_tick'))},1`);
    const visited: number[] = [];
    for (const packet of ['bc', 'bc', 'bc', 'c', 'c', 'c', 'c']) {
      expect(await gdb.ask(packet)).toMatch(/^T05swbreak/);
      visited.push(value('ticks') - ticks);
    }
    expect(visited).toEqual([-1, -2, -3, -2, -1, 0, 1]);
    await gdb.ok(`z0,${hex(at('on_tick'))},1`);
    await gdb.runTo(at('count'), 'bc');
    expect(value('ticks')).toBe(0);
  });

  test.each(['bc', 'bs'])('%s stops at a watched write just before it', async (packet) => {
    const { gdb, at, value } = await debug('count');
    await gdb.runTo(at('on_tick'));
    await gdb.runTo(at('after_write'));
    const laps = value('laps');
    await gdb.ok(`Z2,${hex(at('laps'))},2`);
    expect(await gdb.ask(packet)).toMatch(new RegExp(`^T05watch:${hex(at('laps'))};`));
    expect([await gdb.pc(), value('laps')]).toEqual([at('lap'), laps - 1]);
  });

  test('steps in the past follow the record into an interrupt, and keep the future', async () => {
    const { gdb, chip, at, value } = await debug('count');
    await gdb.runTo(at('lap'));
    chip.pins.set('INT0', 0, chip.machine.nowNs + 10_000);
    await gdb.runTo(at('on_tick'));
    await gdb.runTo(at('on_press'), 'bc');
    await gdb.ask('bs');
    await gdb.ask('s');
    expect(await gdb.pc()).toBe(at('on_press'));
    await gdb.runTo(at('on_tick'));
    expect(value('presses')).toBe(1);
  });

  test('bs goes from a long sleep back to the WAIT', async () => {
    const { gdb, session, chip, at } = await debug('sleeps');
    session.runner.resume(5000 * MS);
    await eventually(() => chip.machine.nowNs === 5000 * MS);
    await gdb.ask('bs');
    expect(await gdb.pc()).toBe(at('at_wait'));
  });

  test('goes back through a reset and through programming flash', async () => {
    const { gdb, at } = await debug('writes_flash');
    await gdb.runTo(at('finished'));
    await gdb.monitor('reset');
    await gdb.runTo(at('writes_flash'));
    expect(await gdb.read(0xf000, 2)).toBe(0xbeef);
    await gdb.runTo(at('before_programming'), 'bc');
    expect(await gdb.read(0xf000, 2)).toBe(0xffff);
  });

  test('output is not sent twice, pins go back, and clients hear that time moved', async () => {
    const { gdb, session, chip, at } = await debug('does_everything');
    const sent: number[] = [];
    const moves: number[] = [];
    chip.serial.uarts[0].transmitted.watch((byte) => sent.push(byte));
    session.timeMoved.watch(() => moves.push(chip.machine.nowNs));
    chip.serial.uarts[0].write(Uint8Array.of(1, 2), 2 * MS);
    session.runner.resume(3 * MS);
    await eventually(() => chip.machine.nowNs === 3 * MS);
    expect(chip.pins.find('P0_0').net.level).not.toBe('z');
    await gdb.runTo(at('does_everything'), 'bc');
    const pastNs = chip.machine.nowNs;
    expect(chip.pins.find('P0_0').net.level).toBe('z');
    await gdb.runTo(at('_start'));
    expect(sent).toEqual([1, 2]);
    expect(moves).toEqual([pastNs, 3 * MS]);
  });

  test('a change in the past starts a new future, but writing back the same value does not', async () => {
    const { gdb, chip, at, value } = await debug('count');
    await gdb.runTo(at('lap'));
    await gdb.ask('s');
    chip.pins.set('INT0', 0);
    for (const [change, presses] of [
      [async () => `G${await gdb.ask('g')}`, 1],
      [async () => `P${hex(REG.r0)}=a55a`, 0],
    ] as const) {
      await gdb.runTo(at('on_tick'));
      await gdb.runTo(at('count'), 'bc');
      await gdb.ok(await change());
      await gdb.runTo(at('on_tick'));
      expect(value('presses')).toBe(presses);
    }
  });

  test('Ctrl-C ends a long search, at a moment from which the run repeats', async () => {
    const { gdb, session, chip, at, value } = await debug('count');
    session.runner.resume(300 * MS);
    await eventually(() => chip.machine.nowNs === 300 * MS);
    const laps = value('laps');
    await gdb.ok(`Z0,${hex(at('lap'))},1;X3,220027`);
    gdb.send('bc');
    expect(await gdb.interrupt()).toMatch(/^T02/);
    await gdb.ok(`z0,${hex(at('lap'))},1`);
    session.runner.resume(300 * MS);
    await eventually(() => !session.runner.running);
    expect(value('laps')).toBe(laps);
  });

  test('leaving in the past brings the chip back to the present', async () => {
    const { gdb, session, chip, at } = await debug('count');
    await gdb.runTo(at('on_tick'));
    const presentNs = chip.machine.nowNs;
    await gdb.ask('bc');
    expect([chip.machine.nowNs, session.historyStartNs]).toEqual([0, 0]);
    await gdb.close();
    expect([chip.machine.nowNs, session.historyStartNs]).toEqual([presentNs, undefined]);
  });

  test('history starts afresh when other firmware is loaded', async () => {
    const { gdb, session, chip, image, at } = await debug('count');
    await gdb.runTo(at('on_tick'));
    const loadedNs = chip.machine.nowNs;
    session.load(image);
    await gdb.ask('s');
    await gdb.ask('bc');
    expect([chip.machine.nowNs, session.historyStartNs]).toEqual([loadedNs, loadedNs]);
  });

  test('with a budget of 0 it says that it is off', async () => {
    const { gdb, at } = await debug('count', { historyBytes: 0 });
    await gdb.runTo(at('lap'));
    expect(await gdb.ask('bs')).toMatch(/replaylog:begin/);
    expect([gdb.console, await gdb.pc()]).toEqual([
      'Reverse execution is turned off.\n',
      at('lap'),
    ]);
  });
});

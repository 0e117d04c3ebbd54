import { MOST_BREAKPOINTS, MOST_WATCHPOINTS } from '../../../server/gdb/limits';
import { eventually } from '../../support/eventually';
import { debug, frame, hex, hexText, littleEndian, RawClient, REG } from '../../support/gdb-client';

const FLG_D = 2;
const REIT = 0x9e;
const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

describe('stepping', () => {
  test('a step holds an interrupt pending and loses none', async () => {
    const { gdb, chip, at, value } = await debug('count');
    await gdb.runTo(at('lap'));
    chip.pins.set('INT0', 0);
    for (const mark of ['after_write', 'after_read']) {
      expect(await gdb.ask('vCont;s:1')).toMatch(/^T05/);
      expect(await gdb.pc()).toBe(at(mark));
    }
    expect(value('presses')).toBe(0);
    await gdb.runTo(at('lap'));
    expect(value('presses')).toBe(1);
  });

  test('a step enters the handler when asked to step into interrupts', async () => {
    const { gdb, chip, at } = await debug('count', { stepIntoInterrupts: true });
    await gdb.runTo(at('lap'));
    chip.pins.set('INT0', 0);
    for (let steps = 0; steps < 3 && chip.cpu.pc !== at('on_press'); steps++) await gdb.ask('s');
    expect(await gdb.pc()).toBe(at('on_press'));
  });

  test('continue runs the instruction under a breakpoint before it takes an interrupt', async () => {
    const { gdb, chip, at, value } = await debug('count');
    await gdb.ok(`Z0,${hex(at('lap'))},1`);
    for (let lap = 0; lap < 4; lap++) {
      await gdb.ask('c');
      expect(value('laps')).toBe(lap);
      chip.pins.set('INT0', lap % 2 ? 1 : 0);
    }
    expect(value('presses')).toBe(2);
  });

  test('a step runs the instruction under a breakpoint', async () => {
    const { gdb, at } = await debug('count');
    await gdb.runTo(at('lap'));
    await gdb.ask('s');
    await gdb.ok(`Z0,${hex(at('after_write'))},1`);
    await gdb.ask('s');
    expect(await gdb.pc()).toBe(at('after_read'));
  });

  test('a step over REIT stops at the interrupted code', async () => {
    const { gdb, at } = await debug('count');
    await gdb.runTo(at('on_tick'));
    const interrupted = await gdb.read(await gdb.register(REG.isp), 3);
    for (let steps = 0; (await gdb.read(await gdb.pc(), 1)) !== REIT; steps++) {
      expect(steps).toBeLessThan(20);
      await gdb.ask('s');
    }
    await gdb.ask('s');
    expect(await gdb.pc()).toBe(interrupted);
  });

  test('a step into UND or BRK stops at its vector', async () => {
    const { gdb, at } = await debug('traps');
    for (const [mark, handler] of [
      ['at_und', 'und_entry'],
      ['at_brk', 'on_trap'],
    ]) {
      await gdb.runTo(at(mark));
      expect(await gdb.ask('s')).toMatch(/^T05/);
      expect(await gdb.pc()).toBe(at(handler));
    }
  });

  test('a step in wait mode ends when an interrupt wakes the chip, or at Ctrl-C', async () => {
    const { gdb, chip, session, at, value } = await debug('sleeps');
    await gdb.runTo(at('at_wait'));
    expect(await gdb.ask('s')).toMatch(/^T05/);
    const asleepAt = await gdb.pc();
    gdb.send('s');
    await eventually(() => session.runner.running);
    expect(await gdb.interrupt()).toMatch(/^T02/);
    gdb.send('s');
    await eventually(() => session.runner.running);
    chip.pins.set('INT0', 0);
    expect(await gdb.reply()).toMatch(/^T05/);
    expect([await gdb.pc(), value('presses')]).toEqual([asleepAt + 1, 0]);
  });

  test('a range step runs until PC leaves the range, or to a breakpoint in it', async () => {
    const { gdb, at } = await debug('count');
    const range = `vCont;r${hex(at('lap'))},${hex(at('lap_end'))}:1;c`;
    await gdb.runTo(at('lap'));
    expect(await gdb.ask(range)).toMatch(/^T05/);
    expect(await gdb.pc()).toBe(at('lap_end'));
    await gdb.runTo(at('lap'));
    await gdb.runTo(at('after_read'), range);
    expect(await gdb.pc()).toBe(at('after_read'));
  });

  test('a range step over a loop that waits for a handler ends, without stopping in it', async () => {
    const { gdb, at, image, value } = await debug('corrupts');
    const { address, size } = image.symbols.find('corrupts')!;
    await gdb.runTo(at('on_overrun'));
    await gdb.runTo(await gdb.read(await gdb.register(REG.isp), 3));
    expect(await gdb.ask(`vCont;r${hex(address)},${hex(address + size)}`)).toMatch(/^T05thread/);
    expect(value('ticks')).toBe(50);
    expect(image.symbols.nameOf(await gdb.pc())).toMatch(/^_?start/);
  });

  test('a BRK that a client writes over an opcode stops the chip at it', async () => {
    const { gdb, at, value } = await debug('count');
    const place = `${hex(at('after_write'))},1`;
    const opcode = await gdb.ask(`m${place}`);
    for (let laps = 1; laps <= 2; laps++) {
      await gdb.ok(`M${place}:00`);
      expect(await gdb.ask('c')).toMatch(/^T05thread/);
      expect([await gdb.pc(), value('laps')]).toEqual([at('after_write'), laps]);
      await gdb.ok(`M${place}:${opcode}`);
      await gdb.ask('s');
    }
    await gdb.runTo(at('on_tick'));
  });

  test("the debugger's D flag shows in no FLG that firmware or GDB sees", async () => {
    const { gdb, at, value } = await debug('saves_flags');
    await gdb.runTo(at('at_pushc'));
    await gdb.ok(`P${hex(REG.flg)}=0100`);
    await gdb.ask('s');
    await gdb.ask('s');
    expect([value('laps'), (await gdb.register(REG.flg)) & FLG_D]).toEqual([1, 0]);
  });

  test("firmware's own single step, with no vector for it, is a SIGTRAP", async () => {
    const { gdb, image } = await debug('sets_debug_flag');
    expect(await gdb.ask('c')).toMatch(/^T05/);
    expect(image.symbols.at(await gdb.pc())?.name).toBe('sets_debug_flag');
  });
});

test('timers and the watchdog stand still while halted, and do not catch up', async () => {
  const { gdb, chip, at, value } = await debug('starts_watchdog', { speed: 'realtime' });
  await gdb.runTo(at('finished'));
  const counts = async () => [
    await gdb.read(chip.registers.find('TA0')!.address, 2),
    await gdb.read(chip.registers.find('WDC')!.address, 1),
  ];
  const before = await counts();
  // Longer than the watchdog's 16 ms.
  await sleep(40);
  expect(await counts()).toEqual(before);
  await gdb.runTo(at('on_tick'));
  expect(value('ticks')).toBe(0);
  expect(chip.machine.nowNs).toBeLessThan(1_000_000);
});

describe('Ctrl-C', () => {
  test.each([
    ['running flat out', 'count', 'c'],
    ['in wait mode', 'sleeps', 'c'],
    ['in stop mode', 'stops_clock', 'c'],
    ['inside a range step', 'count', 'vCont;r0,1000000'],
    ['inside a range step in stop mode', 'stops_clock', 'vCont;r0,1000000'],
  ])('stops a chip that is %s', async (_, program, packet) => {
    const { gdb } = await debug(program);
    gdb.send(packet);
    await sleep(30);
    expect(gdb.unread).toBe('');
    expect(await gdb.interrupt()).toMatch(/^T02/);
    expect(await gdb.ask('?')).toMatch(/^T02/);
  });

  test("may be Telnet's BREAK, as with interrupt-sequence BREAK-g", async () => {
    const { gdb } = await debug('count');
    gdb.send('c');
    gdb.write('\xff\xf3g');
    expect(await gdb.reply()).toMatch(/^T02/);
  });

  test('a late one causes no second stop reply and does not cut the next run short', async () => {
    const { gdb, at } = await debug('count');
    await gdb.runTo(at('lap'));
    gdb.write('\x03');
    expect(await gdb.ask('qC')).toBe('QC1');
    await gdb.runTo(at('on_tick'));
    expect(gdb.unread).toBe('');
  });

  test('is not lost between the steps of a long series', async () => {
    const { gdb } = await debug('count');
    const replies: string[] = [];
    const clock = jest.spyOn(performance, 'now').mockReturnValue(performance.now());
    for (let step = 0; step < 30; step++) {
      if (step === 25) gdb.write('\x03');
      replies.push((await gdb.ask('s')).slice(0, 3));
    }
    clock.mockRestore();
    expect(replies.flatMap((reply, step) => (reply === 'T05' ? [] : [[step, reply]]))).toEqual([
      [25, 'T02'],
    ]);
  });
});

describe('breakpoints', () => {
  test('stop before their instruction, say their kind and leave memory alone', async () => {
    const { gdb, at, value } = await debug('count');
    const code = await gdb.read(at('lap'), 4);
    await gdb.ok(`Z0,${hex(at('lap'))},1`);
    await gdb.ok(`Z1,${hex(at('lap_end'))},1`);
    expect(await gdb.ask('vCont;c')).toContain(`swbreak:;thread:1;`);
    expect([await gdb.pc(), value('laps')]).toEqual([at('lap'), 0]);
    expect(await gdb.read(at('lap'), 4)).toBe(code);
    const reply = await gdb.ask('vCont;C0b');
    expect(reply).toMatch(/^T05hwbreak:;/);
    expect(reply).toContain(`;13:${littleEndian(at('lap_end'), 3)};`);
  });

  test('inserting one twice and removing it once removes it', async () => {
    const { gdb, at } = await debug('count');
    for (const packet of ['Z0', 'Z0', 'z0', 'z0']) await gdb.ok(`${packet},${hex(at('lap'))},1`);
    await gdb.runTo(at('on_tick'));
    expect(await gdb.pc()).toBe(at('on_tick'));
  });

  test('conditions are evaluated in the server, and any true one stops', async () => {
    const { gdb, at, value } = await debug('count');
    // const32 &laps, ref16, const16 N, equal, end
    const lapsAre = (n: number) =>
      `Xb,24${hex(at('laps')).padStart(8, '0')}1823${hex(n).padStart(4, '0')}1327`;
    await gdb.ok(`Z0,${hex(at('lap'))},1;${lapsAre(3000)}${lapsAre(2000)}`);
    await gdb.ask('c');
    expect(value('laps')).toBe(2000);
    await gdb.ask('c');
    expect(value('laps')).toBe(3000);
    await gdb.ask('bc');
    expect(value('laps')).toBe(2000);
  });

  test('a condition that never ends stops the chip', async () => {
    const { gdb, at } = await debug('count');
    await gdb.ok(`Z0,${hex(at('lap'))},1;X3,210000`);
    expect(await gdb.ask('c')).toMatch(/^T05swbreak/);
  });

  test('conditions may take 4 KB together; more are refused, and the log says why', async () => {
    const { gdb, at, warnings } = await debug('count');
    // const8 0, end, and padding that is never reached
    const isFalse = (bytes: number) => `X${hex(bytes)},${'220027'.padEnd(2 * bytes, '0')}`;
    const breakpoint = `Z0,${hex(at('lap'))},1;`;
    await gdb.ok(breakpoint + isFalse(4000) + isFalse(96));
    expect(await gdb.ask(breakpoint + isFalse(4000) + isFalse(97))).toBe('E01');
    expect(await gdb.ask(`${breakpoint}Xffffffffffff,00`)).toBe('E01');
    expect(warnings[0]).toMatch(/more than 4096 bytes; use "set breakpoint condition-evaluation/);
    await gdb.runTo(at('on_tick'));
    expect(await gdb.pc()).toBe(at('on_tick'));
  });

  test.each([
    ['Z0', MOST_BREAKPOINTS],
    ['Z2', MOST_WATCHPOINTS],
  ])('%s is refused past its limit of %d', async (type, most) => {
    const { gdb, warnings } = await debug();
    const packets = Array.from({ length: most + 1 }, (_, i) => `${type},${hex(0xf80000 + i)},1`);
    gdb.write(packets.map(frame).join(''));
    const [replies] = await gdb.take(/^.*\$E..#../);
    expect(replies).toBe(frame('OK').repeat(most) + frame('E01'));
    expect(warnings).toEqual([expect.stringContaining(`already ${most} `)]);
  });
});

describe('watchpoints', () => {
  test.each([
    ['Z2', 'watch', 'laps', 'after_write'],
    ['Z3', 'rwatch', 'source', 'after_read'],
    ['Z4', 'awatch', 'laps', 'after_write'],
    ['Z4', 'awatch', 'source', 'after_read'],
  ])('%s reports %s with the address of %s, after the access', async (type, field, name, mark) => {
    const { gdb, at } = await debug('count');
    await gdb.runTo(at('lap'));
    await gdb.ok(`${type},${hex(at(name))},2`);
    expect(await gdb.ask('c')).toMatch(new RegExp(`^T05${field}:${hex(at(name))};`));
    expect(await gdb.pc()).toBe(at(mark));
  });

  test('a write watchpoint ignores reads', async () => {
    const { gdb, at } = await debug('count');
    await gdb.runTo(at('lap'));
    await gdb.ok(`Z2,${hex(at('source'))},2`);
    await gdb.runTo(at('on_tick'));
  });

  test('a wider access is reported by the watched byte, in a step too', async () => {
    const { gdb, at } = await debug('count');
    await gdb.runTo(at('lap'));
    await gdb.ok(`Z2,${hex(at('laps') + 1)},1`);
    expect(await gdb.ask('s')).toMatch(new RegExp(`^T05watch:${hex(at('laps') + 1)};`));
  });

  describe('that one instruction sets off together', () => {
    /** Stopped before `inc.w _laps`, with a watchpoint on each byte of that. */
    async function watchBothBytes() {
      const served = await debug('count');
      const bytes = [0, 1].map((offset) => hex(served.at('laps') + offset));
      await served.gdb.runTo(served.at('lap'));
      for (const byte of bytes) await served.gdb.ok(`Z2,${byte},1`);
      const watched = async (packet: string) => [
        /watch:(\w+)/.exec(await served.gdb.ask(packet))?.[1],
        served.value('laps'),
      ];
      return { ...served, low: bytes[0], high: bytes[1], watched };
    }

    test('get a stop each, forwards and backwards', async () => {
      const { low, high, watched } = await watchBothBytes();
      for (const [packet, byte, laps] of [
        ['c', low, 1],
        ['c', high, 1],
        ['c', low, 2],
        ['bc', low, 1],
        ['bc', high, 1],
        ['bc', low, 0],
      ] as const) {
        expect(await watched(packet)).toEqual([byte, laps]);
      }
    });

    test('get no further stop once removed, or where the first address lies in both', async () => {
      const { gdb, low, high, watched } = await watchBothBytes();
      await gdb.ok(`Z4,${low},2`);
      await gdb.ask('c');
      await gdb.ok(`z2,${high},1`);
      expect(await watched('c')).toEqual([low, 2]);
    });

    test('get no further stop after a jump', async () => {
      const { gdb, at, low, watched } = await watchBothBytes();
      await gdb.ask('c');
      expect(await watched(`c${hex(at('lap'))}`)).toEqual([low, 2]);
    });
  });

  test('removing one leaves another that overlaps it', async () => {
    const { gdb, at } = await debug('count');
    await gdb.runTo(at('lap'));
    await gdb.ok(`Z2,400,2000`);
    await gdb.ok(`Z2,${hex(at('ticks'))},2`);
    await gdb.ok(`z2,400,2000`);
    expect(await gdb.ask('c')).toMatch(new RegExp(`^T05watch:${hex(at('ticks'))};`));
  });

  test('a write by DMA stops too, and the console says who made it', async () => {
    const { gdb, at } = await debug('dma_copies');
    await gdb.runTo(at('dma_copies'));
    await gdb.ok(`Z2,${hex(at('samples') + 4)},2`);
    expect(await gdb.ask('c')).toMatch(/^T05watch:/);
    expect(await gdb.read(at('samples') + 4, 4)).toBe(0x1234);
    expect(gdb.console).toMatch(/was by DMA0/i);
    expect(await gdb.ask('bc')).toMatch(/^T05watch:/);
    expect(await gdb.read(at('samples') + 2, 4)).toBe(0x1234);
  });
});

describe('other stops', () => {
  test('a crash gives a one-line reason and a signal', async () => {
    const { gdb } = await debug('jumps_to_blank_flash');
    expect(await gdb.ask('c')).toMatch(/^T04/);
    expect(gdb.console).toMatch(/^.*0xF90000.*\n$/);
  });

  test('a program that exits gives its status, and can be run again', async () => {
    const { gdb } = await debug(undefined, { firmware: 'gdb/exits', chip: { part: 'gnu-sim' } });
    await gdb.ok('!');
    expect(await gdb.ask('c')).toBe('W2a');
    expect(await gdb.ask('qfThreadInfo')).toBe('l');
    expect(await gdb.ask(`vRun;${hexText('/any/file')}`)).toMatch(/^T05/);
    expect(await gdb.ask('qfThreadInfo')).toBe('m1');
    expect(await gdb.ask('c')).toBe('W2a');
  });

  test.each(['c', 'vKill;a410'])('%s ends a process, and its breakpoints with it', async (end) => {
    const { gdb, at } = await debug(undefined, {
      firmware: 'gdb/exits',
      chip: { part: 'gnu-sim' },
    });
    await gdb.ok('!');
    await gdb.ok(`Z0,${hex(at('main'))},1`);
    await gdb.ok(`Z2,${hex(at('status'))},2`);
    expect(await gdb.ask('c')).toMatch(/^T05swbreak/);
    expect(await gdb.ask('c')).toMatch(/^T05watch/);
    await gdb.ask(end);
    await gdb.ask('vRun;');
    expect(await gdb.ask('c')).toBe('W2a');
  });

  test('the next debugger is told that a program has exited, and can load it again', async () => {
    const { gdb, port, image } = await debug(undefined, {
      firmware: 'gdb/exits',
      chip: { part: 'gnu-sim' },
    });
    await gdb.ask('c');
    await gdb.close();
    const next = await RawClient.attach(port);
    expect(await next.ask('c')).toMatch(/^T02/);
    expect(next.console).toContain('has exited');
    for (const { address, data } of image.segments) {
      await next.ok(`M${hex(address)},${hex(data.length)}:${Buffer.from(data).toString('hex')}`);
    }
    expect(await next.ask('c')).toBe('W2a');
  });
});

describe('reset', () => {
  test.each(['reset', 'reset halt'])(
    'monitor %s stays halted at the reset vector, with breakpoints kept',
    async (command) => {
      const { gdb, session, at } = await debug('count');
      await gdb.ok(`Z0,${hex(at('count'))},1`);
      await gdb.ask('c');
      await gdb.monitor(command);
      await gdb.monitor('halt');
      expect([await gdb.pc(), session.runner.running]).toEqual([at('_start'), false]);
      await gdb.ask('c');
      expect(await gdb.pc()).toBe(at('count'));
    },
  );

  test('in extended mode there is no process between a kill and an attach', async () => {
    const { gdb } = await debug('count');
    await gdb.ok('!');
    await gdb.ok('vKill;a410');
    expect([await gdb.ask('?'), await gdb.ask('qfThreadInfo')]).toEqual(['W00', 'l']);
    expect(await gdb.ask('vAttach;1')).toMatch(/^T05/);
    expect(await gdb.ask('qfThreadInfo')).toBe('m1');
  });

  test('in extended mode the chip runs on after a detach, whatever GDB asks, until an attach', async () => {
    const { gdb, session } = await debug('count');
    await gdb.ok('!');
    await gdb.ok('D');
    expect(await gdb.ask('qfThreadInfo')).toBe('l');
    expect(await gdb.monitor('time')).toMatch(/^Time: /);
    expect(session.runner.running).toBe(true);
    expect(await gdb.ask('vAttach;1')).toMatch(/^T05/);
    expect(session.runner.running).toBe(false);
  });

  test('R restarts with no reply', async () => {
    const { gdb, at } = await debug('count');
    await gdb.ok('!');
    await gdb.runTo(at('lap'));
    gdb.send('R00');
    expect(await gdb.pc()).toBe(at('_start'));
  });
});

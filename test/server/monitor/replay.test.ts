import type { TraceStep } from '../../../core/cpu/contract';
import { boot, US } from '../../support/bench';
import { debug, hex } from '../../support/gdb-client';

const CALLS = { firmware: 'monitor/calls' };
const MISTAKES = { firmware: 'monitor/mistakes' };

const addressesIn = (text: string) =>
  [...text.matchAll(/ ns +(\w{6})/g)].map(([, address]) => parseInt(address, 16));

describe('trace', () => {
  test('shows what a tracer saw in a live run, and leaves the machine as it was', async () => {
    const { gdb, at, chip } = await debug('interrupted', CALLS);
    for (let tick = 0; tick < 60; tick++) await gdb.runTo(at('count_tick'));
    const before = chip.machine.save();
    const traced = await gdb.monitor('trace 9000');
    expect(chip.machine.save()).toEqual(before);

    const live = boot(CALLS.firmware, 'interrupted');
    const steps: TraceStep[] = [];
    live.chip.cpu.addTracer((step) => steps.push(step));
    live.run(chip.machine.nowNs);
    expect(addressesIn(traced)).toEqual(steps.slice(-9000).map(({ pc }) => pc));
    expect(traced).toMatch(/on_tick\+0x\w+ +jsr\.a 0x\w+ <count_tick>\n$/);
    await gdb.runTo(at('count_tick'));
    expect(chip.machine.nowNs - Number(before.state.time)).toBeGreaterThan(15 * US);
  });

  test('can be limited to calls, or to interrupts', async () => {
    const { gdb, at } = await debug('interrupted', CALLS);
    for (let tick = 0; tick < 2; tick++) await gdb.runTo(at('count_tick'));
    expect(await gdb.monitor('trace calls 2')).toMatch(
      /^.*-- interrupt -> 0x\w+ <on_tick>\n.*jsr.*<count_tick>\n$/,
    );
    expect(await gdb.monitor('trace interrupts')).toMatch(
      /^History begins at 0 ns\.\n.*<on_tick>\n.*reit -> .*\n.*<on_tick>\n$/,
    );
  });

  test('in the past, ends there and keeps the future', async () => {
    const { gdb, at } = await debug('chain', CALLS);
    await gdb.runTo(at('finished'));
    const history = await gdb.monitor('history');
    await gdb.runTo(at('leaf'), 'bc');
    expect(await gdb.monitor('trace 1')).toMatch(/^.*with_frame\+.*<leaf>\n$/);
    const inThePast = await gdb.monitor('history');
    expect(inThePast).toContain(history.split(',')[0]);
    expect(inThePast).toContain('in the past');
    expect(await gdb.monitor('history off')).toMatch(/^Error: The chip is in the past/);
    expect(await gdb.pc()).toBe(at('leaf'));
  });

  test('shows a string instruction once, and says when history is off', async () => {
    const { gdb, at } = await debug('chain', CALLS);
    await gdb.runTo(at('chain'));
    expect((await gdb.monitor('trace')).match(/sstr/g)).toHaveLength(1);
    expect(await gdb.monitor('history off')).toBe('History is off.\n');
    expect(await gdb.monitor('trace')).toMatch(/^Error: .*history/);
    expect(await gdb.monitor('history 8M')).toMatch(/of 8M/);
    await gdb.ask('s');
    expect(addressesIn(await gdb.monitor('trace'))).toEqual([at('chain')]);
  });
});

describe('stack', () => {
  test('has the exact high-water mark, though only zeros were pushed', async () => {
    const { gdb, at } = await debug('push_40_bytes', MISTAKES);
    expect(await gdb.monitor('stack')).toBe('ISP is not set.\nUSP is not set.\n');
    await gdb.runTo(at('finished'));
    expect(await gdb.monitor('stack')).toMatch(
      /\nISP +0x002BFC +0x002C00 +0x002BD4 +44 bytes\nUSP is not set.\n$/,
    );
  });

  test.each([undefined, 0])(
    'measures both stacks, with history of %s bytes',
    async (historyBytes) => {
      const { gdb, at } = await debug('use_both_stacks', { ...MISTAKES, historyBytes });
      await gdb.runTo(at('finished'));
      const text = await gdb.monitor('stack');
      expect(text).toMatch(/\nUSP .* 6 bytes of 64 \(9%\)\n/);
      expect(text).toMatch(/\nISP +0x002BFC +0x\w+ +0x002BFC /);
      expect(text.includes('Estimated')).toBe(historyBytes === 0);
    },
  );

  test('stated bounds stop an overflow until they are cleared', async () => {
    const { gdb, at } = await debug('push_40_bytes', MISTAKES);
    expect(await gdb.monitor('stack 0x2BE0:0x2C00')).toContain('0 bytes of 32 (0%), guarded');
    await gdb.ok(`Z0,${hex(at('finished'))},1`);
    await gdb.ask('c');
    expect(gdb.console).toContain('Stack overflow: SP is 0x002BDC');
    await gdb.monitor('stack clear');
    await gdb.monitor('reset');
    await gdb.ask('c');
    expect(await gdb.pc()).toBe(at('finished'));
  });
});

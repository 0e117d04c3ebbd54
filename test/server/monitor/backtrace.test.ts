import { readFileSync } from 'node:fs';
import { SymbolTable } from '../../../core/image/symbols';
import { unwind } from '../../../server/monitor/unwind/frames';
import { type Bench, boot, fixturePath } from '../../support/bench';
import { debug, serve } from '../../support/gdb-client';
import { GdbProcess } from '../../support/gdb-process';
import { describeWithTools } from '../../support/tools';

const FIRMWARE = 'monitor/calls';

/** Steps for a while, and yields the return addresses that the CPU really has yet to return to. */
function* trueCallers({ chip }: Bench, steps: number) {
  const { cpu, bus, machine } = chip;
  const callers: number[] = [];
  cpu.addTracer(({ flow }) => {
    if (flow === 'call' || flow === 'interrupt')
      callers.unshift(bus.peek(cpu.readRegister('sp'), 3));
    if (flow === 'return' || flow === 'interrupt-return') callers.shift();
  });
  for (let step = 0; step < steps; step++) {
    machine.runUntil(Infinity, 1);
    yield callers;
  }
}

test.each([
  ['chain', 40, 3],
  ['interrupted', 700, 3],
  ['interrupted_task', 700, 3],
])('at every instruction of %s, the callers are the true ones', (program, steps, leastDepth) => {
  const bench = boot(FIRMWARE, program).runTo(program);
  let deepest = 0;
  for (const callers of trueCallers(bench, steps)) {
    const found = [...unwind(bench.chip, bench.image.symbols)].slice(1, 1 + callers.length);
    const place = bench.image.symbols.describe(bench.chip.cpu.pc);
    expect([place, found.map(({ pc }) => pc)]).toEqual([place, callers]);
    deepest = Math.max(deepest, callers.length);
  }
  expect(deepest).toBeGreaterThanOrEqual(leastDepth);
});

test('firmware with no symbols unwinds to the same addresses', () => {
  const { chip, image } = boot(FIRMWARE, 'chain').runTo('leaf');
  const addresses = (symbols: SymbolTable) => [...unwind(chip, symbols)].map(({ pc }) => pc);
  expect(addresses(image.symbols)).toHaveLength(5);
  expect(addresses(new SymbolTable())).toEqual(addresses(image.symbols));
});

test('an interrupt shows between its handler and what it interrupted', async () => {
  const { gdb, at } = await debug('interrupted', { firmware: FIRMWARE });
  await gdb.runTo(at('count_tick'));
  expect(await gdb.monitor('bt')).toMatch(
    /^#0 .* count_tick .*\n#1 .* on_tick .*\n +<interrupt>\n(.* leaf .*\n)?.* spin .*\n.* interrupted .*\n.* start\b.*\n$/,
  );
  expect(await gdb.monitor('backtrace 1')).toMatch(/^#0 .*\n\(more frames follow\)\n$/);
});

const STOCK_GDB = process.arch === 'x64' ? 'gdb' : 'gdb-multiarch';

describeWithTools([STOCK_GDB], 'in a stock GDB', () => {
  test('the backtrace of optimised code names each calling line', async () => {
    const { port } = await serve('chain', { firmware: FIRMWARE });
    const gdb = new GdbProcess(STOCK_GDB, [fixturePath(FIRMWARE)]);
    await gdb.run(`target remote 127.0.0.1:${port}`, 'break *leaf', 'continue');
    const source = readFileSync(fixturePath(FIRMWARE).replace(/elf$/, 'c'), 'utf8').split('\n');
    const frames = [
      ...(await gdb.run('monitor backtrace')).matchAll(/in (\w+) at .*calls\.c:(\d+)/g),
    ];
    expect(frames.map(([, name, line]) => [name, source[Number(line) - 1]])).toEqual([
      ['leaf', expect.stringContaining('return n + sink')],
      ['with_frame', expect.stringContaining('= leaf(b)')],
      ['frameless', expect.stringContaining('= with_frame(')],
      ['chain', expect.stringContaining('frameless(1)')],
    ]);
  });
});

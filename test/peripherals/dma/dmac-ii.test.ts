import { type Bench, boot, MS, US } from '../../support/bench';
import { pulseLow } from '../../support/pulse';
import { writeArray } from '../../support/write-array';

const [WORDS, MEMORY, UPDS, UPDD, OPER, BRST, INTE, CHAIN] = [1, 2, 4, 8, 16, 32, 64, 128];
const MULT = 0x8000;
const CYCLE_NS = 31.25;
const DATA = [0x1101, 0x2202, 0x3303, 0xf0f0, 0x0020, 0x0030];

type Places = Record<'table' | 'data' | 'result', number> & { handler: number[] };

function start(index: (places: Places) => number[]) {
  const bench = boot('dma/dmac-ii', 'on_int0');
  const [table, data, result, end] = ['table', 'data', 'result', 'on_end'].map((name) =>
    bench.address(name),
  );
  writeArray(bench, 'table', 2, index({ table, data, result, handler: [end & 0xffff, end >> 16] }));
  writeArray(bench, 'data', 2, DATA);
  return writeArray(bench, 'result', 2, [0, 0, 0, 0]).runTo().run(US);
}

const request = (bench: Bench, times = 1) => pulseLow(bench, 'INT0', times);
const results = (bench: Bench) => bench.readArray('result', 2, 4);

/** From the next request being taken to the next instruction at `symbol`, or else to any. */
function cyclesOfRequest(bench: Bench, symbol?: string) {
  const { cpu, interrupts, pins } = bench.chip;
  const address = symbol ? bench.address(symbol) : cpu.pc;
  let acceptedNs = NaN;
  const unwatch = interrupts.activity.watch(({ event }) => {
    if (event === 'accept') acceptedNs = bench.now;
  });
  pins.set('INT0', 0);
  cpu.addBreakpoint(address);
  bench.runToStop();
  cpu.removeBreakpoint(address);
  unwatch();
  const cycles = Math.round((bench.now - acceptedNs) / CYCLE_NS);
  pins.set('INT0', 1);
  bench.run(10 * US);
  return cycles;
}

test.each<[string, (places: Places) => number[], number[]]>([
  [
    'words from memory to memory',
    ({ data, result }) => [WORDS | MEMORY | UPDS | UPDD, 2, data, result],
    [0x1101, 0x2202, 0, 0],
  ],
  [
    'bytes from a fixed address',
    ({ data, result }) => [MEMORY | UPDD, 3, data + 1, result],
    [0x1111, 0x11, 0, 0],
  ],
  [
    'words to a fixed address',
    ({ data, result }) => [WORDS | MEMORY | UPDS, 3, data, result],
    [0x3303, 0, 0, 0],
  ],
  [
    'the low byte of immediate data',
    ({ result }) => [UPDD, 3, 0x12ab, result],
    [0xabab, 0xab, 0, 0],
  ],
  [
    'sums of two arrays, dropping the carry',
    ({ data, result }) => [WORDS | MEMORY | UPDS | UPDD | OPER, 3, data, data + 6, result],
    [0x01f1, 0x2222, 0x3333, 0],
  ],
  [
    'immediate data added to a counter',
    ({ result }) => [WORDS | OPER, 9, 5, result, result],
    [20, 0, 0, 0],
  ],
  ['nothing with COUNT at 0', ({ result }) => [WORDS | BRST, 0, 7, result], [0, 0, 0, 0]],
])('four requests, with interrupts disabled, move %s', (_, index, expected) => {
  const bench = request(start(index), 4);
  expect(results(bench)).toEqual(expected);
  expect(bench.warnings).toEqual([]);
});

test('the example of Figure 14.5 takes 36 cycles, then 32 and 7 more to its interrupt', () => {
  const bench = start(({ data, result, handler }) => [
    ...[WORDS | MEMORY | UPDS | INTE, 2, data, result],
    ...handler,
  ]);
  expect([cyclesOfRequest(bench), bench.read('ends')]).toEqual([36, 0]);
  expect([cyclesOfRequest(bench, 'on_end'), bench.read('ends')]).toEqual([32 + 7, 1]);
  expect(request(bench).read('ends')).toBe(1);
});

test('a burst moves everything on one request, each unit at its own time', () => {
  const bench = start(({ data, result }) => [WORDS | MEMORY | UPDS | UPDD | BRST, 3, data, result]);
  const { bus } = bench.chip;
  const writes = new Set<string>();
  const trap = bus.createTrap({ onWrite: () => writes.add(`${bus.master} at ${bench.now}`) });
  trap.cover(bench.address('result'), bench.address('result') + 8);
  expect(cyclesOfRequest(bench)).toBe(6 + 25 * 3 + 4);
  expect(results(bench)).toEqual([0x1101, 0x2202, 0x3303, 0]);
  expect([...writes]).toEqual(new Array(3).fill(expect.stringMatching(/^DMAC II at/)));
});

test('even NMI waits for the end of a burst', () => {
  const bench = request(start(({ result }) => [WORDS | OPER | BRST, 500, 1, result, result]));
  expect(pulseLow(bench, 'NMI').read('count_at_nmi')).toBe(0xffff);
  expect(bench.run(MS).read('count_at_nmi')).toBe(0);
  expect(results(bench)[0]).toBe(500);
});

test('a burst that keeps refilling its own COUNT lets time pass', () => {
  const bench = request(start(({ table }) => [WORDS | BRST, 2, 9, table + 2])).run(MS);
  expect(bench.readArray('table', 2)[1]).toBe(9);
});

test('a multiple transfer moves each pair on every request', () => {
  const bench = start(({ data, result }) => [
    ...[MULT | (2 << 4) | WORDS | MEMORY | UPDS | UPDD, 2],
    ...[data, result, data + 8, result + 4],
  ]);
  expect(cyclesOfRequest(bench)).toBe(21 + 11 * 2);
  expect(results(bench)).toEqual([0x1101, 0, 0x20, 0]);
  expect(results(request(bench, 2))).toEqual([0x1101, 0x2202, 0x20, 0x30]);
});

test('a chain rewrites the vector, interrupts, and goes on with the next request', () => {
  const bench = start(({ table, result, handler }) => [
    ...[WORDS | CHAIN | INTE, 1, 0xaaaa, result, table + 16, 0, ...handler],
    ...[WORDS, 1, 0xbbbb, result + 2],
  ]);
  expect(results(request(bench))).toEqual([0xaaaa, 0, 0, 0]);
  expect(bench.readArray('vector_table', 4)[31]).toBe(bench.address('table') + 16);
  expect(results(request(bench))).toEqual([0xaaaa, 0xbbbb, 0, 0]);
  expect(bench.read('ends')).toBe(1);
});

test('an index outside RAM gives a warning', () => {
  const bench = request(
    start(({ result }) => [CHAIN, 1, 0, result, 0, 0xff]),
    2,
  );
  expect(bench.warnings[0]).toMatchObject({ section: '14.1.2' });
});

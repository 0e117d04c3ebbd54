import { type Bench, boot, fixturePath, MS, US } from '../../support/bench';
import { serve } from '../../support/gdb-client';
import { GdbProcess } from '../../support/gdb-process';
import { pulseLow } from '../../support/pulse';
import { describeWithTools } from '../../support/tools';

const [SINGLE, REPEAT, WORDS, FROM_MEMORY] = [1, 3, 4, 8];
const [FALLING_EDGE, BOTH_EDGES] = [1, 2];
const CYCLE_NS = 31.25;

const threeUnits = (mode: number, source = FALLING_EDGE) =>
  boot('dma/dmac', 'three_units').write('mode', mode).write('source', source).runTo();

function afterEachPulse(bench: Bench, pulses: number, symbol: string) {
  return Array.from({ length: pulses }, () => pulseLow(bench, 'INT0').read(symbol));
}

test('a single transfer moves a unit a request, interrupts after the last, and then stops', () => {
  const bench = threeUnits(SINGLE | WORDS | FROM_MEMORY);
  expect(afterEachPulse(bench, 2, 'fixed')).toEqual([0x2211, 0x4433]);
  expect(bench.read('ends')).toBe(0);
  expect(afterEachPulse(bench, 2, 'fixed')).toEqual([0x6655, 0x6655]);
  expect(bench.read('ends')).toBe(1);
  expect(bench.chip.cpu.readRegister('dct0')).toBe(0);
  expect(bench.chip.cpu.readRegister('dma0')).toBe(bench.address('words') + 6);
  expect(bench.warnings).toEqual([]);
});

test('a repeat transfer reloads its count and address', () => {
  const bench = threeUnits(REPEAT | FROM_MEMORY);
  const low = afterEachPulse(bench, 7, 'fixed').map((word) => word - 0xbe00);
  expect(low).toEqual([0x11, 0x22, 0x33, 0x11, 0x22, 0x33, 0x11]);
  expect(bench.read('ends')).toBe(2);
});

test('both edges of a pin fill memory from a fixed address', () => {
  const bench = pulseLow(threeUnits(SINGLE | WORDS, BOTH_EDGES), 'INT0');
  expect(bench.readArray('words', 2)).toEqual([0xbeef, 0xbeef, 0x6655, 0x8877]);
});

test('a request to a disabled channel is dropped', () => {
  const bench = pulseLow(threeUnits(FROM_MEMORY), 'INT0');
  expect([bench.read('fixed'), bench.sfr('DM0SL')]).toEqual([0xbeef, FALLING_EDGE]);
});

describe('stolen cycles (13.2)', () => {
  const [RAM, CRCD] = [0x2000, 0x37c];

  function markNs(mode: number, memory: number, fixed: number) {
    const bench = boot('dma/dmac', 'one_request').write('mode', mode << 4);
    const edges = bench.write('memory_address', memory).write('fixed_address', fixed).edges('P0_0');
    const [rise, fall] = (bench.runTo(), edges.slice(-2));
    return fall.t - rise.t;
  }

  test.each([
    ['a byte within RAM', 2, SINGLE, RAM + 1, RAM + 9],
    ['a word within RAM', 2, SINGLE | WORDS, RAM, RAM + 8],
    ['a word to an odd address', 3, SINGLE | WORDS, RAM + 1, RAM + 8],
    ['a word between odd addresses', 4, SINGLE | WORDS, RAM + 1, RAM + 9],
    ['a word from an SFR', 3, SINGLE | WORDS, RAM, CRCD],
    ['a word from an odd SFR address', 5, SINGLE | WORDS, RAM, CRCD + 1],
  ])('%s takes %i', (_, cycles, mode, memory, fixed) => {
    const stolenNs = markNs(mode, memory, fixed) - markNs(0, memory, fixed);
    expect(Math.round(stolenNs / CYCLE_NS)).toBe(cycles);
  });
});

test('a timer paces transfers although nothing clears its IR bit', () => {
  const bench = boot('dma/dmac', 'pattern')
    .runTo()
    .run(10 * US);
  // Bit 0 of 11h, 22h, 33h and 44h.
  const edges = bench.edges('P0_0');
  bench.run(10 * US);
  expect(edges.slice(1).map(({ t }, i) => t - edges[i].t)).toEqual(new Array(9).fill(US));
  expect(bench.sfr('TA0IC')).toBe(0x08);
});

test('requests wait out HOLD as one, which is served in the cycle after it ends', () => {
  const bench = boot('dma/dmac', 'pattern_with_bus').runTo();
  const { cpu, pins } = bench.chip;
  pins.set('HOLD', 0);
  const left = cpu.readRegister('dct0');
  expect([bench.run(10.5 * US).sfr('DM0SL'), cpu.readRegister('dct0')]).toEqual([0x83, left]);
  pins.set('HOLD', 1);
  bench.run(Math.ceil(CYCLE_NS));
  expect([bench.sfr('DM0SL'), cpu.readRegister('dct0')]).toEqual([0x03, left - 1 || 4]);
});

test('every time measurement of the intelligent I/O makes a request while IRLT is 0', () => {
  const bench = pulseLow(boot('dma/dmac', 'log_captures').runTo(), 'P7_6', 4);
  const times = bench.readArray('copy', 2);
  // 20 us at 32 MHz.
  expect(times.slice(1).map((time, i) => time - times[i])).toEqual([640, 640, 640]);
  expect(bench.warnings).toEqual([]);
});

test('every frame that CAN receives makes a request', () => {
  const bench = boot('dma/dmac', 'log_frames').runTo();
  for (const byte of [7, 8, 9]) bench.chip.can.bus.send({ id: 0, data: [byte] });
  expect(bench.run(MS).readArray('copy', 1, 4)).toEqual([7, 8, 9, 0]);
  expect(bench.warnings).toEqual([]);
});

test('a request made from bank 1 sees the count that compiled code has just set', () => {
  const bench = boot('dma/dmac', 'request_from_bank_1', { jit: 'eager' }).runTo();
  expect(bench.readArray('copy', 2)).toEqual([0xbeef, 0xbeef, 0xbeef, 0xbeef]);
});

describeWithTools(['m32c-elf-gdb'], 'in GDB', () => {
  test('a watchpoint shows what DMA wrote, and names the channel', async () => {
    const { port, at } = await serve('request_from_bank_1', { firmware: 'dma/dmac' });
    const gdb = new GdbProcess('m32c-elf-gdb', [fixturePath('dma/dmac')]);
    await gdb.run(`target remote 127.0.0.1:${port}`, 'tbreak request_from_bank_1', 'continue');
    const stop = await gdb.run(`watch *(unsigned short *) ${at('copy') + 2}`, 'continue');
    expect(stop).toMatch(/was by DMA2.*Old value = 0\s+New value = 48879/s);
  });
});

test('channels take turns in order of number, 2 and 3 with their registers in bank 1', () => {
  const bench = boot('dma/dmac', 'four_channels');
  const { bus, cpu } = bench.chip;
  const writes: string[] = [];
  const onWrite = (_: number, __: number, byte: number) =>
    writes.push(`${bus.master} ${String.fromCharCode(byte)}`);
  bus.createTrap({ onWrite }).cover(0x37e, 0x37f);
  bench.runTo();
  expect(writes).toEqual(['DMA0 D', 'DMA1 M', 'DMA2 A', 'DMA3 !']);
  const reloaded = (['r0', 'r1', 'a0', 'a1'] as const).map((name) => cpu.readRegister(name, 1));
  expect(reloaded).toEqual([5, 6, bench.address('words'), bench.address('copy')]);
  expect(bench.warnings).toEqual([]);
});

test('two channels send and receive a message through a UART while the CPU waits', () => {
  const bench = boot('dma/dmac', 'uart_loop', {
    wire: ({ pins }) => pins.pad('TxD0').net.join(pins.pad('RxD0').net),
  }).runTo();
  expect(String.fromCharCode(...bench.readArray('copy', 1, 4))).toBe('DMA!');
  expect(bench.warnings).toEqual([]);
});

test('a channel that keeps requesting itself still leaves the CPU its turns', () => {
  const bench = boot('dma/dmac', 'endless').run(2 * MS);
  expect(bench.sfr('DM0IC')).toBe(0x08);
  expect(bench.read('ends')).toBeGreaterThan(20);
});

test('each broken rule gives a warning', () => {
  const { warnings } = boot('dma/dmac', 'broken_rules').runTo();
  expect(warnings.map(({ register, message }) => `${register}: ${message}`)).toEqual([
    'DM0SL: DRQ must be written as 1',
    'DM1SL: DSEL must not be set to 11001b',
    'DM1SL: MD11 and MD10 must not be set to 10b',
    'DM0SL: DSEL must be changed only while DMA0 is disabled',
    'DM2SL: DMA2 shares its registers with the high-speed interrupt',
  ]);
});

import { type Bench, boot, MS, US } from '../../support/bench';
import { pulseLow } from '../../support/pulse';
import { complaints, script } from '../../support/register-script';

const [TA0, INT5, INT2, INT1, INT0, KUP, NMI] = [12, 26, 29, 30, 31, 43, 0xf8];
const [IR, POL, LVS] = [0x08, 0x10, 0x20];
const CYCLE_NS = 31.25;

/** Runs a program until it has set itself up. */
function start(program: string, control = 0, select = 0) {
  const bench = boot('interrupts/interrupts', program);
  return bench.write('control', control).write('select', select).run(MS);
}

function drive(bench: Bench, pin: string, level: 0 | 1) {
  bench.chip.pins.set(pin, level);
  return bench.run(30 * US);
}

const go = (bench: Bench) => drive(bench, 'P0_0', 1);
const taken = (bench: Bench) => bench.readArray('order', 1, bench.read('count'));
const status = (bench: Bench, source: string) =>
  bench.chip.interrupts.describe().find(({ name }) => name === source)!;

describe('INT pins', () => {
  test.each([
    ['falling edges', 1, 0, [1, 1, 2]],
    ['rising edges with POL', 1 | POL, 0, [0, 1, 1]],
    ['both edges with IFSR0', 1, 1, [1, 2, 3]],
  ])('INT0 interrupts on %s', (_, control, ifsr, counts) => {
    const bench = start('int0', control, ifsr);
    const levels = [0, 1, 0] as const;
    expect(levels.map((level) => drive(bench, 'INT0', level).read('count'))).toEqual(counts);
    expect(bench.warnings).toEqual([]);
  });

  test.each([
    ['low', 0, 0, 1],
    ['high', POL, 1, 0],
  ] as const)('level sense interrupts for as long as the pin is %s', (_, pol, active, idle) => {
    const bench = boot('interrupts/interrupts', 'int0').write('control', 1 | LVS | pol);
    drive(bench, 'INT0', idle).run(MS);
    expect(bench.read('count')).toBe(0);
    expect(drive(bench, 'INT0', active).read('count')).toBeGreaterThan(5);
    const count = drive(bench, 'INT0', idle).read('count');
    expect(bench.run(100 * US).read('count')).toBe(count);
  });

  test('an open pin is inactive for either polarity, until it is driven', () => {
    expect(start('int0', 1 | POL | LVS).read('count')).toBe(0);
    expect(drive(start('int0', 1 | POL), 'INT0', 1).read('count')).toBe(1);
  });

  test('IR stays set after a sensed level has gone', () => {
    expect(pulseLow(start('int0', LVS), 'INT0').sfr('INT0IC')).toBe(LVS | IR);
  });

  test('both edges together with POL give a warning', () => {
    expect(start('int0', 1 | POL, 1).warnings).toMatchObject([{ register: 'INT0IC' }]);
  });
});

describe('priority', () => {
  test('NMI ignores the I flag; then the highest level wins, and among equals the lowest vector', () => {
    const bench = start('priorities');
    for (const pin of ['KI0', 'INT0', 'INT1', 'INT2', 'INT5', 'NMI']) pulseLow(bench, pin);
    expect(taken(bench)).toEqual([NMI]);
    expect(taken(go(bench))).toEqual([NMI, INT2, INT5, INT1, INT0, KUP]);
  });

  test('the watchdog comes after NMI and before any level', () => {
    // The watchdog counts the on-chip oscillator, and so runs out while HOLD keeps the CPU still.
    const bench = script('PM0=81 PM2=04 WDTS=00 INT0IC=07').runTo();
    const accepted: string[] = [];
    bench.chip.interrupts.activity.watch(({ source, event }) => {
      if (event === 'accept') accepted.push(source);
    });
    drive(drive(bench, 'HOLD', 0), 'INT0', 0).run(33 * MS);
    drive(drive(bench, 'NMI', 0), 'HOLD', 1).run(MS);
    expect(accepted).toEqual(['NMI', 'watchdog', 'INT0']);
  });

  test('a request waits until IPL is below its level', () => {
    const bench = pulseLow(pulseLow(start('above_ipl_3'), 'INT0'), 'INT1');
    expect(taken(bench)).toEqual([INT1]);
    expect(taken(go(bench))).toEqual([INT1, INT0]);
  });

  test('a request made at level 0 is kept, and firmware can clear IR but not set it', () => {
    const bench = pulseLow(pulseLow(start('enable_late'), 'INT0'), 'INT1');
    expect(taken(bench)).toEqual([]);
    expect(taken(go(bench))).toEqual([INT0]);
    expect(complaints(bench)).toEqual(['INT2IC 11.6.2']);
  });

  test('only a higher level interrupts a handler that has enabled interrupts', () => {
    const bench = start('nesting');
    for (const pin of ['INT0', 'INT1', 'INT2']) pulseLow(bench, pin);
    expect(taken(go(bench))).toEqual([INT2, INT0, INT1]);
  });

  test('wait mode ends only for a level above RLVL', () => {
    const bench = pulseLow(start('wait_above_2'), 'INT0');
    expect(taken(bench)).toEqual([]);
    expect(taken(pulseLow(bench, 'INT1'))).toEqual([INT1, 1]);
  });

  test('NMI ends wait mode whatever RLVL is', () => {
    expect(taken(pulseLow(start('wait_above_2'), 'NMI'))).toEqual([NMI, 1]);
  });
});

describe('entry', () => {
  const FSIT = 0x08;

  test.each([
    ['a normal interrupt takes 14', 4, 0, 'bare_handler', 14, 0],
    ['level 6 is still normal with FSIT: 14', 6, FSIT, 'bare_handler', 14, 0],
    ['the high-speed interrupt takes 5', 7, FSIT, 'fast_handler', 5, 6],
  ])('%s cycles', (_, level, rlvl, handler, cycles, stackSaved) => {
    const bench = start('bare', level, rlvl);
    const { cpu, interrupts, pins } = bench.chip;
    const frameBottom = cpu.readRegister('isp') - 6;
    let acceptedNs = NaN;
    interrupts.activity.watch(({ event }) => event === 'accept' && (acceptedNs = bench.now));
    pins.set('INT0', 0);
    bench.runTo(handler);
    expect(Math.round((bench.now - acceptedNs) / CYCLE_NS)).toBe(cycles);
    expect(cpu.readRegister('isp')).toBe(frameBottom + stackSaved);
    expect(bench.run(10 * US).read('handler_flg') & 0x70c0).toBe(level << 12);
    expect(pulseLow(drive(bench, 'INT0', 1), 'INT0').read('count')).toBe(2);
    expect(bench.warnings).toEqual([]);
  });

  test('two high-speed sources give a warning', () => {
    const bench = boot('interrupts/interrupts', 'bare').write('control', 7).write('select', FSIT);
    expect(pulseLow(go(bench).run(MS), 'INT0').warnings).toMatchObject([{ register: 'RLVL' }]);
  });

  test('an address match comes before its instruction, for enabled registers only', () => {
    const bench = boot('interrupts/interrupts', 'address_match').runTo();
    expect(taken(bench)).toEqual([0x81, 0xa, 0xb, 0x80, 0xc]);
  });
});

describe('NMI around a reset', () => {
  test('it waits for the first instruction, which sets ISP', () => {
    const bench = boot('interrupts/interrupts', 'int0').run(US);
    const stackTop = bench.address('__stack_top');
    bench.chip.pins.set('NMI', 0);
    expect(bench.runTo('nmi_entry').chip.cpu.readRegister('isp')).toBe(stackTop - 6);
    expect(bench.warnings).toEqual([]);
  });

  test('a pin that is low from the start makes no request', () => {
    const bench = drive(boot('interrupts/interrupts', 'int0'), 'NMI', 0).runTo();
    expect(status(bench, 'NMI').taken).toBe(0);
  });
});

describe('key input', () => {
  test('any key interrupts, but not while another is held', () => {
    const bench = start('keys');
    for (const key of ['KI0', 'KI1', 'KI2', 'KI3']) pulseLow(bench, key);
    expect(bench.read('count')).toBe(4);
    expect(pulseLow(drive(bench, 'KI2', 0), 'KI0').read('count')).toBe(5);
  });

  test('a pin in output mode neither interrupts nor masks the others', () => {
    const bench = start('keys', 0x10);
    bench.chip.probe.writeMemory(bench.chip.registers.find('P10')!.address, Uint8Array.of(0));
    expect(bench.run(10 * US).level('KI0')).toBe(0);
    expect(bench.read('count')).toBe(0);
    expect(pulseLow(bench, 'KI1').read('count')).toBe(1);
  });

  test('PSC_7 turns it off', () => {
    expect(pulseLow(start('keys', 0, 0x80), 'KI0').read('count')).toBe(0);
  });
});

describe('shared and grouped sources', () => {
  const [IRLT, BT1] = [0x01, 0x10];

  test.each([
    ['each overflow interrupts if the handler clears BT1R', IRLT | BT1, 1, 3],
    ['a request bit that is left set shuts out later requests', IRLT | BT1, 0, 1],
    ['with IRLT at 0 requests pass whatever the request bit holds', BT1, 0, 3],
  ])('%s', (_, enables, clears, count) => {
    const bench = start('base_timer', enables, clears).run(6 * MS);
    expect(taken(bench)).toEqual(new Array(count).fill(BT1));
  });

  test('a request that was latched while disabled interrupts once it is enabled', () => {
    const bench = start('base_timer', IRLT, 1).run(2 * MS);
    expect([bench.sfr('IIO4IR'), bench.read('count')]).toEqual([BT1, 0]);
    expect(go(bench).read('count')).toBe(1);
  });

  test.each([
    [0x00, 'SDA0', 'SDA3'],
    [0x40, 'SDA3', 'SDA0'],
  ])('with IFSR at %i vector 40 ignores %s and hears %s', (ifsr, ignored, heard) => {
    const bench = start('shared_vector', 0, ifsr);
    expect(pulseLow(bench, ignored).sfr('BCN0IC')).toBe(0);
    expect(pulseLow(bench, heard).sfr('BCN3IC')).toBe(IR);
  });
});

describe('what debuggers see', () => {
  test('latency counts from the first of the requests that a masked timer made', () => {
    const bench = boot('interrupts/interrupts', 'masked_timer');
    const times: number[] = [];
    bench.chip.interrupts.activity.watch(() => times.push(bench.now));
    expect(status(bench.run(MS), 'TA0')).toMatchObject({ level: 1, pending: true, taken: 0 });
    expect(taken(go(bench))).toEqual([TA0]);
    expect(times).toHaveLength(2);
    const worstLatencyNs = times[1] - times[0];
    expect(worstLatencyNs).toBeGreaterThan(500 * US);
    expect(status(bench, 'TA0')).toMatchObject({
      vector: TA0,
      pending: false,
      taken: 1,
      worstLatencyNs,
    });
  });

  test('activity tells a request that was taken from one that was cleared', () => {
    const bench = start('enable_late');
    const events: string[] = [];
    bench.chip.interrupts.activity.watch(({ source, event }) => events.push(`${source} ${event}`));
    go(pulseLow(pulseLow(bench, 'INT0', 2), 'INT1'));
    expect(events).toEqual(['INT0 request', 'INT1 request', 'INT0 accept', 'INT1 clear']);
  });

  test('a reset withdraws requests and starts the counts again', () => {
    const bench = pulseLow(pulseLow(start('above_ipl_3'), 'INT0'), 'INT1');
    bench.chip.probe.reset();
    expect(taken(go(bench.run(MS)))).toEqual([]);
    expect(status(bench, 'INT1').taken).toBe(0);
  });
});

import { MS } from '../../support/bench';
import { decodeWithSigrok } from '../../support/sigrok';
import { describeWithTools } from '../../support/tools';
import { gaps, highFrom, MR1, MR2, MR3, TCK0, TCK1, Timing } from './timing';

const [EVENT, ONE_SHOT, PWM] = [1, 2, 3];
const IR = 0x08;

function start(program: string, variables: Record<string, number> = {}) {
  const timing = new Timing('timer-a', program, variables);
  return { timing, output: timing.edges('TA1OUT'), requests: timing.requests('TA1') };
}

describe('timer mode', () => {
  test('it interrupts and toggles its output every n + 1 counts', () => {
    const { timing, output, requests } = start('timer', { value: 199 });
    timing.runTo(700);
    expect(requests).toEqual([200, 400, 600]);
    expect(output).toEqual(highFrom(200, 400, 600));
    expect(timing.bench.read('interrupts')).toBe(3);
    expect(timing.warnings).toEqual([]);
  });

  test.each([
    ['f8', TCK0, 8],
    ['f2n with n = 3', TCK1, 6],
  ])('it counts %s', (_, mode, divisor) => {
    const { timing, requests } = start('timer', { value: 49, mode });
    timing.runTo(160 * divisor);
    expect(gaps(requests)).toEqual([50 * divisor, 50 * divisor]);
  });

  test('32 counts of fC32 take a 32nd of a second', () => {
    const { timing, requests } = start('sub_clock', { value: 31 });
    timing.bench.run(100 * MS);
    expect(gaps(requests)).toEqual([312_500, 312_500]);
  });

  test('each of the five timers has its own pin, and TA0OUT is open drain', () => {
    const timing = new Timing('timer-a', 'all_five');
    const edges = [0, 1, 2, 3, 4].map((i) => timing.edges(`TA${i}OUT`));
    timing.runTo(550);
    expect(edges.map(([first]) => first)).toEqual([
      [100, 'z'],
      [200, 1],
      [300, 1],
      [400, 1],
      [500, 1],
    ]);
  });

  test('the register shows the count, which a stop keeps and a start carries on from', () => {
    const { timing, requests } = start('timer', { value: 199 });
    expect(timing.sfr('TA1')).toBe(199);
    expect(timing.runTo(199).sfr('TA1')).toBe(0);
    expect(timing.runTo(230).sfr('TA1')).toBe(169);
    timing.write(250, 'TABSR', 0).write(1000, 'TABSR', 0x02);
    expect(timing.runTo(900).sfr('TA1')).toBe(149);
    expect(timing.bench.level('TA1OUT')).toBe(0);
    timing.runTo(1200);
    expect(requests).toEqual([200, 1150]);
  });

  test('a value written while counting takes effect at the next reload', () => {
    const { timing, output } = start('timer', { value: 199 });
    timing.write(250, 'TA1', 99).runTo(650);
    expect(output).toEqual(highFrom(200, 400, 500, 600));
    expect(timing.warnings).toEqual([]);
  });

  test.each([
    ['high', MR2 | MR1, 1050],
    ['low', MR2, 350],
  ])('the gate lets it count only while TAiIN is %s', (_, mode, expected) => {
    const { timing, requests } = start('timer', { value: 199, mode });
    timing.pulses('TA1IN', [100, 250, 1000]).runTo(1100);
    expect(requests[0]).toBe(expected);
  });

  test('polling sees the next underflow after a request that was left standing', () => {
    const { timing, requests } = start('unheeded', { value: 99 });
    timing.write(12_345, 'TA1IC', 0).runTo(13_000);
    expect(requests).toEqual([100, 12_400]);
    expect(timing.bench.level('TA1OUT')).toBe(0);
  });

  test('it slows down with the clock when the CPU changes to the on-chip oscillator', () => {
    const { timing, requests } = start('timer', { value: 199 });
    timing.write(100, 'PRCR', 1).write(100, 'CM2', 0x02).runTo(6000);
    expect(gaps(requests)).toEqual([2000, 2000]);
  });
});

describe('event counter mode', () => {
  const EDGES = [100, 200, 300, 400, 500, 600, 700, 800];

  test.each([
    ['falling', 0, [400, 800]],
    ['rising', MR1, [300, 700]],
  ])('it counts %s edges down, and toggles its output', (_, mode, expected) => {
    const { timing, output, requests } = start('events', { value: 1, mode });
    timing.pulses('TA1IN', EDGES).runTo(900);
    expect(requests).toEqual(expected);
    expect(output).toEqual(highFrom(...expected));
  });

  test('counting up, it divides by FFFFh - n + 1', () => {
    const { timing, requests } = start('events_up', { value: 0xfffd });
    timing.pulses('TA1IN', EDGES).runTo(900);
    expect(requests).toEqual([600]);
    expect(timing.sfr('TA1')).toBe(0xfffe);
  });

  test('running free, it wraps round without reloading', () => {
    const { timing, requests } = start('events', { value: 1, mode: TCK0 });
    timing.pulses('TA1IN', EDGES).runTo(900);
    expect(requests).toEqual([400]);
    expect(timing.sfr('TA1')).toBe(0xfffd);
  });

  test('with MR2, it counts up while TAiOUT is high and down while it is low', () => {
    const { timing } = start('events', { value: 50, mode: MR2 });
    timing.write(10, 'PS1', 0).pulses('TA1IN', EDGES).pulses('TA1OUT', [50, 650]);
    expect(timing.runTo(650).sfr('TA1')).toBe(53);
    expect(timing.runTo(900).sfr('TA1')).toBe(52);
  });

  test.each([
    ['TB2', 1, 100],
    ['TA0', 2, 200],
    ['TA2', 3, 300],
  ])('it counts the underflows of %s', (_, flags, period) => {
    const { timing, requests } = start('cascade', { value: 2, mode: EVENT, flags });
    timing.runTo(6 * period);
    expect(requests).toEqual([3 * period, 6 * period]);
  });
});

describe('two-phase input', () => {
  const TAZIE = 0x20;

  /** Three cycles with TAiOUT leading, until tick 1300, and then one cycle back. */
  function turn(unit: number, variables: Record<string, number>) {
    return new Timing('timer-a', 'two_phase', { unit, ...variables })
      .pulses(`TA${unit}OUT`, [100, 300, 500, 700, 900, 1100, 1500, 1700])
      .pulses(`TA${unit}IN`, [200, 400, 600, 800, 1000, 1200, 1400, 1600]);
  }

  test.each([
    [2, TCK1, 1],
    [3, 0, 1],
    [3, TCK1, 4],
    [4, 0, 4],
  ])('timer A%i with TCK1 mask %i counts %i for each cycle', (unit, mode, perCycle) => {
    const timing = turn(unit, { mode, value: 100 });
    expect(timing.runTo(1300).sfr(`TA${unit}`)).toBe(100 + 3 * perCycle);
    expect(timing.runTo(1800).sfr(`TA${unit}`)).toBe(100 + 2 * perCycle);
    expect(timing.warnings).toEqual([]);
  });

  test('the Z phase makes the next count 1, as in Figure 15.11', () => {
    const timing = turn(3, { mode: TCK1 | TCK0, value: 0, flags: TAZIE });
    timing.bench.chip.pins.set('INT2', 0);
    timing.pulses('INT2', [550, 750]);
    const counts = [450, 550, 650, 750, 850].map((tick) => timing.runTo(tick).sfr('TA3'));
    expect(counts).toEqual([4, 5, 1, 2, 3]);
  });
});

describe('one-shot mode', () => {
  test('TAiOS gives one pulse of n counts, and an interrupt at its end', () => {
    const { timing, output, requests } = start('software_one_shot', { value: 300 });
    timing.runTo(2000);
    const begin = output[0][0];
    expect(output).toEqual(highFrom(begin, begin + 300));
    expect(requests).toEqual([begin + 300]);
  });

  test('a value of 0 gives neither pulse nor interrupt', () => {
    const { timing, output, requests } = start('software_one_shot', { value: 0 });
    timing.runTo(70_000);
    expect([output, requests]).toEqual([[], []]);
  });

  test('an edge on TAiIN starts the pulse at the next count', () => {
    const { timing, output } = start('one_shot', { value: 50, mode: MR2 | MR1 });
    timing.pulses('TA1IN', [100.3, 200, 300.7]).runTo(500);
    expect(output).toEqual(highFrom(101, 151, 301, 351));
  });

  test('a trigger during the pulse reloads after one more count', () => {
    const { timing, output, requests } = start('one_shot', { value: 50, mode: MR2 });
    timing.pulses('TA1IN', [90, 100, 110, 120]).runTo(500);
    expect(output).toEqual(highFrom(100, 171));
    expect(requests).toEqual([171]);
  });

  test("another timer's underflow is a trigger", () => {
    const { timing, output } = start('cascade', { value: 30, mode: ONE_SHOT | MR2, flags: 2 });
    timing.runTo(500);
    expect(output).toEqual(highFrom(200, 230, 400, 430));
  });

  test('stopping it during the pulse takes the pin low and requests the interrupt', () => {
    const { timing, output, requests } = start('one_shot', { value: 500 });
    timing.write(100, 'ONSF', 0x02).write(200, 'TABSR', 0).runTo(1000);
    expect(output).toEqual(highFrom(100, 200));
    expect(requests).toEqual([200]);
  });

  test.each([ONE_SHOT, PWM])('selecting mode %i after reset sets the IR bit', (mode) => {
    expect(start('unheeded', { mode }).timing.sfr('TA1IC')).toBe(IR);
  });
});

describe('PWM mode', () => {
  test('16 bits: 0003h is high for 3 counts of 65535, and ignores later triggers (Figure 15.14)', () => {
    const { timing, output, requests } = start('pwm', { value: 3, mode: MR2 | MR1 });
    timing.pulses('TA1IN', [100, 200, 300]).runTo(70_000);
    expect(output).toEqual(highFrom(100, 103, 65_635, 65_638));
    expect(requests).toEqual([103, 65_638]);
  });

  test('8 bits: 0202h is high for 6 counts of 765 (Figure 15.15)', () => {
    const { timing, output } = start('pwm', { value: 0x0202, mode: MR3 | MR2 });
    timing.pulses('TA1IN', [50, 100]).runTo(1000);
    expect(output).toEqual(highFrom(100, 106, 865, 871));
    expect(timing.bench.chip.registers.find('TA1MR')!.spec.explain!()).toBe(
      '8-bit PWM, period 76.5 us, 0.78% high',
    );
  });

  test('a new width waits for the next cycle, and 0 gives no pulse and no interrupt', () => {
    const { timing, output, requests } = start('pwm', { value: 0x6400, mode: MR3 });
    timing.write(50, 'TA1', 0x0a00).write(300, 'TA1', 0).write(900, 'TA1', 0x1401).runTo(1600);
    expect(output).toEqual(highFrom(0, 100, 255, 265, 1020, 1060, 1530, 1570));
    expect(requests).toEqual([100, 265, 1060, 1570]);
  });

  test.each([
    ['high', 50, [50]],
    ['low', 200, [100]],
  ])('stopped while %s, it requests an interrupt only for a falling edge', (_, at, expected) => {
    const { timing, output, requests } = start('pwm', { value: 0x6400, mode: MR3 });
    timing.write(at, 'TABSR', 0).runTo(1000);
    expect(output).toEqual(highFrom(0, ...expected));
    expect(requests).toEqual(expected);
  });

  test('the width above the range stays high, with a warning', () => {
    const { timing, output } = start('pwm', { value: 0xff00, mode: MR3 });
    timing.runTo(1000);
    expect(output).toEqual(highFrom(0));
    expect(timing.warnings).toEqual([expect.stringMatching(/^TA1: The PWM width/)]);
  });
});

test.each([
  ['PWM', PWM | MR3, 0x6400, highFrom(2_550_000, 2_550_100)],
  ['pulse output', 0, 4, highFrom(2_549_995, 2_550_000)],
])(
  'unobserved %s schedules nothing, and is in phase when looked at',
  (_, mode, value, expected) => {
    const timing = new Timing('timer-a', 'unheeded', { mode, value }).runTo(1000);
    expect(timing.bench.chip.machine.nextActivityNs).toBe(Infinity);
    const output = timing.runTo(2_549_992).edges('TA1OUT');
    timing.runTo(2_550_100);
    expect(output.slice(0, 2)).toEqual(expected);
  },
);

test.each([
  ['TA1MR', TCK0, 'TA1MR: Change the mode only while the timer is stopped'],
  ['UDF', 0x02, 'UDF: Change TA1UD only while TA1 is stopped'],
  ['TRGSR', 0x01, 'TRGSR: Change TA1TGL only while TA1 is stopped'],
])('changing %s under a running timer gives a warning', (register, value, warning) => {
  const { timing } = start('timer', { value: 199 });
  expect(timing.write(100, register, value).runTo(200).warnings).toEqual([warning]);
});

test('a reset stops the timer and frees its pin', () => {
  const { timing, output } = start('timer', { value: 199 });
  timing.runTo(250).bench.chip.probe.reset();
  timing.runTo(450);
  expect(output).toEqual([...highFrom(200), [250, 'z']]);
  expect(timing.sfr('TABSR')).toBe(0);
});

describeWithTools(['sigrok-cli'], 'sigrok', () => {
  const decoding = { signals: ['TA1OUT'], decoder: 'pwm:data=TA1OUT', sampleNs: 100 };

  test('it decodes the duty cycles that an interrupt handler steps through', () => {
    const { bench } = new Timing('timer-a', 'fade').runTo(500);
    const annotations = 'pwm=duty-cycle';
    const duties = decodeWithSigrok(bench, { ...decoding, annotations }, () => bench.run(0.5 * MS));
    expect(duties.map(parseFloat)).toEqual([40, 60, 80, 80]);
  });

  test('it decodes the period of 16-bit PWM', () => {
    const { bench } = new Timing('timer-a', 'pwm', { value: 13_107 }).runTo(20_000);
    const annotations = 'pwm=duty-cycle:period';
    const found = decodeWithSigrok(bench, { ...decoding, annotations }, () => bench.run(12 * MS));
    expect(found).toEqual(['20.000000%', '6.6 ms']);
  });
});

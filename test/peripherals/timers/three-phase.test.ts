import { highFrom, lowFrom, Timing } from './timing';

const [INV00, INV01, INV02, INV03, INV04, INV05, INV07] = [1, 2, 4, 8, 0x10, 0x20, 0x80];
const [INV10, INV11, INV12, INV13, INV14, INV15, INV16] = [1, 2, 4, 8, 0x10, 0x20, 0x40];
const PINS = ['U', '/U', 'V', '/V', 'W', '/W'];

/** Timer B2 underflows every 1000 ticks. TA4 is 300, TA41 is 700, and the dead time is 20. */
function start(program: string, variables: Record<string, number> = {}) {
  const timing = new Timing('three-phase', program, { thinning: 1, ...variables });
  const [u, notU] = [timing.edges('U'), timing.edges('/U')];
  const levels = () => PINS.map((pin) => timing.bench.level(pin)).join('');
  return { timing, u, notU, levels, requests: timing.requests('TB2') };
}

describe('triangular modulation', () => {
  test('mode 0 changes sides TAi counts after each underflow, with dead time between', () => {
    const { timing, u, notU } = start('triangular');
    timing.runTo(3900);
    expect(u).toEqual(lowFrom(1320, 2300, 3320));
    expect(notU).toEqual(lowFrom(1000, 1300, 2320, 3300));
    expect(timing.warnings).toEqual([]);
  });

  test('mode 1 uses TAi1 and TAi in turn, for pulses centred on the carrier', () => {
    const { timing, u } = start('triangular', { control1: INV11 | INV15 });
    const [v, notW] = [timing.edges('V'), timing.edges('/W')];
    const carrierFlags = [500, 1500, 2500].map((tick) => timing.runTo(tick).sfr('INVC1') & INV13);
    timing.runTo(4900);
    expect(carrierFlags).toEqual([0, INV13, 0]);
    expect(u).toEqual(lowFrom(1700, 2300, 3700, 4300));
    expect(v).toEqual(lowFrom(1600, 2400, 3600, 4400));
    expect(notW).toEqual(lowFrom(1000, 1500, 2500, 3500, 4500));
  });

  test('it follows the example of Figure 16.8', () => {
    const { timing, u } = start('manual_example', { control1: INV11 | INV16, thinning: 2 });
    timing.runTo(10_000);
    expect(u).toEqual(lowFrom(1720, 2300, 3620, 4400, 5520, 6500));
  });

  test('INV14 makes the outputs active high, and INV12 doubles the dead time', () => {
    const { timing, u, notU } = start('triangular', { control1: INV14 | INV12 });
    timing.runTo(2900);
    expect(u).toEqual(highFrom(1340, 2300));
    expect(notU).toEqual(highFrom(1000, 1300, 2340));
  });

  test.each([
    ['the end of a pulse', 0, 1500],
    ['the shift register', INV16, 1520],
  ])('dead time triggered by %s decides whether a transfer has any', (_, control1, activeAt) => {
    const { timing, u, notU } = start('triangular', { control1 });
    timing.write(1500, 'IDB0', 0x15).write(1500, 'INVC0', INV02 | INV03 | INV07);
    timing.runTo(1900);
    expect([u.at(-1), notU.at(-1)]).toEqual([
      [1500, 1],
      [activeAt, 0],
    ]);
  });

  test('IDB0 and IDB1 read the shift register', () => {
    const { timing } = start('triangular');
    const read = (tick: number) => [timing.runTo(tick).sfr('IDB0'), timing.sfr('IDB1')];
    expect([read(500), read(1100), read(1350)]).toEqual([
      [0x3f, 0x3f],
      [0x15, 0x2a],
      [0x16, 0x29],
    ]);
  });

  test('with INV10, a write to TB2 starts the timers A too', () => {
    const { timing, u } = start('triangular', { control1: INV10 | INV15 });
    timing.write(100, 'TB2', 999).runTo(1900);
    expect(u).toEqual(lowFrom(400, 1300));
  });

  test.each([
    [0, [1000, 2000, 2800, 3600]],
    [1, [1000, 2000, 3000, 3800]],
  ])('with PWCON = %i a new carrier period gives underflows at %j', (PWCON, expected) => {
    const { timing, requests } = start('triangular', { control1: INV11 });
    timing.write(100, 'TB2SC', PWCON).write(1500, 'TB2', 799).runTo(4000);
    expect(requests).toEqual(expected);
  });
});

test('sawtooth modulation transfers at every underflow, as in Figure 16.9', () => {
  const { timing, u, notU } = start('sawtooth', { thinning: 2 });
  timing.runTo(4900);
  expect(u).toEqual(lowFrom(1020, 1300, 2020, 2300));
  expect(notU).toEqual(lowFrom(3020, 3300, 4020, 4300));
  expect(timing.warnings).toEqual([]);
});

test.each([
  ['every third underflow', 0, 0, 3, [3000, 6000]],
  ['every underflow in mode 0, whatever INV01 says', INV01, 0, 3, [3000, 6000]],
  ['every second rising edge', INV01, INV11, 2, [3000, 7000]],
  ['every falling edge', INV01 | INV00, INV11, 1, [2000, 4000, 6000]],
  ['every second falling edge, the first one early', INV01 | INV00, INV11, 2, [2000, 6000]],
])('timer B2 interrupts at %s', (_, control0, control1, thinning, expected) => {
  const { timing, requests } = start('triangular', { control0, control1, thinning });
  timing.runTo(7500);
  expect(requests).toEqual(expected);
});

describe('cutoff', () => {
  test('both sides active set INV05, and reach the pins while INV04 is 0', () => {
    const { timing, levels } = start('shoot_through');
    expect(timing.runTo(1200).sfr('INVC0')).toBe(INV02 | INV03);
    expect(timing.runTo(1900).sfr('INVC0')).toBe(INV02 | INV03 | INV05);
    expect(levels()).toBe('001111');
  });

  test('with INV04 all six pins float before that, until INV05 is cleared along with INV04', () => {
    const { timing, u, levels } = start('shoot_through', { control0: INV04 });
    timing.write(2500, 'INVC0', INV02 | INV03 | INV04).write(2700, 'INVC0', INV02 | INV03);
    expect(timing.runTo(2600).sfr('INVC0')).toBe(INV02 | INV04 | INV05);
    expect(u).toEqual([[1320, 'z']]);
    expect(levels()).toBe('zzzzzz');
    timing.runTo(2800);
    expect(levels()).toBe('101010');
  });

  test('NMI floats the pins at once, and they stay off until it is high and INV03 is set', () => {
    const { timing, u, levels } = start('triangular');
    timing.pulses('NMI', [10, 1450.5, 1700]);
    for (const tick of [1600, 1800]) timing.write(tick, 'INVC0', INV02 | INV03);
    expect(timing.runTo(1750).sfr('INVC0')).toBe(INV02);
    expect(levels()).toBe('zzzzzz');
    timing.runTo(1900);
    expect(u.slice(1)).toEqual([
      [1450.5, 'z'],
      [1800, 0],
    ]);
  });

  test('it floats those pins even where they are port outputs', () => {
    const { timing } = start('triangular');
    timing.write(10, 'PS1', 0).write(10, 'PD7', 0xfc).write(20, 'INVC0', INV02).runTo(30);
    expect(['P7_2', 'P7_5', 'P7_6'].map((pin) => timing.bench.level(pin))).toEqual(['z', 'z', 0]);
  });
});

test('settings that the manual forbids give warnings', () => {
  const { timing } = start('sawtooth', { control1: INV11, thinning: 0 });
  expect(timing.write(100, 'INVC1', 0).runTo(200).warnings).toEqual([
    'ICTB2: The count must be 1 to 15',
    'INVC1: INV11 must be 0 for sawtooth modulation',
    'INVC1: Change INVC1 only while timers A1, A2, A4 and B2 are stopped',
  ]);
});

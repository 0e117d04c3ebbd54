import { MR0, MR1, MR3, TCK0, Timing } from './timing';

function start(program: string, variables: Record<string, number> = {}) {
  const timing = new Timing('timer-b', program, variables);
  return { timing, requests: timing.requests('TB0') };
}

test('timer mode interrupts every n + 1 counts, and shows its count', () => {
  const { timing, requests } = start('timer', { value: 299 });
  expect(timing.runTo(700).sfr('TB0')).toBe(199);
  expect(requests).toEqual([300, 600]);
  expect(timing.warnings).toEqual([]);
});

test.each([
  ['falling', 0, [400, 800]],
  ['rising', MR0, [300, 700]],
  ['both', MR1, [200, 400, 600, 800]],
])('event counter mode counts %s edges', (_, mode, expected) => {
  const { timing, requests } = start('events', { value: 1, mode });
  timing.pulses('TB0IN', [100, 200, 300, 400, 500, 600, 700, 800]).runTo(900);
  expect(requests).toEqual(expected);
});

test('each timer can count the one before it in its group of three', () => {
  const { timing, requests } = start('chains');
  const [tb1, tb3, tb4, tb5] = ['TB1', 'TB3', 'TB4', 'TB5'].map((name) => timing.requests(name));
  timing.runTo(2000);
  expect([requests[0], tb1[0]]).toEqual([2 * 100, 3 * 2 * 100]);
  expect([tb3[0] - tb5[0], tb4[0] - tb5[0]]).toEqual([5 * 50 - 50, 7 * 5 * 50 - 50]);
});

describe('pulse measurement', () => {
  const EDGES = [1000, 1400, 3000, 3800, 6200, 7000];

  test.each([
    ['period between falling edges', 0, [2400, 3200]],
    ['period between rising edges', MR0, [2000, 3200]],
    ['width of high and low', MR1, [400, 1600, 800, 2400, 800]],
    ['period in counts of f8', TCK0, [300, 400]],
  ])('it measures the %s, with no interrupt for the first edge', (_, mode, expected) => {
    const { bench } = start('measure', { mode }).timing.pulses('TB0IN', EDGES).runTo(8000);
    expect(bench.readArray('results', 2, bench.read('interrupts'))).toEqual(expected);
    expect(bench.warnings).toEqual([]);
  });

  test('an overflow interrupts and sets MR3, which the handler clears by writing the mode', () => {
    const { timing, requests } = start('measure', { mode: MR0 });
    timing.pulses('TB0IN', [1000, 2000, 71_000]);
    expect(timing.runTo(66_537).sfr('TB0MR') & MR3).toBe(MR3);
    timing.runTo(72_000);
    expect(requests).toEqual([1000 + 65_536, 71_000]);
    expect(timing.bench.read('overflows')).toBe(1);
    expect(timing.bench.readArray('results', 2, 1)).toEqual([70_000 - 65_536]);
  });

  test('MR3 stays set if the mode is written before one more count', () => {
    const { timing } = start('measure');
    timing.write(100, 'TB0IC', 0).write(65_536.5, 'TB0MR', 0x02).write(65_540, 'TB0MR', 0x02);
    expect(timing.runTo(65_539).sfr('TB0MR')).toBe(MR3 | 0x02);
    expect(timing.runTo(65_541).sfr('TB0MR')).toBe(0x02);
  });

  test('changing the edge while counting requests the interrupt, and rewriting it does not', () => {
    const { timing, requests } = start('measure');
    timing.write(100, 'TB0MR', 0x02).write(200, 'TB0MR', 0x02 | MR0);
    expect(timing.runTo(300).warnings).toEqual([]);
    expect(requests).toEqual([200]);
  });

  test('the forbidden edge setting gives a warning', () => {
    const { timing } = start('measure', { mode: MR1 | MR0 });
    expect(timing.runTo(10).warnings).toEqual(['TB0MR: MR1 and MR0 must not both be 1']);
  });
});

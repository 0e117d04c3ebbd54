import { type Bench, boot, MS, US } from '../../support/bench';
import { writeRegister } from '../can/support';

/** Runs to the write that starts the timer. Later times are in microseconds from there. */
function start(program: string, watch: string[] = []) {
  const bench = boot('iio/timer', program);
  const edges = Object.fromEntries(watch.map((pin) => [pin, bench.edges(pin)]));
  const { machine } = bench.chip;
  while (!(bench.sfr('G1BCR1') & 0x10) && bench.now < 5 * MS) {
    bench.run(machine.nextActivityNs + 1 - bench.now);
  }
  const startNs = bench.now - 1;
  const runTo = (us: number) => bench.run(startNs + us * US - bench.now);
  /** A pin's changes since the start, as [microseconds, level]. */
  const changes = (pin: string) =>
    edges[pin]
      .filter(({ t }) => t > startNs)
      .map(({ t, level }) => [Math.round((t - startNs) / 10) / 100, level]);
  return { bench, startNs, runTo, changes };
}

describe('the base timer', () => {
  const counts = (program: string, length: number) => {
    const { runTo } = start(program);
    return Array.from({ length }, (_, us) => runTo(us + 0.5).sfr('G1BT'));
  };

  test('is reset two counts after it matches G1PO0', () => {
    expect(counts('up', 26)).toEqual(Array.from({ length: 26 }, (_, us) => us % 12));
  });

  test('counting up and down, turns two counts after the match', () => {
    const sweep = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1];
    expect(counts('up_down', 50)).toEqual([...sweep, ...sweep, 0, 1]);
  });

  test('counts on from a written value, past a match it has missed', () => {
    const { bench, runTo } = start('up');
    writeRegister(runTo(3.5).chip, 'G1BT', 0xfff0);
    expect([runTo(13.5).sfr('G1BT'), runTo(19.5 + 13).sfr('G1BT')]).toEqual([0xfffa, 1]);
    writeRegister(bench.chip, 'G1BCR1', 0);
    writeRegister(bench.chip, 'G1BT', 5);
    expect(bench.run(10 * US).sfr('G1BT')).toBe(0);
  });

  test('is held at 0 while INT1 is low, with RST2', () => {
    const { bench, runTo } = start('reset_by_pin');
    expect(runTo(7.5).sfr('G1BT')).toBe(7);
    bench.chip.pins.set('INT1', 0);
    expect(runTo(20).sfr('G1BT')).toBe(0);
    bench.chip.pins.set('INT1', 1);
    expect(runTo(24.5).sfr('G1BT')).toBe(4);
  });

  test.each([
    ['overflow_15', [2048, 4096, 6144]],
    ['overflow_14', [1024, 2048, 3072]],
    ['overflow_9', [32, 64, 96]],
    ['overflow_up_down', [3072, 7168]],
  ])('%s interrupts after %j us', (program, times) => {
    const { runTo, changes } = start(program, ['P0_1']);
    runTo(times.at(-1)! + 10);
    const delays = changes('P0_1').map(([us], i) => Number(us) - times[i]);
    expect(delays).toHaveLength(times.length);
    for (const delayUs of delays) expect(Math.abs(delayUs - 1)).toBeLessThan(1);
  });

  function turn(bench: Bench, [leading, lagging]: string[], cycles: number) {
    for (let i = 0; i < 2 * cycles; i++) {
      for (const pin of [leading, lagging]) bench.run(1 * US).chip.pins.set(pin, i % 2 ? 0 : 1);
    }
    return bench.sfr('G1BT');
  }

  test('counts every edge of two phases, up or down, and wraps at G1PO0 + 2', () => {
    const { bench } = start('two_phase');
    expect(turn(bench, ['P8_0', 'P8_1'], 2)).toBe(8);
    expect(turn(bench, ['P8_0', 'P8_1'], 2)).toBe(16 - 12);
    expect(turn(bench, ['P8_1', 'P8_0'], 2)).toBe(0xfffc);
  });

  test('divides two-phase pulses too', () => {
    expect(turn(start('two_phase_halved').bench, ['P8_0', 'P8_1'], 3)).toBe(6);
  });

  test('warns if it is set up before its clock', () => {
    const bench = boot('iio/timer', 'forget_the_clock').runTo();
    expect(bench.warnings).toMatchObject([{ section: '27.12.1' }]);
  });
});

describe('waveform generation', () => {
  const PINS = ['P11_1', 'P11_2', 'P11_3', 'P14_0', 'P14_1', 'P14_2', 'P14_3'];
  const alternating = (first: number, times: number[]) =>
    times.map((us, i) => [us, (first + i) % 2]);

  test('each mode gives the widths of its table', () => {
    const { bench, runTo, changes } = start('waveforms', PINS);
    runTo(325);
    expect(changes('P11_1')).toEqual(alternating(1, [30, 100, 130, 200, 230, 300]));
    expect(changes('P11_2')).toEqual(alternating(1, [20, 45, 120, 145, 220, 245, 320]));
    expect(changes('P14_0')).toEqual(alternating(1, [10, 110, 210, 310]));
    // IVL starts it high, and INV then turns that over.
    expect(changes('P14_1')).toEqual(alternating(1, [100, 130, 200, 230, 300]));
    // The odd channel of a set/reset pair, and a value that is never reached.
    expect([changes('P11_3'), changes('P14_3')]).toEqual([[], []]);
    expect(bench.warnings).toEqual([]);
  });

  test('a new value counts at once, or with RLD from the next reset', () => {
    const { bench, runTo, changes } = start('waveforms', PINS);
    runTo(110);
    for (const name of ['G1PO1', 'G1PO6']) writeRegister(bench.chip, name, 60);
    runTo(290);
    expect(changes('P11_1')).toEqual(alternating(1, [30, 100, 160, 200, 260]));
    expect(changes('P14_2')).toEqual(alternating(1, [30, 100, 130, 200, 260]));
  });

  test('a match sets its request bit, and costs nothing more until that is cleared', () => {
    const { bench, runTo } = start('waveforms');
    expect([runTo(29.9).sfr('IIO8IR'), runTo(30.1).sfr('IIO8IR')]).toEqual([0, 0x02]);
    expect(runTo(1040).chip.machine.scheduler.nextNs).toBe(Infinity);
    writeRegister(bench.chip, 'IIO8IR', 0);
    expect([runTo(1129.9).sfr('IIO8IR'), runTo(1130.1).sfr('IIO8IR')]).toEqual([0, 0x02]);
  });

  test('a reset that a match has set off happens even if G1PO0 changes first', () => {
    const { runTo, changes } = start('growing_period', ['P11_1']);
    runTo(200);
    const falls = changes('P11_1').filter(([, level]) => level === 0);
    expect(falls.map(([us]) => Math.round((Number(us) * 32) / 62))).toEqual([20, 50, 90]);
  });
});

describe('time measurement', () => {
  /** Pulses of 20 us from 100.25 us on, every 100 us, and before them a glitch of 2.5 us. */
  function measure(program: string, pin = 'P14_2') {
    const rig = start(program);
    const pulses = [[50, 2.5], ...[1, 2, 3, 4, 5, 6].map((i) => [100 * i, 20])];
    for (const [us, widthUs] of pulses) {
      rig.bench.chip.pins.set(pin, 1, rig.startNs + (us + 0.25) * US);
      rig.bench.chip.pins.set(pin, 0, rig.startNs + (us + 0.25 + widthUs) * US);
    }
    return rig;
  }

  test.each([
    ['rising', [50, 100, 200, 300]],
    ['falling', [52, 120, 220, 320]],
    ['both_edges', [50, 52, 100, 120]],
    ['filtered', [103, 203, 303, 403]],
    ['prescaled', [200, 500, 0, 0]],
    ['gated_until_match', [50, 400, 0, 0]],
  ])('%s captures %j', (program, captures) => {
    expect(measure(program).runTo(700).readArray('captures', 2)).toEqual(captures);
  });

  test('the gate stays shut after one capture until GSC is written', () => {
    const { bench, runTo } = measure('gated');
    writeRegister(runTo(450).chip, 'G1TMCR6', 0x51);
    expect(runTo(700).readArray('captures', 2)).toEqual([50, 500, 0, 0]);
    expect(bench.sfr('G1TMCR6')).toBe(0x11);
  });

  test('a capture can request DMA', () => {
    const { runTo } = measure('capture_by_dma', 'P11_3');
    expect(runTo(700).readArray('captures', 2)).toEqual([50, 100, 200, 300]);
  });
});

import { type Bench, MS, US } from '../../support/bench';
import { complaints, CYCLE_NS, script } from '../../support/register-script';

const COUNTS = 32768;
/** With the CPU clock at 4 MHz. */
const PERIOD_NS = COUNTS * 16 * CYCLE_NS;

function runToUnderflow(bench: Bench) {
  bench.chip.diagnostics.caught.add('watchdog');
  const stop = bench.runToStop(10_000 * MS);
  expect(stop).toMatchObject({ kind: 'caught', diagnostic: { kind: 'watchdog' } });
  return bench.now;
}

describe('the watchdog timer', () => {
  it('stands still until WDTS is written', () => {
    const bench = script('').run(PERIOD_NS * 1.1);
    expect(bench.read('alarms')).toBe(0);
  });

  it.each([
    ['the CPU clock / 16', 'WDTS=00', PERIOD_NS],
    ['the CPU clock / 128', 'WDC=80 WDTS=00', 8 * PERIOD_NS],
    ['the sub clock / 2', 'CM0=10 CM0=90 WDTS=00', 2000 * MS],
    ['the on-chip oscillator', 'PM2=04 WDTS=00', COUNTS * US],
  ])('runs out after 32768 counts of %s', (_, writes, periodNs) => {
    const bench = script(writes);
    const first = runToUnderflow(bench);
    expect(runToUnderflow(bench) - first).toBe(periodNs);
  });

  it('interrupts, sets D43 and warns', () => {
    const bench = script('WDTS=00').runTo('written');
    expect(bench.run(PERIOD_NS - 50 * US).read('alarms')).toBe(0);
    expect(bench.run(100 * US).read('alarms')).toBe(1);
    expect(bench.read('alarm_d4int')).toBe(0x08);
    expect(complaints(bench)).toEqual(['watchdog 12']);
  });

  it('shows the high bits of its counter in WDC', () => {
    const bench = script('WDTS=00').runTo();
    expect(bench.sfr('WDC')).toBe(0x1f);
    expect(bench.run(PERIOD_NS / 4).sfr('WDC')).toBe(0x17);
  });

  it('never runs out while it is fed', () => {
    const bench = script('PM2=04', 'then_feed_watchdog', { xtalHz: 1e6 }).run(100 * MS);
    expect(complaints(bench)).toEqual([]);
    expect(bench.sfr('WDC')).toBe(0x1f);
  });

  it('resets the chip once CM06 is set, which firmware cannot undo', () => {
    const bench = script('CM0=48 CM0=08 TCSPR=83 PM2=04 WDTS=00').runTo('restarted');
    expect(['CM0', 'PM2', 'TCSPR'].map((name) => bench.sfr(name))).toEqual([0x08, 0, 0x83]);
    expect(bench.run(2 * COUNTS * US).read('starts')).toBe(2);
  });

  it('lets a debugger that catches it see where the program was stuck', () => {
    const bench = script('CM0=48 PM2=04 WDTS=00');
    runToUnderflow(bench);
    expect(bench.image.symbols.describe(bench.chip.cpu.pc)).toMatch(/finished/);
    expect(bench.runTo('restarted').read('starts')).toBe(2);
  });

  it('holds its count through wait mode', () => {
    const bench = script('INT0IC=01 WDTS=00', 'then_wait').runTo('written');
    bench.chip.pins.set('INT0', 0, bench.now + 1000 * MS);
    expect((runToUnderflow(bench) - PERIOD_NS) / MS).toBeCloseTo(1000, -0.3);
  });

  it('holds its count while HOLD is low', () => {
    const [free, held] = [0, 300 * MS].map((holdNs) => {
      const bench = script('PM0=81 WDTS=00').runTo();
      bench.chip.pins.set('HOLD', 0, MS);
      bench.chip.pins.set('HOLD', 1, MS + holdNs);
      return runToUnderflow(bench);
    });
    expect(held - free).toBe(300 * MS);
  });

  it('resets a waiting chip in count source protection mode', () => {
    const bench = script('CM0=48 PM2=04 WDTS=00', 'then_wait').runTo('restarted');
    expect(bench.now / MS).toBeCloseTo(33.2, 0);
  });

  it('cannot end wait mode with its interrupt, which is taken afterwards', () => {
    const bench = script('INT0IC=01 PM2=04 WDTS=00', 'then_wait').run(40 * MS);
    expect(bench.read('alarms')).toBe(0);
    bench.chip.pins.set('INT0', 0);
    expect(bench.runTo().read('alarms')).toBe(1);
  });
});

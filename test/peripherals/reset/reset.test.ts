import { type Bench, MS, US } from '../../support/bench';
import { complaints, CYCLE_NS, script } from '../../support/register-script';

/** Settings that tell the resets apart: a port, the prescaler, the warm start flag and the mode. */
const MARKS = 'PD6=FF TCSPR=83 WDC=00 PM0=81';
const marksOf = (bench: Bench) => ['PD6', 'TCSPR', 'WDC', 'PM0'].map((name) => bench.sfr(name));

function setSupply(bench: Bench, volts: number) {
  bench.chip.pins.setVolts('VCC1', volts);
  return bench;
}

describe('reset', () => {
  it.each([
    ['M30845FJ', 168],
    ['M30842MC', 40],
  ])('starts the %s after %i cycles', (part, cycles) => {
    const bench = script('', 'write_all', { part }).runTo();
    bench.chip.pins.set('RESET', 0);
    bench.chip.pins.set('RESET', 1, 2 * MS);
    expect(bench.runTo('_start').now).toBe(2 * MS + cycles * CYCLE_NS);
  });

  it('by the pin floats the ports at once, and keeps only RAM and the warm start flag', () => {
    const bench = script(MARKS).runTo();
    expect(bench.level('P6_0')).toBe(0);
    bench.chip.pins.set('RESET', 0);
    expect([bench.level('P6_0'), bench.run(10 * MS).read('starts')]).toEqual(['z', 1]);
    bench.chip.pins.set('RESET', 'z');
    expect(marksOf(bench.runTo('restarted'))).toEqual([0, 0, 0x20, 0x80]);
    expect(bench.read('starts')).toBe(2);
  });

  it('by software keeps TCSPR and the processor mode too, and is no warning', () => {
    const bench = script(`${MARKS} PM0=89 PD7=FF`).runTo('restarted');
    expect([...marksOf(bench), bench.sfr('PD7')]).toEqual([0, 0x83, 0x20, 0x81, 0]);
    expect(complaints(bench)).toEqual([]);
  });

  it('by software can be caught before it happens', () => {
    const bench = script('PD6=FF PM0=88');
    bench.chip.diagnostics.caught.add('reset');
    expect(bench.runToStop()).toMatchObject({ diagnostic: { message: 'Software reset' } });
    expect(bench.image.symbols.describe(bench.chip.cpu.pc)).toMatch(/write_all/);
    expect([bench.sfr('PD6'), bench.runTo('restarted').sfr('PD6')]).toEqual([0xff, 0]);
  });

  it('by software warns when the CPU is not on the main clock', () => {
    expect(complaints(script('CM2=02 PM0=88').runTo('restarted'))).toEqual(['PM0 5.3']);
  });

  it('happens when firmware pulls its own RESET pin low', () => {
    const bench = script('PD6=01', 'write_all', {
      wire: ({ pins }) => pins.find('P6_0').net.join(pins.find('RESET').net),
    });
    expect(bench.runTo('restarted').sfr('PD6')).toBe(0);
  });

  it('by power-on takes the same course at any moment, and gives a cold start', () => {
    const bench = script('MCD=12 WDC=00').runTo('write_all');
    const firstNs = bench.now;
    const loadNs = bench.runTo().run(12_345).now;
    bench.chip.probe.reset('power-on');
    expect(bench.runTo('write_all').now - loadNs).toBe(firstNs);
    expect(bench.sfr('WDC')).toBe(0);
  });

  it('follows a loss of power, with a cold start', () => {
    const bench = setSupply(script(MARKS).runTo(), 0).run(10 * MS);
    expect(bench.read('starts')).toBe(1);
    expect(marksOf(setSupply(bench, 5).runTo('restarted'))).toEqual([0, 0, 0, 0x80]);
  });
});

describe('brown-out reset', () => {
  it('holds the chip from Vdet3 until 6 ms after the supply passes Vdet3r', () => {
    const bench = setSupply(script(`${MARKS} VCR2=40`).runTo(), 2.9);
    expect(bench.sfr('PD6')).toBe(0);
    setSupply(bench.run(MS), 3.05).run(10 * MS);
    setSupply(bench, 5).run(3 * MS);
    setSupply(bench, 2.9).run(10 * MS);
    const backNs = setSupply(bench, 5).now;
    expect(bench.runTo('_start').now - backNs).toBeCloseTo(6 * MS + 168 * CYCLE_NS, -2);
    expect(marksOf(bench)).toEqual([0, 0, 0x20, 0x80]);
  });

  it('needs VC26', () => {
    expect(setSupply(script('PD6=FF').runTo(), 2.9).run(MS).sfr('PD6')).toBe(0xff);
  });

  it('waits for the end of stop mode', () => {
    const bench = setSupply(script('PD6=FF VCR2=40', 'then_stop').run(MS), 2.9).run(MS);
    expect(bench.sfr('PD6')).toBe(0xff);
    bench.chip.pins.set('NMI', 0);
    expect(bench.sfr('PD6')).toBe(0);
  });

  it('does not exist on the T versions', () => {
    const bench = script('PD6=FF VCR2=C0', 'write_all', { part: 'M30845FJT' }).runTo();
    expect(setSupply(bench, 2.9).run(MS).sfr('PD6')).toBe(0xff);
    expect(complaints(bench)).toEqual(['VCR2 6']);
  });
});

describe('low voltage detection', () => {
  it('shows in VC13 only with VC27', () => {
    expect(setSupply(script('').runTo(), 3.5).run(US).sfr('VCR1')).toBe(0x08);
    expect(setSupply(script('VCR2=80').runTo(), 3.5).run(US).sfr('VCR1')).toBe(0);
  });

  it('interrupts at a crossing in either direction, but only once D42 is cleared', () => {
    const bench = setSupply(script('VCR2=80 D4INT=01').runTo(), 3.5).run(MS);
    const seen = () => ['alarms', 'alarm_d4int', 'alarm_vcr1'].map((name) => bench.read(name));
    expect(seen()).toEqual([1, 0x05, 0]);
    setSupply(setSupply(bench, 5).run(MS), 3.5).run(MS);
    expect(seen()).toEqual([1, 0x05, 0]);
    bench.chip.probe.writeMemory(0x2f, Uint8Array.of(0x01));
    setSupply(bench, 5).run(MS);
    expect(seen()).toEqual([2, 0x05, 0x08]);
  });

  it.each([
    ['00', 0x04],
    ['30', 0],
  ])('with D4INT=%s, filters a dip of 100 cycles to D42=%i', (d4int, d42) => {
    const bench = setSupply(script(`VCR2=80 D4INT=${d4int}`).runTo(), 3.5).run(100 * CYCLE_NS);
    expect(setSupply(bench, 5).run(MS).sfr('D4INT') & 0x04).toBe(d42);
    expect(bench.read('alarms')).toBe(0);
  });

  it.each(['then_wait', 'then_stop'])('ends the sleep of %s when the supply is back', (program) => {
    const bench = setSupply(script('VCR2=80 D4INT=03', program), 3.5).run(5 * MS);
    expect(bench.chip.clockControl.power.mode).not.toBe('run');
    const before = bench.read('alarms');
    setSupply(bench, 5).runTo('finished', MS);
    expect(bench.run(MS).read('alarms')).toBe(before + 1);
  });

  it('does not end wait mode without D41', () => {
    const bench = setSupply(script('VCR2=80 D4INT=01', 'then_wait').run(MS), 3.5).run(MS);
    expect(setSupply(bench, 5).run(MS).chip.clockControl.power.mode).toBe('wait');
  });

  it('ends stop mode at once if the supply is good already', () => {
    expect(script('VCR2=80 D4INT=03', 'then_stop').runTo('finished', MS).read('alarms')).toBe(1);
  });
});

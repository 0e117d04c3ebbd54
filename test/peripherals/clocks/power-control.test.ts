import { type Bench, MS, US } from '../../support/bench';
import { complaints, script } from '../../support/register-script';

/** Timer A0 interrupts after 256 counts of f2n, which is 32 MHz / 30: 240 us. */
const TIMER = 'TCSPR=8F TA0MR=80 TA0=FF TA0IC=02 TABSR=01';

const modeOf = (bench: Bench) => bench.chip.clockControl.power.mode;

function pulse(bench: Bench, pin: string, atNs: number) {
  bench.chip.pins.set(pin, 0, atNs);
  bench.chip.pins.set(pin, 1, atNs + US);
}

describe('wait mode', () => {
  it('ends at each interrupt of a timer, whose clock keeps running', () => {
    const bench = script(TIMER, 'then_idle').runTo('on_interrupt').runTo('on_interrupt');
    const start = bench.now;
    expect(modeOf(bench.run(100 * US))).toBe('wait');
    expect(bench.runTo('on_interrupt').now - start).toBe(240 * US);
    expect(complaints(bench)).toEqual([]);
  });

  it('is not ended by a request at or below RLVL', () => {
    const bench = script(`RLVL=02 ${TIMER}`, 'then_wait').run(5 * MS);
    expect([modeOf(bench), bench.read('interrupts')]).toEqual(['wait', 0]);
  });

  it('stops the peripheral clocks with CM02, until a pin ends it', () => {
    const bench = script(`CM0=0C INT0IC=01 ${TIMER}`, 'then_wait').run(5 * MS);
    expect([modeOf(bench), bench.chip.clocks.f1.hz]).toEqual(['wait', 0]);
    expect(bench.read('interrupts')).toBe(0);
    pulse(bench, 'INT0', 6 * MS);
    bench.runTo();
    expect([bench.read('interrupts'), bench.chip.clocks.f1.hz]).toEqual([1, 32e6]);
  });

  it('keeps fC32 running with CM02', () => {
    // Ten counts at 1024 Hz.
    const bench = script('CM0=1C TA0MR=C0 TA0=09 TA0IC=01 TABSR=01', 'then_wait').runTo();
    expect(bench.now / MS).toBeCloseTo(10.1, 0);
  });

  it('is not entered while PM21 is set', () => {
    expect(complaints(script('PM2=02', 'then_wait').runTo('finished', MS))).toEqual(['PM2 9.6']);
  });

  it.each([
    ['CM0=0C MCD=12', 'CM0 27.5.6.1'],
    ['CM0=14 CM0=94', 'CM0 27.5.6.3'],
    ['PLC0=D3', 'PLC0 9.5'],
  ])('warns when entered after %s', (writes, complaint) => {
    expect(complaints(script(writes, 'then_wait').run(20 * MS))).toEqual([complaint]);
  });
});

describe('stop mode', () => {
  it.each(['INT0', 'NMI'])('stops every clock until %s, then divides by 8', (pin) => {
    const bench = script(`CM0=10 MCD=12 INT0IC=01 ${TIMER}`, 'then_stop').run(5 * MS);
    const { main, bclk, f1, fC32 } = bench.chip.clocks;
    expect([modeOf(bench), main.hz, bclk.hz, f1.hz, fC32.hz]).toEqual(['stop', 0, 0, 0, 0]);
    pulse(bench, pin, 6 * MS);
    bench.runTo('finished', 2 * MS);
    expect(bench.read('interrupts')).toBe(1);
    expect(['MCD', 'CM0', 'CM1'].map((name) => bench.sfr(name))).toEqual([0x08, 0x18, 0x20]);
    expect([bclk.hz, ...complaints(bench)]).toEqual([4e6]);
  });

  it('runs the instruction that was queued before the handler', () => {
    const bench = script('INT0IC=01', 'then_stop_and_look');
    pulse(bench, 'INT0', MS);
    bench.runTo();
    expect([bench.read('loaded'), bench.read('interrupts')]).toEqual([0, 1]);
  });

  it('ends at once on a good supply with D41, at the same time whether traced or not', () => {
    const [free, traced] = [undefined, () => {}].map((tracer) => {
      const bench = script('VCR2=80 D4INT=03', 'then_stop');
      if (tracer) bench.chip.cpu.addTracer(tracer);
      return bench.runTo('on_alarm', 2 * MS).now;
    });
    expect(traced).toBe(free);
  });

  it('is ended by the RESET pin', () => {
    const bench = script('', 'then_stop');
    pulse(bench, 'RESET', MS);
    expect(modeOf(bench.runTo('restarted'))).toBe('run');
  });

  it('is refused while NMI is low', () => {
    const bench = script('', 'then_stop').runTo('written');
    bench.chip.pins.set('NMI', 0);
    expect(complaints(bench.runTo('finished', MS))).toEqual(['CM1 27.5.6.2']);
  });

  it('is refused while the watchdog counts the on-chip oscillator', () => {
    expect(complaints(script('PM2=04', 'then_stop').runTo('finished', MS))).toEqual(['CM1 12.1']);
  });
});

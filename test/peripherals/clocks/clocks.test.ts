import { type Bench, MS, US } from '../../support/bench';
import { complaints, script } from '../../support/register-script';

const MHZ = 1e6;
const SUB_CLOCK = 'CM0=18 CM0=10';

function periodsOf(bench: Bench, pin: string, forNs: number) {
  const edges = bench.edges(pin);
  bench.run(forNs);
  const rises = edges.filter(({ level }) => level === 1).map(({ t }) => t);
  return [...new Set(rises.slice(1).map((t, i) => t - rises[i]))].sort();
}

describe('the CPU and peripheral clocks', () => {
  it('start from the main clock, with the CPU at an eighth of it', () => {
    const { bclk, f1, f8, f32, fAD, f2n, fC32 } = script('').runTo().chip.clocks;
    const rates = [bclk, f1, f8, f32, fAD, f2n, fC32].map(({ hz }) => hz / MHZ);
    expect(rates).toEqual([4, 32, 4, 1, 32, 0, 0]);
  });

  it.each([
    ['MCD=12', 8 * MHZ, 8 * MHZ],
    ['MCD=03', (8 * MHZ) / 3, 8 * MHZ],
    ['MCD=0E', (8 * MHZ) / 14, 8 * MHZ],
    ['MCD=00', 0.5 * MHZ, 8 * MHZ],
    ['PLC0=54 PLC1=02 PLC0=D4 CM1=A0 MCD=12', 32 * MHZ, 32 * MHZ],
    ['PLC0=53 PLC1=02 PLC0=D3 CM1=A0', 3 * MHZ, 24 * MHZ],
    ['PLC0=53 PLC1=06 PLC0=D3 CM1=A0 MCD=02', 8 * MHZ, 16 * MHZ],
    ['CM2=02', MHZ / 8, MHZ],
    ['CM2=02 MCD=12 CM0=28', MHZ, MHZ],
    [`${SUB_CLOCK} CM0=90`, 32768, 8 * MHZ],
    [`${SUB_CLOCK} CM0=90 CM0=B0`, 32768, 0],
    ['PLC0=54 PLC1=02 PLC0=D4 CM1=A0 PM2=10', 8 * MHZ, 32 * MHZ],
  ])('follow %s from an 8 MHz crystal', (writes, cpuHz, f1Hz) => {
    const bench = script(writes, 'write_all', { xtalHz: 8 * MHZ }).runTo();
    expect(bench.chip.clocks.bclk.hz).toBeCloseTo(cpuHz, 3);
    expect(bench.chip.clocks.f1.hz).toBeCloseTo(f1Hz, 3);
    expect(complaints(bench)).toEqual([]);
  });

  it('make the same code take 16 times as long when divided by 16', () => {
    const [fast, slow] = ['MCD=12', 'MCD=00'].map((writes) => {
      const bench = script(writes, 'write_all', { xtalHz: 10 * MHZ }).runTo('written');
      const start = bench.now;
      return bench.runTo().now - start;
    });
    expect(fast).toBeGreaterThan(0);
    expect(slow).toBe(16 * fast);
  });

  it('force division by 8 on entering low-power consumption mode', () => {
    expect(script(`MCD=12 ${SUB_CLOCK} CM0=90 CM0=B0`).runTo().sfr('MCD')).toBe(0x08);
  });

  it.each([
    ['TCSPR=05', 0],
    ['TCSPR=80', 32 * MHZ],
    ['TCSPR=85', 3.2 * MHZ],
    ['CM2=02 TCSPR=81', MHZ / 2],
    ['CM2=02 PM2=40 TCSPR=81', 16 * MHZ],
    ['PM2=80 TCSPR=82', MHZ / 4],
  ])('give f2n by %s', (writes, hz) => {
    expect(script(writes).runTo().chip.clocks.f2n.hz).toBe(hz);
  });

  it('let firmware stop the f2n divider with a write of 0', () => {
    expect(complaints(script('TCSPR=83 TCSPR=00 TCSPR=05 TCSPR=85').runTo())).toEqual([]);
  });

  it('give CAN the main clock in place of f1 with PM25', () => {
    expect(script('CM2=02').runTo().chip.clocks.can.hz).toBe(MHZ);
    expect(script('CM2=02 PM2=20').runTo().chip.clocks.can.hz).toBe(32 * MHZ);
  });

  it('start the period of fC32 over at CPSR', () => {
    const bench = script(SUB_CLOCK)
      .runTo()
      .run(500 * US);
    const { fC32 } = bench.chip.clocks;
    bench.chip.probe.writeMemory(0x341, Uint8Array.of(0x80));
    expect(fC32.hz).toBe(1024);
    expect(fC32.timeOfTick(fC32.ticks + 1) - bench.now).toBeGreaterThan((31 * 1e9) / 32768);
    expect(bench.sfr('CPSRF')).toBe(0);
  });

  it('carry a running timer through a change of source', () => {
    // 256 counts of f8: 64 us on the main clock, 2048 us on the on-chip oscillator.
    const bench = script('TA0MR=40 TA0=FF TA0IC=01 TABSR=01 MCD=12').runTo();
    bench.runTo('on_interrupt');
    const start = bench.now;
    bench.run(32 * US).chip.probe.writeMemory(0x0d, Uint8Array.of(0x02));
    bench.runTo('on_interrupt');
    expect(Math.abs(bench.now - start - (32 + 1024) * US)).toBeLessThan(40 * US);
  });

  it('are described for the debugger', () => {
    const lines = script('TCSPR=82').runTo().chip.clockControl.describe();
    expect(lines).toContainEqual(expect.stringMatching(/^CPU clock +4 MHz \(main clock \/ 8\)$/));
    expect(lines).toContainEqual(expect.stringMatching(/^f2n +8 MHz$/));
    expect(lines).toContainEqual(expect.stringMatching(/^PLL +stopped$/));
  });
});

describe('clock output', () => {
  it.each([
    ['CM0=0A', [250]],
    ['CM0=0B', [1000]],
    ['CM0=19', [30517, 30518]],
    ['PM0=00 PM0=01', [250]],
    ['PM0=00 PM0=01 MCD=12', [31, 32]],
    ['PM0=81 CM0=0B', [1000]],
  ])('puts a square wave on P5_3 for %s', (writes, periodsNs) => {
    expect(periodsOf(script(writes).runTo(), 'P5_3', 20 * periodsNs[0])).toEqual(periodsNs);
  });

  it('gives no BCLK in single-chip mode, and a low level when the bus has it turned off', () => {
    expect(script('PM0=00').runTo().level('P5_3')).toBe('z');
    const bench = script('PM0=81 PD5=08 P5=08').runTo();
    expect(periodsOf(bench, 'P5_3', 10 * US)).toEqual([]);
    expect(bench.level('P5_3')).toBe(0);
  });

  it('stops BCLK in wait mode', () => {
    const bench = script('PM0=00 PM0=01', 'then_wait').run(MS);
    expect(periodsOf(bench, 'P5_3', 10 * US)).toEqual([]);
  });
});

describe('oscillation stop detection', () => {
  it('moves to the on-chip oscillator and interrupts when the crystal stops', () => {
    const bench = script('CM2=01').runTo();
    bench.chip.clockControl.setCrystal(false, bench.now + 10 * US);
    bench.run(5 * MS);
    expect([bench.read('alarms'), bench.read('alarm_cm2')]).toEqual([1, 0x0f]);
    expect(bench.chip.clocks.bclk.hz).toBe(MHZ / 8);

    bench.chip.probe.writeMemory(0x0d, Uint8Array.of(0x03));
    expect(bench.run(MS).sfr('CM2')).toBe(0x0b);
    bench.chip.clockControl.setCrystal(true);
    expect(bench.run(MS).sfr('CM2')).toBe(0x03);
    expect(bench.read('alarms')).toBe(1);
  });

  it('leaves the CPU standing until the crystal is back when detection is off', () => {
    const bench = script('').runTo('written');
    bench.chip.clockControl.setCrystal(false);
    bench.chip.clockControl.setCrystal(true, 50 * MS);
    expect(bench.runTo().now).toBeGreaterThan(50 * MS);
    expect(bench.read('alarms')).toBe(0);
  });
});

describe('the rules of the clock registers', () => {
  it('lock the clock settings once PM21 is set', () => {
    const bench = script('PM2=02 CM0=AF CM1=A1 CM2=01 PLC0=D3 PLC1=06 PM2=00').runTo();
    const values = ['CM0', 'CM1', 'CM2', 'PLC0', 'PLC1', 'PM2'].map((name) => bench.sfr(name));
    expect(values).toEqual([0x0b, 0x20, 0, 0x12, 0, 0x02]);
    expect(new Set(bench.warnings.map(({ section }) => section))).toEqual(new Set(['9.6']));
  });

  it('keep the first multiplier that the PLL is given', () => {
    const bench = script('PLC0=53 PLC0=54').runTo();
    expect([bench.sfr('PLC0'), ...complaints(bench)]).toEqual([0x53, 'PLC0 9']);
  });

  it.each([
    ['MCD=05', 'MCD', /must not be set to 00101b/],
    ['CM0=88', 'CM0', /sub clock, which is off/],
    ['CM1=A0', 'CM1', /PLL, which is off/],
    ['CM0=98', 'CM0', /same write/],
    ['PD8=40 CM0=18', 'CM0', /P8_6/],
    ['CM2=03 CM0=28', 'CM0', /CM20/],
    ['PM1=04 MCD=12', 'MCD', /PM12/],
    ['PM2=C4', 'PM2', /both/],
    ['PLC0=D2', 'PLC0', /not by 4/],
    ['PLC0=D3 PLC1=06', 'PLC1', /PLL is off/],
    ['TCSPR=81 TCSPR=82', 'TCSPR', /CST/],
    ['PM0=00 PM0=01 CM0=0A', 'CM0', /BCLK or ALE/],
    ['PLC0=D3 CM1=A0', 'CM1', /96 MHz is above the rated 32 MHz.*--xtal/],
  ])('are named in a warning when broken by %s', (writes, register, message) => {
    const { warnings } = script(writes).run(10 * MS);
    expect(warnings).toHaveLength(1);
    expect(warnings[0]).toMatchObject({ register, message: expect.stringMatching(message) });
  });

  it('rate the CPU at 24 MHz on a low supply', () => {
    const bench = script('MCD=12');
    bench.chip.pins.setVolts('VCC1', 3.3);
    expect(bench.runTo().warnings[0].message).toMatch(/32 MHz is above the rated 24 MHz/);
  });
});

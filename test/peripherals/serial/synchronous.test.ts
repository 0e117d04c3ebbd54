import { US } from '../../support/bench';
import {
  BOTH,
  C0,
  C1,
  exchange,
  levels,
  messages,
  MR,
  play,
  PS0,
  RB,
  received,
  requested,
  setSfr,
  SMR,
  SMR2,
  SMR3,
} from './exchange';

/** UiBRG = 63 at 32 MHz gives half cycles of 2 us. */
const HALF_NS = 2 * US;
const master = { mr: MR.SYNC, brg: 63 };
const slave = { mr: MR.SYNC | MR.CKDIR };
const MASTER_PINS = PS0.TxD0 | PS0.CLK0;

const PHASES = [
  { ckpol: 0, ckph: 0, clock: '0101010101010101 1' },
  { ckpol: C0.CKPOL, ckph: 0, clock: '1010101010101010 0' },
  { ckpol: 0, ckph: SMR3.CKPH, clock: '1010101010101010 1' },
  { ckpol: C0.CKPOL, ckph: SMR3.CKPH, clock: '0101010101010101 0' },
];

describe('clock synchronous mode', () => {
  test.each(PHASES)(
    'times clock and data with CKPOL $ckpol and CKPH $ckph',
    ({ ckpol, ckph, clock }) => {
      const bench = exchange({
        first: { ...master, c0: C0.CRD | ckpol, smr3: ckph, words: [0x4c] },
        ps0: MASTER_PINS,
      });
      const idle = bench.level('CLK0');
      const [data, clk] = [bench.edges('TxD0'), bench.edges('CLK0')];
      bench.run(60 * US);
      expect(levels(data, 2 * HALF_NS, 9)).toBe('001100100');
      expect(levels([{ t: data[0].t, level: idle }, ...clk], HALF_NS, 17)).toBe(
        clock.replace(' ', ''),
      );
      expect(bench.warnings).toEqual([]);
    },
  );

  test('sends MSB first and inverted with UFORM and UiLCH', () => {
    const bench = exchange({
      first: { ...master, c0: C0.CRD | C0.UFORM, c1: BOTH | C1.LCH, words: [0xc5] },
    });
    const data = bench.edges('TxD0');
    bench.run(60 * US);
    expect(levels(data, 2 * HALF_NS, 8)).toBe('00111010');
  });

  test('floats the clock in place of driving it high with NODC', () => {
    const bench = exchange({ first: { ...master, smr3: SMR3.NODC, words: [0] }, ps0: MASTER_PINS });
    const clk = bench.edges('CLK0');
    bench.run(60 * US);
    expect(levels(clk, HALF_NS, 4)).toBe('0z0z');
  });

  test.each(PHASES)(
    'joins two channels pin to pin with CKPOL $ckpol and CKPH $ckph',
    ({ ckpol, ckph }) => {
      const both = { c0: C0.CRD | ckpol, smr3: ckph };
      const bench = exchange({
        first: { ...master, ...both, words: [0x12, 0xa5, 0x80] },
        second: { ...slave, ...both, words: [0xfe, 0x01, 0x5a] },
        ps0: MASTER_PINS | PS0.TxD1,
        joined: [
          ['CLK0', 'CLK1'],
          ['TxD0', 'RxD1'],
          ['TxD1', 'RxD0'],
        ],
      });
      bench.run(150 * US);
      expect([received(bench, 'second'), received(bench)]).toEqual([
        [0x12, 0xa5, 0x80],
        [0xfe, 0x01, 0x5a],
      ]);
      expect(bench.warnings).toEqual([]);
    },
  );

  test('shifts in written bytes, and then ones', () => {
    const bench = exchange({ first: { ...master, c0: C0.CRD | C0.UFORM, words: [0, 0, 0] } });
    bench.chip.serial.uarts[0].write(Uint8Array.of(0x12, 0x34));
    expect(received(bench.run(150 * US))).toEqual([0x12, 0x34, 0xff]);
  });

  test('shifts in written bytes on an external clock, and lowers RTS while it waits for it', () => {
    const bench = exchange({ first: { ...slave, c0: C0.CRS, words: [0] }, ps0: PS0.RTS0 });
    expect(bench.level('RTS0')).toBe(1);
    bench.run(20 * US).chip.serial.uarts[0].write(Uint8Array.of(0x96));
    expect(bench.level('RTS0')).toBe(0);
    play(bench, 'CLK0', '01'.repeat(8), HALF_NS);
    expect(bench.level('RTS0')).toBe(1);
    expect(received(bench.run(60 * US))).toEqual([0x96]);
  });

  test.each(PHASES)(
    'clocks written bytes into a slave that has no master, with CKPOL $ckpol and CKPH $ckph',
    ({ ckpol, ckph }) => {
      const bench = exchange({
        first: { ...slave, c0: C0.CRD | ckpol, smr3: ckph, words: [1, 2, 3] },
      });
      const sent: number[] = [];
      bench.chip.serial.uarts[0].transmitted.watch((word) => sent.push(word));
      bench.chip.serial.uarts[0].write(Uint8Array.of(0x96, 0x01));
      expect([received(bench.run(400 * US)), sent]).toEqual([
        [0x96, 0x01],
        [1, 2],
      ]);
      expect(bench.warnings).toEqual([]);
    },
  );

  test('holds written bytes back from a slave whose RTS is high', () => {
    const bench = exchange({ first: { ...slave, c0: C0.CRS, reads: false, words: [0, 0] } });
    bench.chip.serial.uarts[0].write(Uint8Array.of(0x96, 0x01));
    expect([bench.run(400 * US).sfr('U0RB'), bench.chip.serial.uarts[0].backlog]).toEqual([
      0x96, 1,
    ]);
  });

  test('makes no clock while CTS is high', () => {
    const bench = exchange({ first: { ...master, c0: 0, words: [0] }, ps0: MASTER_PINS });
    const clk = bench.edges('CLK0');
    play(bench, 'CTS0', '10', 100 * US);
    bench.run(100 * US);
    expect(clk).toEqual([]);
    bench.run(50 * US);
    expect(clk).toHaveLength(16);
  });

  test('flags an overrun at the seventh bit of the next byte', () => {
    const bench = exchange({ first: { ...slave, reads: false, words: [0, 0] } }).run(30 * US);
    play(bench, 'CLK0', '01'.repeat(16), HALF_NS);
    setSfr(bench.run(28 * HALF_NS), 'S0RIC', 0);
    expect(bench.sfr('U0RB') & RB.OER).toBe(0);
    expect(bench.run(HALF_NS).sfr('U0RB') & RB.OER).toBe(RB.OER);
    expect(requested(bench.run(4 * HALF_NS), 'S0R')).toBe(false);
  });

  test('starts a transfer at each read of UiRB in continuous receive mode', () => {
    const bench = exchange({ first: { ...master, words: [0] } });
    bench.chip.serial.uarts[0].write(Uint8Array.of(1, 2, 3));
    setSfr(bench.run(20 * US), 'U0C1', BOTH | C1.RRM);
    expect(received(bench.run(200 * US)).slice(0, 4)).toEqual([1, 2, 3, 0xff]);
    expect(bench.warnings).toEqual([]);
  });

  test('warns of a transfer set up while the external clock is active', () => {
    const bench = exchange({ first: { ...slave, words: [0] } });
    bench.chip.pins.set('CLK0', 0);
    expect(messages(bench.run(20 * US))).toEqual([
      'A transfer was set up while CLK was not at its idle level',
    ]);
  });
});

describe('special mode 2', () => {
  test('floats the outputs of a master and sets ERR while SS is low', () => {
    const bench = exchange({ first: { ...master, smr3: SMR3.SSE }, ps0: MASTER_PINS });
    const seen = () => [bench.level('TxD0'), bench.level('CLK0'), bench.sfr('U0SMR3') & SMR3.ERR];
    expect(seen()).toEqual([1, 1, 0]);
    bench.chip.pins.set('SS0', 0);
    expect(seen()).toEqual(['z', 'z', SMR3.ERR]);
    bench.chip.pins.set('SS0', 1);
    expect(seen()).toEqual([1, 1, SMR3.ERR]);
    setSfr(bench, 'U0SMR3', SMR3.SSE);
    expect(seen()).toEqual([1, 1, 0]);
  });

  test('selects a slave for written bytes, and lets go of SS after them', () => {
    const bench = exchange({ first: { ...slave, smr3: SMR3.SSE | SMR3.DINC, words: [0, 0, 0] } });
    const ss = bench.edges('SS0');
    bench.chip.serial.uarts[0].write(Uint8Array.of(0x96, 0x01));
    expect(received(bench.run(400 * US))).toEqual([0x96, 0x01]);
    expect(ss.map(({ level }) => level)).toEqual([0, 'z']);
  });

  test('lets a slave use STxD and SRxD only while SS is low', () => {
    const bench = exchange({
      first: { ...master, words: [0x11] },
      second: { ...slave, smr3: SMR3.SSE | SMR3.DINC, words: [0x5a] },
      ps0: MASTER_PINS | PS0.STxD1,
      psl0: PS0.STxD1,
      joined: [
        ['CLK0', 'CLK1'],
        ['TxD0', 'SRxD1'],
        ['STxD1', 'RxD0'],
      ],
    });
    bench.chip.pins.set('SS1', 1);
    expect(bench.run(80 * US).level('STxD1')).toBe('z');
    bench.chip.pins.set('SS1', 0);
    setSfr(bench, 'U0TB', 0x22);
    bench.run(80 * US);
    expect([received(bench), received(bench, 'second')]).toEqual([[0xff, 0x5a], [0x22]]);
  });
});

describe('GCI mode', () => {
  test.each([
    { divisor: 1, smr2: SMR2.SU1HIM },
    { divisor: 2, smr: SMR.SCLKDIV },
  ])('shifts from a trigger on CTS, with the clock divided by $divisor', ({ divisor, ...bits }) => {
    const bench = exchange({ first: { ...slave, ...bits, c1: BOTH | C1.SCLKSTPB, words: [0x4c] } });
    const data = bench.edges('TxD0');
    const triggerNs = bench.now + 21 * HALF_NS + 100;
    play(bench, 'CLK0', '01'.repeat(30), HALF_NS);
    play(bench, 'CTS0', '10', HALF_NS, triggerNs);
    bench.run(70 * HALF_NS);
    expect(data[0].t).toBe(triggerNs - 100 + HALF_NS);
    expect(levels(data, 2 * HALF_NS * divisor, 8)).toBe('00110010');
    expect(received(bench)).toEqual([0xff]);
  });

  test('ignores the trigger while SCLKSTPB is 0', () => {
    const bench = exchange({ first: { ...slave, smr2: SMR2.SU1HIM, words: [0] } }).run(20 * US);
    play(bench, 'CTS0', '010', HALF_NS);
    play(bench, 'CLK0', '01'.repeat(12), HALF_NS);
    expect(received(bench.run(60 * US))).toEqual([]);
  });
});

import { boot, MS, US } from '../../support/bench';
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
  runUntil,
  setSfr,
  SMR,
} from './exchange';

const BIT_NS = 10 * US;
const PARITY = { odd: MR.PRYE, even: MR.PRYE | MR.PRY };

const FORMATS = [
  { name: '8N1', mr: MR.UART8, word: 0x35, frame: '0 10101100 1' },
  { name: '7E1', mr: MR.UART7 | PARITY.even, word: 0x43, frame: '0 1100001 1 1' },
  { name: '8O2', mr: MR.UART8 | PARITY.odd | MR.STPS, word: 0x07, frame: '0 11100000 0 11' },
  { name: '9N2', mr: MR.UART9 | MR.STPS, word: 0x102, frame: '0 010000001 11' },
  { name: 'MSB first', mr: MR.UART8, c0: C0.CRD | C0.UFORM, word: 0x35, frame: '0 00110101 1' },
  { name: 'inverted data', mr: MR.UART8, c1: BOTH | C1.LCH, word: 0x35, frame: '0 01010011 1' },
  { name: 'inverted pins', mr: MR.UART8 | MR.IOPOL, word: 0x35, frame: '1 01010011 0' },
  { name: 'open drain', mr: MR.UART8, c0: C0.CRD | C0.NCH, word: 0x35, frame: '0 z0z0zz00 z' },
  {
    name: 'the inverse SIM format',
    mr: MR.UART8 | PARITY.odd,
    c0: C0.CRD | C0.UFORM,
    c1: BOTH | C1.LCH,
    word: 0x3f,
    frame: '0 11000000 1 1',
  },
].map((format) => ({ ...format, frame: format.frame.replaceAll(' ', '') }));

describe('the UART transmitter', () => {
  test.each(FORMATS)('sends frames back to back in $name', ({ word, frame, ...settings }) => {
    const bench = exchange({ first: { ...settings, words: [word, word] } });
    const edges = bench.edges('TxD0');
    bench.run(300 * US);
    expect(levels(edges, BIT_NS, 2 * frame.length)).toBe(frame + frame);
    expect(edges.filter(({ t }) => (t - edges[0].t) % BIT_NS !== 0)).toEqual([]);
    expect(bench.warnings).toEqual([]);
  });

  test.each([
    ['f1', 0, 207, 104_000],
    ['f8', C0.F8, 25, 104_000],
    ['f2n with n = 5', C0.F2N, 3, 20_000],
  ])('makes a bit of 16(m + 1) cycles of %s', (_, source, brg, bitNs) => {
    const bench = exchange({ first: { mr: MR.UART8, c0: C0.CRD | source, brg, words: [0xff] } });
    const edges = bench.edges('TxD0');
    bench.run(2 * bitNs);
    expect(edges[1].t - edges[0].t).toBe(bitNs);
  });

  test('divides an external clock by 16(m + 1)', () => {
    const bench = exchange({ first: { mr: MR.UART8 | MR.CKDIR, brg: 1, words: [0xff] } });
    const edges = bench.edges('TxD0');
    play(bench, 'CLK0', '01'.repeat(80), 500);
    bench.run(80 * US);
    expect(edges[1].t - edges[0].t).toBe(32 * US);
  });

  test.each([0, 1, 2, 3, 4])('of channel %i is tapped without its pin, and receives', (channel) => {
    const bench = exchange({ first: { channel, mr: MR.UART8, words: [1, 2] }, ps0: 0 });
    const uart = bench.chip.serial.uarts[channel];
    const sent: number[][] = [];
    uart.transmitted.watch((word) => sent.push([word, bench.now]));
    uart.write(Uint8Array.of(9));
    bench.run(250 * US);
    expect(sent).toEqual([
      [1, sent[0][1]],
      [2, sent[0][1] + 10 * BIT_NS],
    ]);
    expect(received(bench)).toEqual([9]);
    expect([requested(bench, `S${channel}T`), requested(bench, `S${channel}R`)]).toEqual([
      true,
      true,
    ]);
    expect(uart.asynchronous).toBe(true);
  });

  test.each([0, C1.IRS])('interrupts at the start or the end of a frame (UiIRS = %i)', (irs) => {
    const bench = exchange({ first: { mr: MR.UART8, c1: C1.TE | irs, words: [0] } });
    const edges = bench.edges('TxD0');
    const flags = () => [
      bench.sfr('U0C1') & C1.TI,
      bench.sfr('U0C0') & C0.TXEPT,
      requested(bench, 'S0T'),
    ];
    runUntil(bench.run(50 * US), edges[0].t + 10 * BIT_NS - 1);
    expect(flags()).toEqual([C1.TI, 0, !irs]);
    bench.run(1);
    expect(flags()).toEqual([C1.TI, C0.TXEPT, true]);
  });

  test('finishes its frame when TE is cleared, and carries on when it is set', () => {
    const bench = exchange({ first: { mr: MR.UART8, words: [1, 2] } });
    const sent: number[] = [];
    bench.chip.serial.uarts[0].transmitted.watch((word) => sent.push(word));
    setSfr(bench.run(50 * US), 'U0C1', 0);
    bench.run(300 * US);
    expect(sent).toEqual([1]);
    setSfr(bench, 'U0C1', C1.TE);
    bench.run(110 * US);
    expect(sent).toEqual([1, 2]);
  });

  test('waits while CTS is high', () => {
    const bench = exchange({ first: { mr: MR.UART8, c0: 0, words: [0] } });
    const edges = bench.edges('TxD0');
    bench.chip.pins.set('CTS0', 1);
    bench.run(200 * US);
    expect(edges).toEqual([]);
    bench.chip.pins.set('CTS0', 0);
    bench.run(BIT_NS / 16);
    expect(edges).toHaveLength(1);
  });

  test('abandons its frame at a reset', () => {
    const bench = exchange({ first: { mr: MR.UART8, words: [0, 0] } }).run(50 * US);
    bench.chip.probe.reset();
    expect([bench.level('TxD0'), bench.sfr('U0C0'), bench.sfr('U0C1')]).toEqual(['z', 0x08, 0x02]);
  });

  test('explains its setting', () => {
    const bench = exchange({ first: { mr: MR.UART7 | PARITY.even, brg: 207 } });
    expect(bench.chip.registers.find('U0MR')!.spec.explain!()).toBe('9615 baud, 7E1');
  });

  test('warns of a forbidden format and of a rate changed during a frame', () => {
    const bench = exchange({ first: { mr: MR.UART9, c0: C0.CRD | C0.UFORM, words: [0] } });
    setSfr(bench.run(50 * US), 'U0BRG', 3);
    expect(messages(bench)).toEqual([
      'UFORM must be 0 with 7- and 9-bit data',
      'The bit rate was changed during a transfer',
    ]);
  });
});

describe('the UART receiver', () => {
  test.each(FORMATS)('takes $name from its pin', ({ word, frame, ...settings }) => {
    const bench = exchange({ first: settings });
    play(bench, 'RxD0', frame.at(-1) + frame + frame, BIT_NS);
    expect(received(bench.run(300 * US))).toEqual([word, word]);
  });

  test.each(FORMATS.filter(({ word, frame }) => word < 0x100 && !frame.includes('z')))(
    'takes written bytes in $name, as edges on its pin',
    ({ word, frame, ...settings }) => {
      const bench = exchange({ first: settings });
      bench.chip.serial.uarts[0].write(Uint8Array.of(word, word));
      const edges = bench.edges('RxD0');
      expect(received(bench.run(300 * US))).toEqual([word, word]);
      expect(levels(edges, BIT_NS, 2 * frame.length)).toBe(frame + frame);
    },
  );

  test.each(['pin', 'write'])('sets RI in the middle of the stop bit, by %s', (way) => {
    const bench = exchange({ first: { mr: MR.UART8, reads: false } });
    const edges = bench.edges('RxD0');
    if (way === 'write') bench.chip.serial.uarts[0].write(Uint8Array.of(0));
    else play(bench, 'RxD0', '1 0 00000000 1', BIT_NS);
    bench.run(20 * US);
    // The start bit is seen to within one overflow of UiBRG.
    runUntil(bench, edges[1].t + 9.5 * BIT_NS - BIT_NS / 16);
    expect(bench.sfr('U0C1') & C1.RI).toBe(0);
    bench.run(BIT_NS / 16);
    expect(bench.sfr('U0C1') & C1.RI).toBe(C1.RI);
  });

  test('flags parity and framing errors with the word they belong to', () => {
    const bench = exchange({ first: { mr: MR.UART8 | PARITY.even } });
    play(bench, 'RxD0', '0 10000000 0 1  0 10000000 1 0 1  0 10000000 1 1', BIT_NS);
    expect(received(bench.run(400 * US))).toEqual([1 | RB.PER | RB.SUM, 1 | RB.FER | RB.SUM, 1]);
  });

  test('ignores a pulse shorter than half a bit', () => {
    const bench = exchange({ first: { mr: MR.UART8 } });
    play(bench, 'RxD0', '01', 4 * US);
    expect(received(bench.run(200 * US))).toEqual([]);
  });

  test.each(['pin', 'write'])(
    'flags an overrun with no interrupt until RE is cleared, by %s',
    (way) => {
      const bench = exchange({ first: { mr: MR.UART8, reads: false } });
      if (way === 'write') bench.chip.serial.uarts[0].write(Uint8Array.of(1, 2));
      else play(bench, 'RxD0', '0 10000000 1 0 01000000 1', BIT_NS);
      setSfr(bench.run(180 * US), 'S0RIC', 0);
      expect(bench.sfr('U0RB')).toBe(1);
      expect(bench.run(10 * US).sfr('U0RB')).toBe(1 | RB.OER | RB.SUM);
      expect(requested(bench.run(50 * US), 'S0R')).toBe(false);
      setSfr(bench, 'U0C1', 0);
      expect(bench.sfr('U0RB') & (RB.OER | RB.SUM)).toBe(0);
    },
  );

  test('keeps bytes written before it is on, even through a reset', () => {
    const bench = boot('serial/channels', 'echo');
    const uart = bench.chip.serial.uarts[0];
    let echoed = '';
    uart.transmitted.watch((word) => (echoed += String.fromCharCode(word)));
    uart.write(Buffer.from('typed early'));
    bench.chip.probe.reset();
    expect([uart.backlog, uart.asynchronous]).toEqual([11, false]);
    bench.run(3 * MS);
    expect([echoed, uart.backlog]).toEqual(['typed early', 0]);
    expect(bench.warnings).toEqual([]);
  });

  test('refuses more bytes than its queue holds', () => {
    const uart = boot('serial/channels', 'echo').chip.serial.uarts[0];
    uart.write(new Uint8Array(10));
    expect(() => uart.write(new Uint8Array(1 << 20))).toThrow(/UART0 queues at most 1048576 bytes/);
    expect(uart.backlog).toBe(10);
  });

  test('takes frames from its pin after written ones, with no conflict', () => {
    const bench = exchange({ first: { mr: MR.UART8 } });
    bench.chip.serial.uarts[0].write(Uint8Array.of(7));
    play(bench.run(120 * US), 'RxD0', '0 01000000 1', BIT_NS);
    expect(received(bench.run(120 * US))).toEqual([7, 2]);
    expect(bench.warnings).toEqual([]);
  });

  test('holds off written bytes with RTS until UiRB is read', () => {
    const bench = exchange({ first: { mr: MR.UART8, c0: C0.CRS, reads: false }, ps0: PS0.RTS0 });
    expect(bench.level('RTS0')).toBe(0);
    bench.chip.serial.uarts[0].write(Uint8Array.of(1, 2));
    bench.run(400 * US);
    expect([bench.level('RTS0'), bench.sfr('U0RB'), bench.chip.serial.uarts[0].backlog]).toEqual([
      1, 1, 1,
    ]);
  });
});

describe('two UARTs wired pin to pin', () => {
  const crossed = {
    ps0: PS0.TxD0 | PS0.TxD1,
    joined: [
      ['TxD0', 'RxD1'],
      ['TxD1', 'RxD0'],
    ] as [string, string][],
  };

  test('talk in both directions at once', () => {
    const mr = MR.UART9 | PARITY.odd;
    const bench = exchange({
      ...crossed,
      first: { mr, words: [0x1a5, 0, 0xff] },
      second: { mr, words: [0x155, 0x80] },
    });
    bench.run(500 * US);
    expect([received(bench, 'second'), received(bench)]).toEqual([
      [0x1a5, 0, 0xff],
      [0x155, 0x80],
    ]);
    expect(bench.warnings).toEqual([]);
  });

  test('get framing errors at the wrong baud rate', () => {
    const bench = exchange({
      ...crossed,
      first: { mr: MR.UART8, words: [0] },
      second: { mr: MR.UART8, brg: 9 },
    });
    expect(received(bench.run(200 * US), 'second')).toEqual([RB.FER | RB.SUM]);
  });

  test('lose nothing with RTS wired to CTS', () => {
    const bench = exchange({
      first: { mr: MR.UART8, c0: 0, words: [1, 2] },
      second: { mr: MR.UART8, c0: C0.CRS, reads: false },
      ps0: PS0.TxD0 | PS0.RTS1,
      joined: [
        ['TxD0', 'RxD1'],
        ['RTS1', 'CTS0'],
      ],
    });
    expect(bench.run(400 * US).sfr('U1RB')).toBe(1);
    expect(bench.sfr('U0C1') & C1.TI).toBe(0);
  });
});

describe('IE mode', () => {
  const IFSR6 = 0x40;

  /** UART0 sends ones on an open-drain bus that it also listens to. */
  function onBus(smr: number) {
    const bench = exchange({
      first: { mr: MR.UART9, c0: C0.CRD | C0.NCH, smr, words: [0x1ff, 0x1ff] },
      joined: [['TxD0', 'RxD0']],
    });
    setSfr(bench, 'IFSR', IFSR6);
    return { bench, edges: bench.edges('TxD0') };
  }

  test('notices no conflict while the bus follows TxD', () => {
    const { bench } = onBus(0);
    expect(requested(bench.run(300 * US), 'BCN0')).toBe(false);
    expect(received(bench)).toEqual([0x1ff, 0x1ff]);
  });

  test('notices a conflict in the middle of a bit, and with ACSE clears TE', () => {
    const { bench, edges } = onBus(SMR.ACSE);
    play(bench.run(20 * US), 'RxD0', '0z', BIT_NS, edges[0].t + 3 * BIT_NS);
    expect(requested(runUntil(bench, edges[0].t + 3.5 * BIT_NS - 1), 'BCN0')).toBe(false);
    expect(requested(bench.run(1), 'BCN0')).toBe(true);
    expect(bench.run(300 * US).sfr('U0C1') & (C1.TE | C1.TI)).toBe(0);
  });

  test('with ABSCS compares only when the one-shot of timer A3 ends', () => {
    const { bench } = onBus(SMR.ABSCS);
    bench.run(20 * US).chip.pins.set('RxD0', 0);
    const oneShot = { TA3MR: 0x02, TA3: 32 * 30, TABSR: 0x08, ONSF: 0x08 };
    for (const [name, value] of Object.entries(oneShot)) setSfr(bench, name, value);
    expect(requested(bench.run(29 * US), 'BCN0')).toBe(false);
    expect(requested(bench.run(2 * US), 'BCN0')).toBe(true);
  });

  test('with SSS starts at a falling edge of RxD', () => {
    const bench = exchange({ first: { mr: MR.UART9, smr: SMR.SSS, words: [0] } });
    const edges = bench.edges('TxD0');
    bench.run(100 * US).chip.pins.set('RxD0', 0);
    expect(edges).toEqual([{ t: bench.now, level: 0 }]);
  });
});

describe('SIM mode', () => {
  const sim = { mr: MR.UART8 | PARITY.even, c0: C0.CRD | C0.NCH, c1: BOTH | C1.IRS | C1.ERE };

  test('pulls the line low after a parity error, and takes that for no start bit', () => {
    const bench = exchange({ first: { ...sim, reads: false }, joined: [['TxD0', 'RxD0']] });
    const edges = bench.edges('TxD0');
    play(bench, 'RxD0', '0 z0000000 0 z', BIT_NS);
    bench.run(300 * US);
    const [low, released] = edges.slice(-2);
    expect((low.t - edges[0].t) / BIT_NS).toBeCloseTo(10.5, 0.8);
    expect([low.level, released.t - low.t]).toEqual([0, BIT_NS]);
    expect(bench.sfr('U0RB')).toBe(1 | RB.PER | RB.SUM);
    expect(bench.warnings).toEqual([]);
  });

  test('ends the error signal when UiRB is read', () => {
    const bench = exchange({ first: { ...sim, brg: 199 } });
    const edges = bench.edges('TxD0');
    play(bench, 'RxD0', '0 10000000 0 1', 10 * BIT_NS);
    bench.run(1300 * US);
    expect(edges.map(({ level }) => level)).toEqual([0, 'z']);
    expect(edges[1].t - edges[0].t).toBeLessThan(2 * BIT_NS);
  });

  test('gives no error signal for a good frame', () => {
    const bench = exchange({ first: sim });
    const edges = bench.edges('TxD0');
    play(bench, 'RxD0', '0 10000000 1 1', BIT_NS);
    expect([received(bench.run(200 * US)), edges]).toEqual([[1], []]);
  });
});

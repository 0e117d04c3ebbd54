import { type Bench, boot, US } from '../../support/bench';
import {
  C0,
  C1,
  exchange,
  join,
  messages,
  MR,
  play,
  RB,
  requested,
  runUntil,
  setSfr,
  SMR,
  SMR2,
  SMR3,
  SMR4,
} from './exchange';

const HALF_NS = 5 * US;
const NACK = 0x100;

function pair(smr3: number, slaveDelay = 0) {
  return boot('serial/i2c', 'master_and_slave', {
    wire: (chip) =>
      join(chip, [
        ['SCL0', 'SCL1'],
        ['SDA0', 'SDA1'],
      ]),
  })
    .write('master_smr3', smr3)
    .write('slave_delay', slaveDelay)
    .runTo('configured');
}

function generate(bench: Bench, request: number) {
  setSfr(bench, 'U0SMR4', request);
  setSfr(bench, 'U0SMR4', request | SMR4.STSPSEL);
  return bench.run(6 * HALF_NS);
}

/** A master that has made a start condition and is sending `word`, with the time of each SCL edge. */
function sending(word: number, { smr = 0, smr2 = SMR2.CSC, smr3 = 0 } = {}) {
  const bench = boot('serial/i2c', 'idle_master').write('master_smr3', smr3).runTo();
  setSfr(bench, 'U0SMR', SMR.IICM | smr);
  setSfr(bench, 'U0SMR2', smr2);
  setSfr(generate(bench, SMR4.STAREQ), 'U0SMR4', 0);
  const scl = bench.edges('SCL0');
  setSfr(bench, 'U0TB', word);
  bench.run(2 * HALF_NS);
  const rise = (bit: number) => scl[0].t + 2 * (bit - 1) * HALF_NS;
  return { bench, scl, rise, fall: (bit: number) => rise(bit) - HALF_NS };
}

describe('two channels on an I2C bus', () => {
  test.each([0, SMR3.CKPH, SMR3.CKPH | 0xe0])(
    'write, read and refuse, with U0SMR3 = %i',
    (smr3) => {
      const bench = pair(smr3)
        .runTo()
        .run(20 * US);
      expect(bench.readArray('registers', 1)).toEqual([0, 0, 0xa5, 0x3c, 0, 0, 0, 0]);
      expect(bench.readArray('read_back', 1)).toEqual([0, 0xa5, 0x3c]);
      expect(bench.readArray('acknowledged', 1)).toEqual([1, 1, 0]);
      expect([bench.read('starts'), bench.read('stops')]).toEqual([4, 3]);
      expect(bench.warnings).toEqual([]);
    },
  );

  test('keep a full high period when the slave stretches the clock', () => {
    const bench = pair(SMR3.CKPH, 200);
    const scl = bench.edges('SCL0');
    bench.runTo();
    const periods = (level: unknown) =>
      scl.slice(0, -1).flatMap((edge, i) => (edge.level === level ? [scl[i + 1].t - edge.t] : []));
    expect(Math.max(...periods(0))).toBeGreaterThan(4 * HALF_NS);
    expect(Math.min(...periods('z'))).toBeGreaterThan(HALF_NS - 32);
    expect(bench.readArray('read_back', 1)).toEqual([0, 0xa5, 0x3c]);
  });
});

describe('written bytes come to an I2C slave', () => {
  const send = (bench: Bench, ...bytes: number[]) => {
    bench.chip.serial.uarts[1].write(Uint8Array.from(bytes));
    return bench.run(2000 * US);
  };

  test.each([0, 200])('between a start and a stop, while it takes %i turns a byte', (delay) => {
    const bench = boot('serial/i2c', 'slave').write('slave_delay', delay);
    send(bench, 0x84, 2, 0xa5, 0x3c);
    expect(bench.readArray('registers', 1)).toEqual([0, 0, 0xa5, 0x3c, 0, 0, 0, 0]);
    expect([bench.read('starts'), bench.read('stops'), bench.warnings]).toEqual([1, 1, []]);
  });

  test('and after a read address each stands for one that the slave sends', () => {
    const bench = boot('serial/i2c', 'slave').write('slave_delay', 0);
    send(send(bench, 0x84, 0, 0x11, 0x22, 0x33), 0x84, 1);
    const sent: number[] = [];
    bench.chip.serial.uarts[1].transmitted.watch((word) => sent.push(word));
    send(bench, 0x85, 0, 0);
    expect([sent, bench.read('stops')]).toEqual([[0xff, 0x22, 0x33], 3]);
  });
});

describe('the I2C master', () => {
  test('drives SCL2 with the PSL1_1 of Table 17.16', () => {
    const bench = boot('serial/i2c', 'start_on_uart2').runTo();
    expect([bench.level('SDA2'), bench.level('SCL2')]).toEqual([0, 0]);
  });

  test('generates start and stop conditions, each with an interrupt', () => {
    const bench = boot('serial/i2c', 'idle_master').write('master_smr3', 0).runTo();
    const [scl, sda] = [bench.edges('SCL0'), bench.edges('SDA0')];
    const seen = () => [
      bench.sfr('U0SMR') & SMR.BBS,
      bench.sfr('U0SMR4'),
      requested(bench, 'BCN0'),
    ];
    generate(bench, SMR4.STAREQ);
    expect(seen()).toEqual([SMR.BBS, SMR4.STSPSEL, true]);
    setSfr(bench, 'BCN0IC', 0);
    generate(bench, SMR4.STPREQ);
    expect(seen()).toEqual([0, SMR4.STSPSEL, true]);
    expect([scl[0].t - sda[0].t, sda[1].t - scl[1].t]).toEqual([HALF_NS, HALF_NS]);
  });

  test('leaves STPREQ set while something holds SDA low', () => {
    const { bench } = sending(NACK);
    bench.run(20 * HALF_NS).chip.pins.set('SDA0', 0);
    expect(generate(bench, SMR4.STPREQ).sfr('U0SMR4') & SMR4.STPREQ).toBe(SMR4.STPREQ);
    bench.chip.pins.set('SDA0', 'z');
    expect(bench.sfr('U0SMR4') & SMR4.STPREQ).toBe(0);
  });

  test.each([
    ['ACK', 0x0a5, 'S0R', 'S0T'],
    ['NACK', 0x1a5, 'S0T', 'S0R'],
  ])('requests the %s interrupt at the ninth rising edge', (_, word, source, other) => {
    const { bench, rise } = sending(word);
    expect(requested(runUntil(bench, rise(9) - 1), source)).toBe(false);
    bench.run(1);
    expect([requested(bench, source), requested(bench, other), bench.sfr('U0RB')]).toEqual([
      true,
      false,
      word,
    ]);
  });

  test.each([0, SMR3.CKPH])(
    'with IICM2 interrupts as Figure 17.20 shows, for U0SMR3 = %i',
    (smr3) => {
      const { bench, rise, fall } = sending(0x0a5, { smr2: SMR2.IICM2, smr3 });
      expect(requested(runUntil(bench, fall(9) - 1), 'S0R')).toBe(false);
      expect([requested(bench.run(1), 'S0R'), bench.sfr('U0RB')]).toEqual([true, 0x152]);
      expect(requested(runUntil(bench, (smr3 ? fall(10) : rise(9)) - 1), 'S0T')).toBe(false);
      expect([requested(bench.run(1), 'S0T'), bench.sfr('U0RB')]).toEqual([
        true,
        smr3 ? 0x0a5 : 0x152,
      ]);
      expect(bench.run(4 * HALF_NS).level('SCL0')).toBe(smr3 ? 0 : 'z');
    },
  );

  test('delays SDA by 7 to 8 cycles of the count source with DL = 7', () => {
    const { bench, fall } = sending(0x180, { smr3: 0xe0 });
    const sda = bench.edges('SDA0');
    bench.run(4 * HALF_NS);
    expect(sda[0].t - fall(2)).toBeGreaterThan(7 * 31.25);
    expect(sda[0].t - fall(2)).toBeLessThanOrEqual(8 * 31.25);
  });

  test('with ALS lets go of SDA for good once it loses arbitration', () => {
    const { bench, rise, fall } = sending(0x160, { smr2: SMR2.ALS });
    play(bench, 'SDA0', '0z', 2 * HALF_NS, fall(3) + 1);
    expect(runUntil(bench, rise(3) - 1).sfr('U0RB') & RB.ABT).toBe(0);
    expect(bench.run(1).sfr('U0RB') & RB.ABT).toBe(RB.ABT);
    expect(runUntil(bench, rise(9)).sfr('U0RB')).toBe(RB.ABT | NACK | 0x5f);
  });

  test('with ABC reports lost arbitration at the falling edge of the ninth bit', () => {
    const { bench, fall } = sending(0x160, { smr: SMR.ABC });
    play(bench, 'SDA0', '0z', 2 * HALF_NS, fall(3) + 1);
    expect(runUntil(bench, fall(9) - 1).sfr('U0RB') & RB.ABT).toBe(0);
    expect(bench.run(1).sfr('U0RB') & RB.ABT).toBe(RB.ABT);
  });

  test('with CSC counts its low period from when another master pulls SCL low', () => {
    const { bench, scl, rise } = sending(NACK);
    play(bench, 'SCL0', '0z', US, rise(2) + US);
    bench.run(6 * HALF_NS);
    expect([scl[3].t, scl[4].t]).toEqual([rise(2) + US, rise(2) + US + HALF_NS]);
  });

  test('with SCLHI stops its clock at a stop condition', () => {
    const { bench, scl, rise, fall } = sending(0x1ff);
    setSfr(bench, 'U0SMR4', SMR4.SCLHI);
    play(bench, 'SDA0', '0z', HALF_NS + US, fall(3) + 1);
    bench.run(20 * HALF_NS);
    expect(scl.at(-1)).toEqual({ t: rise(3), level: 'z' });
  });

  test('forces SCL low with SWC2, and floats SDA with SDHI', () => {
    const { bench, rise } = sending(0);
    runUntil(bench, rise(2) + 1);
    expect([bench.level('SCL0'), bench.level('SDA0')]).toEqual(['z', 0]);
    setSfr(bench, 'U0SMR2', SMR2.SWC2 | SMR2.SDHI);
    expect([bench.level('SCL0'), bench.level('SDA0')]).toEqual([0, 'z']);
  });

  test('is acknowledged and reads written bytes while some are queued', () => {
    const bench = boot('serial/i2c', 'idle_master').write('master_smr3', 0).runTo();
    bench.chip.serial.uarts[0].write(Uint8Array.of(0x6d));
    const words = [0x191, 0x1ff, 0x191].map((word) => {
      setSfr(bench, 'U0TB', word);
      return bench.run(22 * HALF_NS).sfr('U0RB') & 0x1ff;
    });
    expect(words).toEqual([0x091, 0x16d, 0x191]);
  });

  test('warns of settings that Table 17.13 rules out', () => {
    const bench = exchange({ first: { mr: MR.I2C, c0: C0.CRD | C0.NCH, c1: C1.TE, words: [0] } });
    expect(messages(bench.run(20 * US))).toEqual([
      'UFORM must be 1 in I2C mode',
      'IICM must be 1 in I2C mode',
    ]);
  });
});

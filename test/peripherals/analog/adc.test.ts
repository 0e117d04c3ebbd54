import type { Chip } from '../../../peripherals/chip';
import { type Bench, boot, MS, US } from '../../support/bench';
import { pulseLow } from '../../support/pulse';
import { writeArray } from '../../support/write-array';

const [REPEAT, SWEEP, REPEAT_SWEEP, TRG, ADST, CKS0] = [0x08, 0x10, 0x18, 0x20, 0x40, 0x80];
const [MD2, BITS, CKS1, VCUT, ANEX0, ANEX1, OP_AMP] = [0x04, 0x08, 0x10, 0x20, 0x40, 0x80, 0xc0];
const [SMP, TRG0] = [0x01, 0x20];
const [DUS, MSS, CKS2] = [0x01, 0x02, 0x04];
const TEN_BITS = VCUT | BITS;
const IR = 0x08;
const CYCLE_NS = 31.25;
/** 59 cycles of fAD / 4. */
const CONVERSION_NS = 7375;

const GROUPS = ['AN', 'AN15_', 'AN0_', 'AN2_'];
const EIGHT = [0, 1, 2, 3, 4, 5, 6, 7];
/** Every input has a voltage of its own, which gives this 10-bit code. */
const codeOf = (group: number, channel: number) => 100 + 200 * group + 10 * channel;
const codesOf = (group: number, channels = EIGHT) => channels.map((i) => codeOf(group, i));
const voltsOf = (code: number) => ((code + 0.25) * 5) / 1024;

function prepare(con: number[], program = 'convert', wire?: (chip: Chip) => void) {
  const bench = writeArray(
    boot('analog/adc', program, { wire }),
    'con',
    1,
    [...con, 0, 0, 0].slice(0, 5),
  );
  GROUPS.forEach((prefix, group) =>
    EIGHT.forEach((i) => bench.chip.pins.setVolts(prefix + i, voltsOf(codeOf(group, i)))),
  );
  return bench;
}

const start = (con: number[], program?: string) => prepare(con, program).runTo();
const results = (bench: Bench) => EIGHT.map((i) => bench.sfr(`AD0${i}`));
const flags = (bench: Bench) => [bench.sfr('AD0CON0') & ADST, bench.sfr('AD0IC')];
const samples = (bench: Bench, count: number) => bench.readArray('samples', 2, count);

function requestTimes(bench: Bench) {
  const times: number[] = [];
  bench.chip.interrupts.activity.watch(({ source }) => source === 'AD0' && times.push(bench.now));
  return times;
}

describe('one-shot mode', () => {
  test('converts the one input, clears ADST and requests an interrupt', () => {
    const bench = start([5, TEN_BITS]);
    expect(flags(bench)).toEqual([ADST, 0]);
    expect(results(bench.run(10 * US))).toEqual([0, 0, 0, 0, 0, codeOf(0, 5), 0, 0]);
    expect(flags(bench)).toEqual([0, IR]);
    expect(bench.warnings).toEqual([]);
  });

  test.each([
    [2.5, 5, BITS, 512],
    [2.5, 5, 0, 128],
    [1.65, 3.3, BITS, 512],
    [5, 5, BITS, 1023],
    [4, 3.3, 0, 255],
    [-1, 5, BITS, 0],
    [1, 0, BITS, 1023],
  ])('%f V against a VREF of %f V, with AD0CON1 bits %i, gives %i', (volts, vref, bits, code) => {
    const bench = prepare([0, VCUT | bits]);
    bench.chip.pins.setVolts('AN0', volts);
    bench.chip.pins.setVolts('VREF', vref);
    expect(
      bench
        .runTo()
        .run(10 * US)
        .sfr('AD00'),
    ).toBe(code);
  });

  test.each([
    [59 * 4, [0, BITS, 0, 0]],
    [49 * 2, [CKS0, 0, 0, 0]],
    [33 * 3, [0, CKS1 | BITS, SMP, 0]],
    [28 * 8, [0, 0, SMP, CKS2]],
    [28 * 6, [0, CKS1, SMP, CKS2]],
    [59 * 1, [CKS0, CKS1 | BITS, 0, 0]],
  ])('takes %i cycles of fAD with the settings %j', (cycles, [con0, con1, ...rest]) => {
    const bench = prepare([con0 | TRG, con1 | VCUT, ...rest]).runTo();
    const times = requestTimes(bench);
    const triggerNs = bench.run(US - (bench.now % US)).now;
    pulseLow(bench, 'ADTRG');
    expect(times).toEqual([triggerNs + Math.ceil(cycles * CYCLE_NS)]);
  });

  test('holds the voltage that the input had at the start', () => {
    const bench = start([0, TEN_BITS, SMP]);
    bench.chip.pins.setVolts('AN0', 5);
    expect(bench.run(10 * US).sfr('AD00')).toBe(codeOf(0, 0));
  });

  test('clearing ADST abandons the conversion', () => {
    expect(flags(start([0, TEN_BITS], 'stop_early').run(20 * US))).toEqual([0, 0]);
  });

  test.each([
    ['ANEX0', ANEX0, 'AD00'],
    ['ANEX1', ANEX1, 'AD01'],
  ])('%s has its own result register whatever CH is', (pin, opa, register) => {
    const bench = prepare([7, TEN_BITS | opa]);
    bench.chip.pins.setVolts(pin, 1.25);
    expect(
      bench
        .runTo()
        .run(10 * US)
        .sfr(register),
    ).toBe(256);
  });
});

describe('sweeps', () => {
  test.each([0, 1, 2, 3])('a single sweep converts all of input group %i', (group) => {
    const bench = start([SWEEP, TEN_BITS | 3, group << 1]).run(7 * CONVERSION_NS);
    expect(flags(bench)).toEqual([ADST, 0]);
    expect(flags(bench.run(CONVERSION_NS))).toEqual([0, IR]);
    expect(results(bench)).toEqual(codesOf(group));
    expect(bench.warnings).toEqual([]);
  });

  test.each([
    ['repeat mode', [REPEAT | 6, TEN_BITS], [6, 6, 6]],
    ['single sweep mode', [SWEEP, TEN_BITS | 1], [0, 1, 2, 3, null]],
    ['repeat sweep mode 0', [REPEAT_SWEEP, TEN_BITS | 2], [0, 1, 2, 3, 4, 5, 0, 1]],
    [
      'repeat sweep mode 1',
      [REPEAT_SWEEP, TEN_BITS | MD2],
      [0, 1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6, 0, 7, 0, 1],
    ],
    [
      'repeat sweep mode 1',
      [REPEAT_SWEEP, TEN_BITS | MD2 | 2],
      [0, 1, 2, 3, 0, 1, 2, 4, 0, 1, 2, 5],
    ],
  ])('the DMAC gets every result of %s in order, with settings %j', (_, con, order) => {
    const bench = start([...con, 0, DUS], 'convert_with_dma').run(200 * US);
    expect(samples(bench, order.length)).toEqual(order.map((i) => (i === null ? 0 : codeOf(0, i))));
    expect(bench.warnings).toEqual([]);
  });

  test.each([
    ['single', SWEEP, 2, [0, 0]],
    ['repeat', REPEAT_SWEEP, 1, codesOf(0, [0, 1])],
    ['repeat', REPEAT_SWEEP, 3, codesOf(0, [0, 1])],
  ])('a multi-port %s sweep converts 16 inputs and shows its group', (_, md, group, after) => {
    const bench = start([md, TEN_BITS | 3, 1 << 1, DUS | MSS, group << 2], 'convert_with_dma');
    const msf = () => bench.sfr('AD0CON3') >> 3;
    expect([msf(), (bench.run(9 * CONVERSION_NS), msf())]).toEqual([0, group]);
    expect(samples(bench.run(100 * US), 18)).toEqual([...codesOf(0), ...codesOf(group), ...after]);
    expect(bench.warnings).toEqual([]);
  });

  test('an external op-amp between ANEX0 and ANEX1 amplifies each input', () => {
    const timesFour = ({ pins }: Chip) =>
      pins.pad('ANEX0').analog.changed.watch((v) => pins.pad('ANEX1').analog.set('outside', 4 * v));
    const bench = prepare([SWEEP, TEN_BITS | OP_AMP], 'convert', timesFour)
      .runTo()
      .run(20 * US);
    expect(results(bench).slice(0, 3)).toEqual([401, 441, 0]);
  });
});

describe('repeat modes', () => {
  const eventsDue = ({ chip }: Bench) => chip.machine.scheduler.nextNs !== Infinity;

  test('make no request and no events while inputs are steady, yet follow each change', () => {
    const bench = start([REPEAT_SWEEP, TEN_BITS | 3]).run(MS);
    expect([...flags(bench), eventsDue(bench)]).toEqual([ADST, 0, false]);
    bench.chip.pins.setVolts('AN3', 2);
    expect(bench.run(9 * CONVERSION_NS).sfr('AD03')).toBe(409);
    bench.run(MS).chip.pins.setVolts('VREF', 4);
    expect(bench.run(9 * CONVERSION_NS).sfr('AD03')).toBe(512);
    bench.chip.pins.setVolts('AN3', null);
    bench.run(MS).chip.pins.set('AN3', 1);
    expect(bench.run(9 * CONVERSION_NS).sfr('AD03')).toBe(1023);
  });

  test('keep their rhythm through a steady spell', () => {
    const bench = prepare([REPEAT | TRG, TEN_BITS]).runTo();
    const triggerNs = bench.run(US - (bench.now % US)).now;
    pulseLow(bench, 'ADTRG').chip.pins.setVolts('AN0', 2.5, triggerNs + 100.2 * CONVERSION_NS);
    expect(bench.run(triggerNs + 102 * CONVERSION_NS - 1 - bench.now).sfr('AD00')).toBe(100);
    expect(bench.run(1).sfr('AD00')).toBe(512);
  });

  test('go on round the inputs in DMAC operating mode while nothing collects the results', () => {
    const bench = prepare([REPEAT_SWEEP, TEN_BITS | 3, 0, DUS], 'late_dma');
    const times = requestTimes(bench);
    bench.run(MS);
    bench.run(times[0] + 203.2 * CONVERSION_NS - bench.now);
    expect([bench.sfr('AD00'), eventsDue(bench)]).toEqual([codeOf(0, 203 % 8), false]);
    bench.chip.pins.set('P1_1', 1);
    expect(samples(bench.run(50 * US), 5)).toEqual(codesOf(0, [4, 5, 6, 7, 0]));
  });
});

describe('triggers', () => {
  test('ADST stays set, and each falling edge of ADTRG converts again', () => {
    const bench = start([TRG, TEN_BITS]).run(20 * US);
    expect(flags(bench)).toEqual([ADST, 0]);
    expect(flags(pulseLow(bench, 'ADTRG'))).toEqual([ADST, IR]);
    bench.chip.pins.setVolts('AN0', 2.5);
    expect(bench.run(20 * US).sfr('AD00')).toBe(100);
    expect(pulseLow(bench, 'ADTRG').sfr('AD00')).toBe(512);
  });

  test.each([
    ['starts a conversion over', [TRG, TEN_BITS], 0],
    ['does nothing in repeat sweep mode 1', [TRG | REPEAT_SWEEP, TEN_BITS | MD2], 100],
  ])('a trigger during a conversion %s', (_, con, code) => {
    expect(pulseLow(start(con), 'ADTRG', 10, 2 * US).sfr('AD00')).toBe(code);
  });

  test('timer B2 of the three-phase timers converts once for each of its requests', () => {
    const bench = start([TRG, TEN_BITS, TRG0, DUS], 'three_phase_trigger');
    pulseLow(bench, 'ADTRG').run(930 * US);
    expect(samples(bench, 4)).toEqual([100, 100, 100, 0]);
  });
});

test('each broken rule gives a warning', () => {
  const { warnings } = boot('analog/adc', 'broken_rules').runTo();
  expect(warnings.map(({ register, message }) => `${register}: ${message}`)).toEqual([
    'AD0CON0: The A/D clock is 32 MHz; it must be 250 kHz to 16 MHz',
    'AD0CON0: P10_2 must be in input mode to be AN2',
    'AD0CON1: Wait 1 us between setting VCUT and starting a conversion',
    'AD0CON1: Change it only while the A/D converter is stopped',
    'AD0CON1: VCUT must be 1 for a conversion, to connect VREF',
    'AD00: Only the DMAC may read it in DMAC operating mode',
  ]);
});

test('settings that do not make a multi-port sweep give a warning', () => {
  const { warnings } = start([SWEEP, TEN_BITS, 0, MSS, 0]);
  expect(warnings.map(({ register }) => register)).toEqual(['AD0CON4', 'AD0CON3']);
});

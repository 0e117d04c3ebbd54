import fc from 'fast-check';
import { CAN_ERROR_KINDS } from '../../../peripherals/can';
import { Chip } from '../../../peripherals/chip';
import { boot, MS } from '../../support/bench';
import { writeRegister } from './support';

const RUNS = 3;
const declared = new Chip().registers.all;
const PINS = ['P7_4', 'P7_5', 'P7_6', 'P7_7', 'P8_0', 'P8_1', 'P8_3', 'P11_1', 'P11_2', 'P14_2'];

/** Small values and single bits are the ones that get things running. */
const value = fc.oneof(
  fc.nat(0xffff),
  fc.nat(7),
  fc.constantFrom(0, 0x10, 0x12, 0x30, 0x40, 0x60, 0x7f, 0x80, 0xa0, 0xf6),
);

function writesTo(blocks: RegExp) {
  const all = declared.filter(({ block }) => blocks.test(block)).map(({ name }) => name);
  const controls = all.filter((name) => !/SLOT|CMP|MSK|MR\d|M[AB]R/.test(name));
  const step = fc.record({
    name: fc.oneof(fc.constantFrom(...all), fc.constantFrom(...controls)),
    value,
    pin: fc.constantFrom(...PINS),
    waitNs: fc.oneof(fc.nat(100), fc.nat(20_000)),
  });
  return fc.sample(fc.array(step, { minLength: 400, maxLength: 400 }), { seed: 6, numRuns: RUNS });
}

// Each bench is replayed through snapshots afterwards, which is most of what these check.
describe('random values in the registers neither throw, nor stall time, nor escape a snapshot', () => {
  test.each(writesTo(/^can$/).map((steps, run) => ({ run, steps })))(
    'CAN, run $run',
    ({ steps }) => {
      const bench = boot('can/can', 'send_three').runTo();
      const { bus } = bench.chip.can;
      const endNs = steps.reduce((sum, { waitNs }) => sum + waitNs, bench.now);
      steps.forEach(({ name, value, waitNs }, i) => {
        writeRegister(bench.chip, name, value);
        if (i % 25 === 0) bus.send({ id: value & 0x7ff, data: [], remote: i % 2 === 1 });
        if (i % 60 === 0) bus.injectErrors(value % 4, CAN_ERROR_KINDS[value % 5]);
        if (i % 70 === 0) bus.setAcknowledge(value % 2 === 0);
        if (i % 20 === 0) writeRegister(bench.chip, 'C0SLPR', 1);
        if (i % 40 === 0) writeRegister(bench.chip, 'C0CTLR0', 0);
        bench.run(waitNs);
      });
      expect(bench.now).toBe(endNs);
    },
  );

  test.each(writesTo(/^iio/).map((steps, run) => ({ run, steps })))(
    'intelligent I/O, run $run',
    ({ steps }) => {
      const bench = boot('iio/units', 'uart').run(0.2 * MS);
      const endNs = steps.reduce((sum, { waitNs }) => sum + waitNs, bench.now);
      for (const name of ['PS5', 'PS8', 'PS9']) writeRegister(bench.chip, name, 0xff);
      for (const pin of PINS) bench.edges(pin);
      for (const { name, value, pin, waitNs } of steps) {
        writeRegister(bench.chip, name, value);
        bench.chip.pins.set(pin, ([0, 1, 'z'] as const)[waitNs % 3]);
        bench.run(waitNs);
      }
      expect(bench.now).toBe(endNs);
    },
  );
});

import fc from 'fast-check';
import { MS } from '../support/bench';
import { script } from '../support/register-script';

const REGISTERS =
  'PM0 PM1 PM2 CM0 CM1 CM2 MCD PLC0 PLC1 TCSPR CPSRF WDTS WDC VCR2 D4INT DS EWCR3 PWCR1'.split(' ');
const PINS = ['RESET', 'NMI', 'HOLD', 'RDY', 'CNVSS', 'BYTE'];
const RUN_NS = 2 * MS;

const time = fc.integer({ min: 0, max: RUN_NS });
const writes = fc.array(fc.tuple(fc.constantFrom(...REGISTERS), fc.nat(0xff)), {
  maxLength: 24,
  size: 'max',
});
const few = <T>(item: fc.Arbitrary<T>) => fc.array(fc.tuple(item, time), { maxLength: 4 });

describe('the system registers', () => {
  it('survive any values amid any pins and supply, and a power-on puts all right again', () => {
    const property = fc.property(
      writes,
      fc.constantFrom('write_all', 'then_idle', 'then_stop'),
      few(fc.tuple(fc.constantFrom(...PINS), fc.constantFrom<0 | 1>(0, 1))),
      few(fc.constantFrom(0, 2.9, 3.5, 5)),
      few(fc.boolean()),
      (steps, program, levels, supplies, crystals) => {
        const list = steps.map(([name, value]) => `${name}=${value.toString(16)}`).join(' ');
        const bench = script(list, program);
        const { pins, clockControl, machine, probe } = bench.chip;
        for (const [[pin, level], atNs] of levels) pins.set(pin, level, atNs);
        for (const [volts, atNs] of supplies) pins.setVolts('VCC1', volts, atNs);
        for (const [running, atNs] of crystals) clockControl.setCrystal(running, atNs);
        // A crash ends the run early, and the inputs that are left come while it is held.
        if (machine.runUntil(RUN_NS).kind !== 'time') pins.set('RESET', 0);
        while (machine.nowNs < RUN_NS) machine.runUntil(RUN_NS);

        for (const pin of PINS) pins.set(pin, 'z');
        pins.setVolts('VCC1', null);
        clockControl.setCrystal(true);
        machine.cancelStop();
        probe.reset('power-on');
        bench.write('starts', 1).runTo('restarted', MS);
        expect(bench.chip.clocks.bclk.hz).toBe(4e6);
      },
    );
    fc.assert(property, { seed: 84, numRuns: 12 });
  });
});

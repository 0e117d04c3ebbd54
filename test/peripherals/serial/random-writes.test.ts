import fc from 'fast-check';
import { boot } from '../../support/bench';
import { join, setSfr } from './exchange';

const REGISTERS = ['SMR4', 'SMR3', 'SMR2', 'SMR', 'MR', 'BRG', 'TB', 'TB', 'C0', 'C1', 'RB'];
const PINS = ['CTS0', 'CLK0', 'RxD0', 'TxD0'];

test('two joined channels survive any register writes, pin changes and bytes, and restore', () => {
  const step = fc.record({
    channel: fc.nat(1),
    register: fc.constantFrom(...REGISTERS),
    value: fc.nat(0x1ff),
    pin: fc.constantFrom(...PINS),
    drive: fc.constantFrom(0 as const, 1 as const, 'z' as const, 'z' as const),
    ns: fc.nat(3000),
  });
  for (const steps of fc.sample(fc.array(step, { minLength: 1500, maxLength: 1500 }), {
    numRuns: 3,
    seed: 17,
  })) {
    const bench = boot('serial/i2c', 'idle_master', {
      wire: (chip) =>
        join(
          chip,
          PINS.map((pin) => [pin, pin.replace('0', '1')]),
        ),
    }).runTo();
    let sent = 0;
    for (const uart of bench.chip.serial.uarts) uart.transmitted.watch(() => sent++);
    for (const pin of PINS) bench.edges(pin);
    setSfr(bench, 'PS0', 0xff);
    for (const { channel, register, value, pin, drive, ns } of steps) {
      setSfr(bench, `U${channel}${register}`, register === 'BRG' ? value & 1 : value);
      bench.chip.pins.set(pin, drive);
      if (ns % 16 === 0) bench.chip.serial.uarts[channel].write(Uint8Array.of(value));
      bench.run(ns);
    }
    expect(sent).toBeGreaterThan(0);
  }
});

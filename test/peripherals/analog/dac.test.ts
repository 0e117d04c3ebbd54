import { boot, type Bench } from '../../support/bench';

const outputs = ({ chip }: Bench) => ['DA0', 'DA1'].map((pin) => chip.pins.find(pin).analog.volts);

test('each output is VREF x n / 256, follows VREF, and ends at a reset', () => {
  const bench = boot('analog/dac', 'two_levels').runTo();
  expect(outputs(bench)).toEqual([1.25, 4.98046875]);
  expect(['P9_2', 'DA0'].map((pin) => bench.level(pin))).toEqual([1, 'z']);
  bench.chip.pins.setVolts('VREF', 2);
  expect(outputs(bench)).toEqual([0.5, 1.9921875]);
  bench.chip.probe.reset();
  expect(outputs(bench.run(1))).toEqual([0, 0]);
  expect(bench.warnings).toEqual([]);
});

test('a pin shows every value written while its own output is enabled', () => {
  const bench = boot('analog/dac', 'ramp');
  const seen: Record<string, number[]> = { DA0: [], DA1: [] };
  for (const pin in seen) bench.chip.pins.find(pin).analog.observed.watch((v) => seen[pin].push(v));
  bench.runTo();
  expect(seen).toEqual({ DA0: [2.5, 3.125, 3.75, 4.375, 0], DA1: [] });
});

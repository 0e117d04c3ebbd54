import { Button, Encoder, Led, Potentiometer, PullResistor } from '../../../peripherals/devices';
import { MS, US } from '../../support/bench';
import { bootWith, net } from './board';

test('an LED reports each change of its light, and none between dark and floating', () => {
  const { bench, led } = bootWith('idle', (chip) => ({
    led: new Led(chip.machine, 'led', { pin: net(chip, 'P0_0'), active: 0 }),
  }));
  const seen: boolean[] = [];
  led.changed.watch(({ on }) => seen.push(on));
  for (const level of [1, 0, 'z', 1, 0] as const) bench.chip.pins.set('P0_0', level);
  expect([seen, led.view()]).toEqual([[true, false, true], { on: true }]);
});

test('a pull resistor holds a pin until something drives it', () => {
  const { bench } = bootWith('idle', (chip) => ({
    pull: new PullResistor(chip.machine, 'r1', { pin: net(chip, 'P0_0'), direction: 'down' }),
  }));
  expect(bench.level('P0_0')).toBe(0);
  bench.chip.pins.set('P0_0', 1);
  expect([bench.level('P0_0'), bench.warnings]).toEqual([1, []]);
});

describe('a button', () => {
  const withButton = (options: object) =>
    bootWith('idle', (chip) => ({
      button: new Button(chip.machine, 'sw1', { pin: net(chip, 'INT0'), ...options }),
    }));

  test.each([0, 1])(
    'that is active at %i acts at the given time and outlasts a reset',
    (active) => {
      const { bench, button } = withButton({ active });
      expect(bench.level('INT0')).toBe(1 - active);
      const edges = bench.edges('INT0');
      button.act({ action: 'press' }, 5 * US);
      bench.run(10 * US).chip.probe.reset();
      expect([edges, button.view()]).toEqual([[{ t: 5 * US, level: active }], { pressed: true }]);
      button.act({ action: 'release' });
      expect(bench.level('INT0')).toBe(1 - active);
    },
  );

  test('bounces for the given time', () => {
    const { bench, button } = withButton({ bounceNs: MS });
    const edges = bench.edges('INT0');
    button.act({ action: 'press' });
    bench.run(3 * MS);
    expect(edges.length).toBeGreaterThan(2);
    expect([edges[0], edges.at(-1)]).toEqual([
      { t: 0, level: 0 },
      { t: MS, level: 0 },
    ]);
  });

  test('names its actions when given another', () => {
    expect(() => withButton({}).button.act({ action: 'turn' })).toThrow(
      'The button sw1 has no action "turn"; its actions are press, release',
    );
  });
});

test('a potentiometer sets the voltage of its pin, within its travel', () => {
  const { bench, pot } = bootWith('idle', (chip) => ({
    pot: new Potentiometer(chip.machine, 'pot', {
      wiper: chip.pins.pad('AN0').analog,
      lowVolts: 1,
    }),
  }));
  const wiper = bench.chip.pins.pad('AN0').analog;
  expect(wiper.volts).toBe(3);
  pot.act({ action: 'set', value: 0.25 });
  expect([wiper.volts, pot.view()]).toEqual([2, { position: 0.25, volts: 2 }]);
  expect(() => pot.act({ action: 'set', value: 2 })).toThrow(
    'The position of pot must be a number from 0 to 1, not 2',
  );
});

test('an encoder turns in quadrature, with A leading upwards', () => {
  const { bench, knob } = bootWith('idle', (chip) => ({
    knob: new Encoder(chip.machine, 'knob', {
      a: net(chip, 'P0_0'),
      b: net(chip, 'P0_1'),
      edgeNs: US,
    }),
  }));
  const turn = (value: number) => {
    knob.act({ action: 'turn', value });
    return Array.from({ length: 4 * Math.abs(value) }, () => {
      const both = `${bench.level('P0_0')}${bench.level('P0_1')}`;
      bench.run(US);
      return both;
    }).join(' ');
  };
  expect(turn(1)).toBe('01 00 10 11');
  expect(turn(-2)).toBe('10 00 01 11 10 00 01 11');
  expect(knob.view()).toEqual({ position: -1 });
});

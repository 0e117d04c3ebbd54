import type { Ports } from '../ports';
import type { Needs } from '../services';
import { isOutputPin } from './pin-direction';

const DA0_ADDRESS = 0x398;
const STEPS = 256;
const OUTPUT_VALUES = { 0: 'off', 1: 'on' };

/** Chapter 19: two 8-bit converters, whose outputs follow VREF. */
export function addDac(needs: Needs<'pins' | 'registers'>, ports: Ports): void {
  const { pins, registers } = needs;
  const block = needs.block('dac', '19');
  const vref = pins.pad('VREF').analog;

  const channels = ([0, 1] as const).map((i) => {
    const volts = (): number | null =>
      control.is(`DA${i}E`) ? (vref.volts * data.value) / STEPS : null;
    const data = block.register({
      name: `DA${i}`,
      about: `D/A ${i} value: the output is VREF x n / 256`,
      address: DA0_ADDRESS + 2 * i,
      reset: 0,
      onWrite: () => update(),
      explain: (): string => volts()?.toFixed(3).concat(' V') ?? 'output off',
    });
    return { data, volts, pin: pins.pad(`DA${i}`) };
  });

  const control = block.register({
    name: 'DACON',
    about: 'D/A control',
    address: 0x39c,
    reset: 0,
    fields: {
      DA0E: { bits: 0, about: 'D/A 0 output', values: OUTPUT_VALUES },
      DA1E: { bits: 1, about: 'D/A 1 output', values: OUTPUT_VALUES },
    },
    onWrite: () => {
      update();
      for (const { data, volts, pin } of channels) {
        // An enabled output turns the pin's pull-up off.
        ports.claim(pin.name, data.name, volts() !== null);
        if (volts() === null || !isOutputPin(registers, pin)) continue;
        data.warn(`${pin.name} must be in input mode to be a D/A output`);
      }
    },
  });

  function update(): void {
    for (const { volts, pin } of channels) pin.analog.set('chip', volts());
  }

  vref.changed.watch(update);
  block.onReset(update);
}

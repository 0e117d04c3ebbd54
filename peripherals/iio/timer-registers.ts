import type { FieldSpec, RegisterSpec } from '../../core/bus/register-spec';

export const CHANNEL_COUNT = 8;
export const UNDIVIDED = 31;
export const CountSource = { Stopped: 0, TwoPhase: 2, F1: 3 } as const;
export const Counting = { Up: 0, UpAndDown: 1, TwoPhase: 2 } as const;

export const G1BCR0 = {
  name: 'G1BCR0',
  about: 'Base timer control register 10',
  section: '22.1',
  address: 0x122,
  reset: 0,
  fields: {
    BCK: {
      bits: [1, 0],
      about: 'Count source',
      values: {
        [CountSource.Stopped]: 'stopped',
        [CountSource.TwoPhase]: 'two-phase pulses',
        [CountSource.F1]: 'f1',
      },
      onlyListed: true,
    },
    DIV: { bits: [6, 2], about: 'Divides by 2(n + 1), or at 31 not at all' },
    IT: { bits: 7, about: 'Interrupt on overflow of', values: { 0: 'bit 15', 1: 'bit 14' } },
  },
} as const satisfies RegisterSpec;

export const G1BCR1 = {
  name: 'G1BCR1',
  about: 'Base timer control register 11',
  section: '22.1',
  address: 0x123,
  reset: 0,
  reserved: { mask: 0x08, value: 0 },
  fields: {
    RST1: { bits: 1, about: 'Reset on a match with G1PO0' },
    RST2: { bits: 2, about: 'Reset while INT0 or INT1 is low' },
    BTS: { bits: 4, about: 'Base timer', values: { 0: 'reset', 1: 'counting' } },
    UD: {
      bits: [6, 5],
      about: 'Counting',
      values: {
        [Counting.Up]: 'up',
        [Counting.UpAndDown]: 'up and down',
        [Counting.TwoPhase]: 'two-phase',
      },
      onlyListed: true,
    },
  },
} as const satisfies RegisterSpec;

function channelFields(prefix: string, values: FieldSpec['values']): Record<string, FieldSpec> {
  return Object.fromEntries(
    Array.from({ length: CHANNEL_COUNT }, (_, j) => [
      prefix + j,
      { bits: j, about: `Channel ${j}`, values },
    ]),
  );
}

export const G1FE: RegisterSpec = {
  name: 'G1FE',
  about: 'Function enable register 1',
  address: 0x126,
  reset: 0,
  fields: channelFields('IFE', { 0: 'disabled', 1: 'enabled' }),
};

export const G1FS: RegisterSpec = {
  name: 'G1FS',
  about: 'Function select register 1',
  address: 0x127,
  reset: 0,
  fields: channelFields('FSC', { 0: 'waveform generation', 1: 'time measurement' }),
};

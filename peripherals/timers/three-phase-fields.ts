import type { FieldSpec } from '../../core/bus/register-spec';

export const INVC0_FIELDS = {
  INV00: {
    bits: 0,
    about: 'Edge of the timer A1 reload control signal that ICTB2 counts',
    values: ['rising', 'falling'],
  },
  INV01: {
    bits: 1,
    about: 'What ICTB2 counts',
    values: ['every timer B2 underflow', 'the edge that INV00 selects'],
  },
  INV02: { bits: 2, about: 'Three-phase control', values: ['off', 'on'] },
  INV03: { bits: 3, about: 'Three-phase output', values: ['cut off', 'enabled'] },
  INV04: { bits: 4, about: 'Both sides of a phase active', values: ['allowed', 'cuts off'] },
  INV05: {
    bits: 5,
    about: 'Both sides of a phase were active',
    access: 'W0',
    values: ['not detected', 'detected'],
  },
  INV06: { bits: 6, about: 'Modulation', values: ['triangular', 'sawtooth'] },
  INV07: { bits: 7, about: 'Software transfer trigger', access: 'PULSE' },
} as const satisfies Record<string, FieldSpec>;

export const INVC1_FIELDS = {
  INV10: {
    bits: 0,
    about: 'Start trigger of timers A1, A2 and A4',
    values: ['timer B2 underflow', 'that or a write to TB2'],
  },
  INV11: { bits: 1, about: 'Three-phase mode', values: ['0: TAi only', '1: TAi1 and TAi in turn'] },
  INV12: { bits: 2, about: 'Dead time count source', values: ['f1', 'f1 / 2'] },
  INV13: { bits: 3, about: 'Timer A1 reload control signal', access: 'RO' },
  INV14: { bits: 4, about: 'Active level', values: ['low', 'high'] },
  INV15: { bits: 5, about: 'Dead time', values: ['enabled', 'disabled'] },
  INV16: {
    bits: 6,
    about: 'Dead time trigger',
    values: ['end of the one-shot pulse', 'rising edge of the shift register'],
  },
} as const satisfies Record<string, FieldSpec>;

/** Of IDB0 or IDB1. */
export function outputBufferFields(index: number): Record<string, FieldSpec> {
  return Object.fromEntries(
    ['U', 'UB', 'V', 'VB', 'W', 'WB'].map((output, bit) => [
      `D${output}${index}`,
      {
        bits: bit,
        about: `${output[0]} phase, ${bit & 1 ? 'negative' : 'positive'} side`,
        values: ['active', 'inactive'],
      },
    ]),
  );
}

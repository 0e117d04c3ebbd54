import type { RegisterSpec } from '../../core/bus/register-spec';

export const Mode = { Normal: 0, Monitoring: 1, SelfTest: 2 } as const;

export const C0SLPR = {
  name: 'C0SLPR',
  about: 'CAN0 sleep control register',
  section: '23.1.3',
  address: 0x242,
  reset: 0,
  fields: { SLEEP: { bits: 0, about: 'Sleep mode', values: { 0: 'asleep', 1: 'awake' } } },
} as const satisfies RegisterSpec;

export const C0CTLR0 = {
  name: 'C0CTLR0',
  about: 'CAN0 control register 0',
  section: '23.1.1',
  address: 0x200,
  size: 2,
  reset: 0x0011,
  reserved: { mask: 0x0020, value: 0 },
  fields: {
    RESET0: { bits: 0, about: 'CAN reset, with RESET1' },
    LOOPBACK: { bits: 1, about: 'Receive its own frames' },
    BASICCAN: { bits: 3, about: 'Slots 14 and 15 take turns' },
    RESET1: { bits: 4, about: 'CAN reset, with RESET0' },
    TSPRE: {
      bits: [9, 8],
      about: 'Time stamp count source',
      values: { 0: 'bit clock', 1: 'bit clock / 2', 2: 'bit clock / 3', 3: 'bit clock / 4' },
    },
    TSRESET: { bits: 10, access: 'PULSE', about: 'Clear the time stamp counter' },
    ECRESET: { bits: 11, access: 'PULSE', about: 'Clear the error counters' },
  },
} as const satisfies RegisterSpec;

export const C0CTLR1 = {
  name: 'C0CTLR1',
  about: 'CAN0 control register 1',
  section: '23.1.2',
  address: 0x241,
  reset: 0,
  reserved: { mask: 0x34, value: 0 },
  fields: {
    BANKSEL: {
      bits: 3,
      about: 'The registers at 0220 to 023F',
      values: { 0: 'slot control and single-shot', 1: 'masks' },
    },
    INTSEL: {
      bits: 6,
      about: 'Receive, transmit and error interrupts',
      values: { 0: 'combined', 1: 'separate' },
    },
  },
} as const satisfies RegisterSpec;

export const C0MDR = {
  name: 'C0MDR',
  about: 'CAN0 mode register',
  section: '23.1.16',
  address: 0x219,
  reset: 0,
  fields: {
    CMOD: {
      bits: [1, 0],
      about: 'Operating mode',
      values: {
        [Mode.Normal]: 'normal',
        [Mode.Monitoring]: 'monitoring',
        [Mode.SelfTest]: 'self-test',
      },
      onlyListed: true,
    },
  },
} as const satisfies RegisterSpec;

export const C0STR = {
  name: 'C0STR',
  about: 'CAN0 status register',
  section: '23.1.4',
  address: 0x202,
  size: 2,
  reset: 0x0100,
  access: 'RO',
  fields: {
    MBOX: { bits: [3, 0], about: 'The slot that last sent or received' },
    TRMSUCC: { bits: 4, about: 'The last frame was sent' },
    RECSUCC: { bits: 5, about: 'The last frame was received' },
    TRMSTATE: { bits: 6, about: 'Sending' },
    RECSTATE: { bits: 7, about: 'Receiving' },
    STATE_RESET: { bits: 8, about: 'In CAN reset' },
    STATE_LOOPBACK: { bits: 9, about: 'In loopback mode' },
    STATE_BASICCAN: { bits: 11, about: 'In BasicCAN mode' },
    STATE_BUSERROR: { bits: 12, about: 'An error since the last good frame' },
    STATE_ERRPAS: { bits: 13, about: 'Error-passive' },
    STATE_BUSOFF: { bits: 14, about: 'Bus-off' },
  },
} as const satisfies RegisterSpec;

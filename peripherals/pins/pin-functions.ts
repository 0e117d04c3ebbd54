/**
 * The pins of each function, in the order of its select bits where it has a choice. Names are the
 * manual's without the overbar, except for the three-phase outputs, where it tells two apart.
 */
export const PIN_FUNCTIONS: Readonly<Record<string, readonly string[]>> = {
  ...serialChannel(0, ['P6_0', 'P6_1', 'P6_2', 'P6_3']),
  ...serialChannel(1, ['P6_4', 'P6_5', 'P6_6', 'P6_7']),
  ...serialChannel(2, ['P7_3', 'P7_2', 'P7_1', 'P7_0']),
  ...serialChannel(3, ['P9_3', 'P9_0', 'P9_1', 'P9_2']),
  ...serialChannel(4, ['P9_4', 'P9_5', 'P9_7', 'P9_6']),

  ...numbered((i) => `TA${i}OUT`, ['P7_0', 'P7_2', 'P7_4', 'P7_6', 'P8_0']),
  ...numbered((i) => `TA${i}IN`, ['P7_1', 'P7_3', 'P7_5', 'P7_7', 'P8_1']),
  ...numbered((i) => `TB${i}IN`, ['P9_0', 'P9_1', 'P9_2', 'P9_3', 'P9_4', 'P7_1']),
  U: ['P8_0'],
  '/U': ['P8_1'],
  V: ['P7_2'],
  '/V': ['P7_3'],
  W: ['P7_4'],
  '/W': ['P7_5'],

  ...numbered((i) => `INT${i}`, ['P8_2', 'P8_3', 'P8_4', 'P1_5', 'P1_6', 'P1_7']),
  ...numbered((i) => `KI${i}`, ['P10_4', 'P10_5', 'P10_6', 'P10_7']),
  NMI: ['P8_5'],

  ...numbered((i) => `AN${i}`, portPins(10)),
  ...numbered((i) => `AN0_${i}`, portPins(0)),
  ...numbered((i) => `AN2_${i}`, portPins(2)),
  ...numbered((i) => `AN15_${i}`, portPins(15)),
  ANEX0: ['P9_5'],
  ANEX1: ['P9_6'],
  ADTRG: ['P9_7'],
  DA0: ['P9_3'],
  DA1: ['P9_4'],

  ...intelligentIoChannel(0, ['P7_3', 'P11_0']),
  ...intelligentIoChannel(1, ['P7_4', 'P11_1']),
  ...intelligentIoChannel(2, ['P7_5', 'P11_2']),
  ...intelligentIoChannel(3, ['P7_6', 'P11_3']),
  ...intelligentIoChannel(4, ['P7_7', 'P14_0']),
  ...intelligentIoChannel(5, ['P8_1', 'P14_1']),
  ...intelligentIoChannel(6, ['P7_0', 'P14_2']),
  ...intelligentIoChannel(7, ['P7_1', 'P14_3']),
  ISTxD0: ['P7_6', 'P15_0'],
  ISCLK0: ['P7_7', 'P15_1'],
  ISRxD0: ['P8_0', 'P15_2'],
  ISTxD1: ['P7_3', 'P11_0'],
  ISCLK1: ['P7_4', 'P11_1'],
  ISRxD1: ['P7_5', 'P11_2'],
  // The base timer's two-phase and reset inputs, which the manual leaves unnamed.
  BTA: ['P8_0', 'P7_6'],
  BTB: ['P8_1', 'P7_7'],
  BTZ: ['P8_3', 'P8_2'],

  CAN0OUT: ['P7_6', 'P8_2'],
  CAN0IN: ['P7_7', 'P8_3'],

  CLKOUT: ['P5_3'],
  BCLK: ['P5_3'],
  HLDA: ['P5_4'],
  HOLD: ['P5_5'],
  RDY: ['P5_7'],
  XCOUT: ['P8_6'],
  XCIN: ['P8_7'],
};

/** Pins that belong to no port. */
export const CONTROL_PINS = ['RESET', 'CNVSS', 'BYTE'] as const;
export const SUPPLY_PINS = ['VREF', 'VCC1'] as const;

export const PORT_COUNT = 16;
/** Ports from here up exist on the 144-pin package only. */
export const FIRST_144_PIN_PORT = 11;

export function portPins(port: number): string[] {
  const width = port === 11 ? 5 : port === 14 ? 7 : 8;
  return Array.from({ length: width }, (_, bit) => `P${port}_${bit}`);
}

function numbered(name: (index: number) => string, pins: string[]): Record<string, string[]> {
  return Object.fromEntries(pins.map((pin, index) => [name(index), [pin]]));
}

function serialChannel(i: number, [cts, clk, rxd, txd]: string[]): Record<string, string[]> {
  return {
    [`CTS${i}`]: [cts],
    [`RTS${i}`]: [cts],
    [`SS${i}`]: [cts],
    [`CLK${i}`]: [clk],
    [`RxD${i}`]: [rxd],
    [`SCL${i}`]: [rxd],
    [`STxD${i}`]: [rxd],
    [`TxD${i}`]: [txd],
    [`SDA${i}`]: [txd],
    [`SRxD${i}`]: [txd],
  };
}

function intelligentIoChannel(j: number, pins: string[]): Record<string, string[]> {
  return { [`INPC1${j}`]: pins, [`OUTC1${j}`]: pins };
}

import type { GroupedSource } from './contract';

type Row = readonly [vector: number, address: number, names: string, about: string];

/**
 * Table 11.2, in order of priority among equal levels. `names` are those of the control register
 * without `IC`; a shared register has two.
 */
export const VECTOR_TABLE: readonly Row[] = [
  [8, 0x68, 'DM0', 'DMA0'],
  [9, 0x88, 'DM1', 'DMA1'],
  [10, 0x6a, 'DM2', 'DMA2'],
  [11, 0x8a, 'DM3', 'DMA3'],
  [12, 0x6c, 'TA0', 'Timer A0'],
  [13, 0x8c, 'TA1', 'Timer A1'],
  [14, 0x6e, 'TA2', 'Timer A2'],
  [15, 0x8e, 'TA3', 'Timer A3'],
  [16, 0x70, 'TA4', 'Timer A4'],
  [17, 0x90, 'S0T', 'UART0 transmit or NACK'],
  [18, 0x72, 'S0R', 'UART0 receive or ACK'],
  [19, 0x92, 'S1T', 'UART1 transmit or NACK'],
  [20, 0x74, 'S1R', 'UART1 receive or ACK'],
  [21, 0x94, 'TB0', 'Timer B0'],
  [22, 0x76, 'TB1', 'Timer B1'],
  [23, 0x96, 'TB2', 'Timer B2'],
  [24, 0x78, 'TB3', 'Timer B3'],
  [25, 0x98, 'TB4', 'Timer B4'],
  [26, 0x7a, 'INT5', 'INT5 pin'],
  [27, 0x9a, 'INT4', 'INT4 pin'],
  [28, 0x7c, 'INT3', 'INT3 pin'],
  [29, 0x9c, 'INT2', 'INT2 pin'],
  [30, 0x7e, 'INT1', 'INT1 pin'],
  [31, 0x9e, 'INT0', 'INT0 pin'],
  [32, 0x69, 'TB5', 'Timer B5'],
  [33, 0x89, 'S2T', 'UART2 transmit or NACK'],
  [34, 0x6b, 'S2R', 'UART2 receive or ACK'],
  [35, 0x8b, 'S3T', 'UART3 transmit or NACK'],
  [36, 0x6d, 'S3R', 'UART3 receive or ACK'],
  [37, 0x8d, 'S4T', 'UART4 transmit or NACK'],
  [38, 0x6f, 'S4R', 'UART4 receive or ACK'],
  [39, 0x8f, 'BCN2', 'UART2 bus conflict, start or stop'],
  [40, 0x71, 'BCN0/BCN3', 'UART0 or UART3 bus conflict, start or stop'],
  [41, 0x91, 'BCN1/BCN4', 'UART1 or UART4 bus conflict, start or stop'],
  [42, 0x73, 'AD0', 'A/D converter'],
  [43, 0x93, 'KUP', 'Key input'],
  [44, 0x75, 'IIO0', 'Intelligent I/O 0'],
  [45, 0x95, 'IIO1', 'Intelligent I/O 1'],
  [46, 0x77, 'IIO2', 'Intelligent I/O 2'],
  [47, 0x97, 'IIO3', 'Intelligent I/O 3'],
  [48, 0x79, 'IIO4', 'Intelligent I/O 4'],
  [52, 0x7d, 'IIO8', 'Intelligent I/O 8'],
  [53, 0x9d, 'IIO9/CAN0', 'Intelligent I/O 9 or CAN 0'],
  [54, 0x7f, 'IIO10/CAN1', 'Intelligent I/O 10 or CAN 1'],
  [57, 0x81, 'CAN2', 'CAN 2'],
];

export interface GroupConfig {
  /** The i of IIOiIR and IIOiIE. */
  readonly index: number;
  readonly vector: string;
  readonly bits: Readonly<Partial<Record<GroupedSource, number>>>;
}

/** Figures 11.14 and 11.15. */
export const GROUPS: readonly GroupConfig[] = [
  { index: 0, vector: 'IIO0', bits: { TM13: 2, G0RI: 4, SIO0R: 5 } },
  { index: 1, vector: 'IIO1', bits: { TM14: 2, G0TO: 4, SIO0T: 5 } },
  { index: 2, vector: 'IIO2', bits: { TM12: 2, G1RI: 4, SIO1R: 5 } },
  { index: 3, vector: 'IIO3', bits: { TM10: 2, G1TO: 4, SIO1T: 5 } },
  { index: 4, vector: 'IIO4', bits: { TM17: 2, BT1: 4, SRT1: 6, SRT0: 7 } },
  { index: 8, vector: 'IIO8', bits: { TM11: 1 } },
  { index: 9, vector: 'IIO9', bits: { TM15: 1, CAN00: 7 } },
  { index: 10, vector: 'IIO10', bits: { TM16: 1, CAN01: 7 } },
  { index: 11, vector: 'CAN2', bits: { CAN02: 7 } },
];

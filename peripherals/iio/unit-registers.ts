import type { FieldSpec, RegisterSpec } from '../../core/bus/register-spec';

export type UnitIndex = 0 | 1;
export const UnitMode = { Uart: 0, Synchronous: 1, Special: 2, Hdlc: 3 } as const;

const UNIT_ADDRESSES = [0x0e8, 0x128];

type Fields = Readonly<Record<string, FieldSpec>>;

/** A register of a communication unit, as both units have it. */
interface Layout extends Omit<RegisterSpec, 'name' | 'address' | 'reset' | 'fields'> {
  /** From the unit's first register. */
  readonly offset: number;
  readonly reset?: number;
  readonly fields?: Fields;
  /** The fields that unit 0 lacks. */
  readonly unit1Fields?: Fields;
}

function numbered(count: number, make: (j: number) => [string, FieldSpec]): Fields {
  return Object.fromEntries(Array.from({ length: count }, (_, j) => make(j)));
}

const SPECIAL = 'Special communication mode:';

const LAYOUTS = {
  RB: {
    about: 'receive buffer register',
    offset: 0x00,
    size: 2,
    access: 'RO',
    fields: {
      DATA: { bits: [7, 0], about: 'Received data' },
      OER: { bits: 12, about: 'Overrun error' },
      FER: { bits: 13, about: 'Framing error' },
    },
    unit1Fields: { PER: { bits: 14, about: 'Parity error' } },
  },
  DR: { about: 'receive data register', offset: 0x02, access: 'RO' },
  TB: { about: 'transmit buffer register', offset: 0x02 },
  RI: { about: 'receive input register', offset: 0x04, access: 'WO' },
  MR: {
    about: 'communication mode register',
    offset: 0x05,
    fields: {
      GMD: {
        bits: [1, 0],
        about: 'Mode',
        values: {
          [UnitMode.Uart]: 'UART (unit 1)',
          [UnitMode.Synchronous]: 'clock synchronous',
          [UnitMode.Special]: 'special communication (unit 1)',
          [UnitMode.Hdlc]: 'HDLC',
        },
      },
      CKDIR: { bits: 2, about: 'Clock', values: { 0: 'internal', 1: 'external' } },
      UFORM: { bits: 6, about: 'Bit order', values: { 0: 'LSB first', 1: 'MSB first' } },
      IRS: { bits: 7, about: 'Transmit interrupt', values: { 0: 'buffer empty', 1: 'all sent' } },
    },
    unit1Fields: {
      STPS: { bits: 3, about: 'Stop bits', values: { 0: 'one', 1: 'two' } },
      PRY: { bits: 4, about: 'Parity', values: { 0: 'odd', 1: 'even' } },
      PRYE: { bits: 5, about: 'Use parity' },
    },
  },
  TO: { about: 'transmit output register', offset: 0x06, access: 'RO' },
  CR: {
    about: 'communication control register',
    offset: 0x07,
    reset: 0x03,
    fields: {
      TI: { bits: 0, access: 'RO', about: 'The transmit buffer is empty' },
      TXEPT: { bits: 1, access: 'RO', about: 'The transmit register is empty' },
      RI: { bits: 2, access: 'RO', about: 'The receive buffer is full' },
      TE: { bits: 4, about: 'Transmit enable' },
      RE: { bits: 5, about: 'Receive enable' },
      IPOL: { bits: 6, about: 'Invert ISRxD; 1 is the usual level in UART mode' },
      OPOL: { bits: 7, about: 'Invert ISTxD; 1 is the usual level in UART mode' },
    },
  },
  CMP: { about: 'data compare register', offset: 0x08 },
  MSK: { about: 'data mask register', offset: 0x0c },
  RCRC: { about: 'receive CRC code register', offset: 0x10, size: 2, access: 'RO' },
  TCRC: { about: 'transmit CRC code register', offset: 0x12, size: 2, access: 'RO' },
  EMR: {
    about: 'expansion mode register',
    offset: 0x14,
    fields: {
      CRCV: { bits: 1, about: 'CRC starts from', values: { 0: '0000', 1: 'FFFF' } },
      ACRC: { bits: 2, about: 'A match with CMP3 resets the receive CRC' },
      BSINT: { bits: 3, about: 'Interrupt on a bit stuffing error' },
      RXSL: { bits: 4, about: 'Receive from', values: { 0: 'ISRxD', 1: 'the RI register' } },
      TXSL: { bits: 5, about: 'Transmit to', values: { 0: 'ISTxD', 1: 'the TO register' } },
      CRC: {
        bits: [7, 6],
        about: 'CRC polynomial',
        values: { 0: 'X8+X4+X+1', 2: 'X16+X15+X2+1', 3: 'X16+X12+X5+1' },
        onlyListed: true,
      },
    },
    unit1Fields: { SMODE: { bits: 0, about: `${SPECIAL} resynchronise` } },
  },
  ERC: {
    about: 'expansion receive control register',
    offset: 0x15,
    fields: {
      ...numbered(4, (j) => [`CMP${j}E`, { bits: j, about: `Compare with CMP${j}` }]),
      RCRCE: { bits: 4, about: 'Calculate the receive CRC' },
      RSHTE: { bits: 5, about: 'Receive shift enable' },
      RBSF0: { bits: 6, about: 'Delete the 1 after five 0s' },
      RBSF1: { bits: 7, about: 'Delete the 0 after five 1s' },
    },
  },
  IRF: {
    about: 'special communication interrupt detect register',
    offset: 0x16,
    reserved: { mask: 0x03, value: 0 },
    fields: {
      BSERR: { bits: 2, access: 'W0', about: 'Bit stuffing error' },
      ...numbered(4, (j) => [`IRF${j}`, { bits: 4 + j, access: 'W0', about: `CMP${j} matched` }]),
    },
    unit1Fields: { ABT: { bits: 3, access: 'W0', about: `${SPECIAL} arbitration lost` } },
  },
  ETC: {
    about: 'expansion transmit control register',
    offset: 0x17,
    fields: {
      TCRCE: { bits: 4, about: 'Calculate the transmit CRC' },
      TBSF0: { bits: 6, about: 'Insert a 1 after five 0s' },
      TBSF1: { bits: 7, about: 'Insert a 0 after five 1s' },
    },
    unit1Fields: {
      SOF: { bits: 3, about: `${SPECIAL} send start of frame` },
      ABTE: { bits: 5, about: `${SPECIAL} arbitrate` },
    },
  },
} as const satisfies Record<string, Layout>;

export type UnitRegisterName = keyof typeof LAYOUTS;

/** A register's declaration without its effects. `j` numbers the compare and mask registers. */
export function unitRegister(unit: UnitIndex, name: UnitRegisterName, j?: number): RegisterSpec {
  const { about, offset, reset = 0, fields, unit1Fields, ...rest }: Layout = LAYOUTS[name];
  return {
    ...rest,
    name: `G${unit}${name}${j ?? ''}`,
    about: `Unit ${unit} ${about}${j === undefined ? '' : ` ${j}`}`,
    section: '22.4',
    address: UNIT_ADDRESSES[unit] + offset + (j ?? 0),
    reset,
    fields: fields && { ...fields, ...(unit === 1 && unit1Fields) },
  };
}

const CLOCK_SELECT = 'transfer clock: 00b channels, 01b f1, 10b f2n, 11b f8';

export const CCS: RegisterSpec = {
  name: 'CCS',
  about: 'Communication clock select register',
  section: '22.4',
  address: 0x0f6,
  reset: 0,
  fields: numbered(4, (bit) => [
    `CCS${bit}`,
    { bits: bit, about: `Unit ${bit >> 1} ${CLOCK_SELECT}` },
  ]),
};

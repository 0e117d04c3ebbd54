import type { Register } from '../../core/bus/register';
import type { FieldSpec, RegisterWrite } from '../../core/bus/register-spec';
import type { Block } from '../block';

/** Of UiSMR4, the first of a channel's twelve bytes. */
const BASE_ADDRESSES = [0x364, 0x2e4, 0x334, 0x324, 0x2f4];

const LOW_BYTE = 0xff;

function flag(bits: number, about: string, zero: string, one: string): FieldSpec {
  return { bits, about, values: { 0: zero, 1: one } };
}

function option(bits: number, about: string): FieldSpec {
  return flag(bits, about, 'disabled', 'enabled');
}

function status(bits: number, about: string, zero: string, one: string): FieldSpec {
  return { ...flag(bits, about, zero, one), access: 'RO' };
}

const MR_FIELDS = {
  SMD: {
    bits: [2, 0],
    about: 'Serial I/O mode',
    values: {
      0: 'disabled',
      1: 'clock synchronous',
      2: 'I2C',
      4: 'UART, 7 bits',
      5: 'UART, 8 bits',
      6: 'UART, 9 bits',
    },
    onlyListed: true,
  },
  CKDIR: flag(3, 'Clock source', 'internal', 'external'),
  STPS: flag(4, 'Stop bits', 'one', 'two'),
  PRY: flag(5, 'Kind of parity', 'odd', 'even'),
  PRYE: option(6, 'Parity'),
  IOPOL: flag(7, 'Polarity of TxD and RxD', 'normal', 'inverted'),
} satisfies Record<string, FieldSpec>;

const C0_FIELDS = {
  CLK: {
    bits: [1, 0],
    about: 'Count source of the bit rate generator',
    values: { 0: 'f1', 1: 'f8', 2: 'f2n' },
    onlyListed: true,
  },
  CRS: flag(2, 'Function of the CTS/RTS pin', 'CTS', 'RTS'),
  TXEPT: status(3, 'Transmit register', 'sending', 'empty'),
  CRD: flag(4, 'CTS/RTS function', 'enabled', 'disabled'),
  NCH: flag(5, 'Output of TxD, SDA and SCL', 'CMOS', 'open drain'),
  CKPOL: flag(6, 'Clock polarity', 'idles high', 'idles low'),
  UFORM: flag(7, 'Bit order', 'LSB first', 'MSB first'),
} satisfies Record<string, FieldSpec>;

const RB_FIELDS = {
  DATA: { bits: [8, 0], about: 'Received data', access: 'RO' },
  ABT: { ...flag(11, 'I2C arbitration', 'won', 'lost'), access: 'W0' },
  OER: status(12, 'Overrun error', 'none', 'error'),
  FER: status(13, 'Framing error', 'none', 'error'),
  PER: status(14, 'Parity error', 'none', 'error'),
  SUM: status(15, 'Any of OER, FER and PER', 'none', 'error'),
} satisfies Record<string, FieldSpec>;

const SMR_FIELDS = {
  IICM: option(0, 'I2C mode'),
  ABC: flag(1, 'When ABT is updated', 'each bit', 'each byte'),
  BBS: { ...flag(2, 'I2C bus', 'free', 'busy'), access: 'W0' },
  LSYN: option(3, 'SCLL synchronous output'),
  ABSCS: flag(4, 'When bus conflicts are sampled', 'transfer clock', 'timer A underflow'),
  ACSE: option(5, 'Clearing of TE at a bus conflict'),
  SSS: flag(6, 'Start of transmission', 'at once', 'at an edge of RxD'),
  SCLKDIV: option(7, 'GCI clock synchronization, divided by 2'),
} satisfies Record<string, FieldSpec>;

const SMR2_FIELDS = {
  IICM2: flag(0, 'I2C interrupts', 'ACK and NACK', 'receive and transmit'),
  CSC: option(1, 'Clock synchronization with SCL'),
  SWC: option(2, 'Holding SCL low after eight bits'),
  ALS: option(3, 'Releasing SDA when arbitration is lost'),
  STC: option(4, 'Initialization at a start condition'),
  SWC2: flag(5, 'SCL output', 'transfer clock', 'low'),
  SDHI: flag(6, 'SDA output', 'enabled', 'high impedance'),
  SU1HIM: option(7, 'GCI clock synchronization, undivided'),
} satisfies Record<string, FieldSpec>;

const SMR3_FIELDS = {
  SSE: option(0, 'SS pin function'),
  CKPH: flag(1, 'Clock phase', 'no delay', 'delayed'),
  DINC: flag(2, 'Data pins', 'TxD and RxD (master)', 'STxD and SRxD (slave)'),
  NODC: flag(3, 'Output of CLK', 'CMOS', 'open drain'),
  ERR: { ...flag(4, 'Fault: SS was low in master mode', 'none', 'error'), access: 'W0' },
  DL: { bits: [7, 5], about: 'SDA delay: n to n + 1 cycles of the count source, or none for 0' },
} satisfies Record<string, FieldSpec>;

const SMR4_FIELDS = {
  STAREQ: flag(0, 'Start condition', 'clear', 'generate'),
  RSTAREQ: flag(1, 'Restart condition', 'clear', 'generate'),
  STPREQ: flag(2, 'Stop condition', 'clear', 'generate'),
  STSPSEL: flag(3, 'What drives SCL and SDA', 'serial I/O', 'condition generator'),
  ACKD: flag(4, 'Acknowledge data', 'ACK', 'NACK'),
  ACKC: flag(5, 'SDA output', 'serial data', 'ACKD'),
  SCLHI: option(6, 'Releasing SCL at a stop condition'),
  SWC9: option(7, 'Holding SCL low after nine bits'),
} satisfies Record<string, FieldSpec>;

function c1Fields(unit: string): Record<string, FieldSpec> {
  return {
    TE: option(0, 'Transmission'),
    TI: status(1, 'Transmit buffer', 'holds data', 'empty'),
    RE: option(2, 'Reception'),
    RI: status(3, 'Receive buffer', 'empty', 'holds data'),
    [`${unit}IRS`]: flag(4, 'Cause of the transmit interrupt', 'buffer empty', 'all sent'),
    [`${unit}RRM`]: option(5, 'Continuous receive mode'),
    [`${unit}LCH`]: flag(6, 'Data logic', 'normal', 'inverted'),
    SCLKSTPB: flag(7, 'GCI mode: clock synchronization', 'stopped', 'started'),
    [`${unit}ERE`]: option(7, 'SIM mode: parity error signal'),
  };
}

export interface SerialRegisters {
  /** `U0` to `U4`, with which the names of the registers and of some bits of UiC1 begin. */
  readonly unit: string;
  readonly mr: Register<keyof typeof MR_FIELDS>;
  readonly brg: Register;
  readonly tb: Register<'DATA'>;
  readonly c0: Register<keyof typeof C0_FIELDS>;
  readonly c1: Register;
  readonly rb: Register<keyof typeof RB_FIELDS>;
  readonly smr: Register<keyof typeof SMR_FIELDS>;
  readonly smr2: Register<keyof typeof SMR2_FIELDS>;
  readonly smr3: Register<keyof typeof SMR3_FIELDS>;
  readonly smr4: Register<keyof typeof SMR4_FIELDS>;
}

export interface RegisterEffects {
  /** Any write but to UiTB. */
  configured(): void;
  /** The low byte of UiTB was written. */
  bufferWritten(): void;
  /** The low byte of UiRB was read. */
  bufferRead(): void;
  explain(): string;
}

export function declareRegisters(
  block: Block,
  index: number,
  effects: RegisterEffects,
): SerialRegisters {
  const unit = `U${index}`;
  const { configured: onWrite, explain } = effects;
  const at = (
    name: string,
    offset: number,
    about: string,
  ): { name: string; address: number; about: string; reset: number; onWrite: () => void } => ({
    name: unit + name,
    address: BASE_ADDRESSES[index] + offset,
    about: `UART${index} ${about}`,
    reset: 0,
    onWrite,
  });
  const registers: SerialRegisters = {
    unit,
    smr4: block.register({
      ...at('SMR4', 0, 'special mode register 4'),
      fields: SMR4_FIELDS,
      beforeWrite: (write) => checkConditionOrder(registers, write),
    }),
    smr3: block.register({ ...at('SMR3', 1, 'special mode register 3'), fields: SMR3_FIELDS }),
    smr2: block.register({ ...at('SMR2', 2, 'special mode register 2'), fields: SMR2_FIELDS }),
    smr: block.register({ ...at('SMR', 3, 'special mode register'), fields: SMR_FIELDS }),
    mr: block.register({
      ...at('MR', 4, 'transmit/receive mode register'),
      fields: MR_FIELDS,
      beforeWrite: (write) => checkModeOrder(registers, write),
      explain,
    }),
    brg: block.register({
      ...at('BRG', 5, 'bit rate register'),
      access: 'WO',
      beforeWrite: (write) => checkRateChange(registers, write),
      onRead: () => registers.brg.warn('This register cannot be read; set it with MOV'),
      explain,
    }),
    tb: block.register({
      ...at('TB', 6, 'transmit buffer register'),
      size: 2,
      access: 'WO',
      fields: { DATA: { bits: [8, 0], about: 'Data to send' } },
      onWrite: ({ lanes }) => {
        if (lanes & LOW_BYTE) effects.bufferWritten();
      },
    }),
    c0: block.register({
      ...at('C0', 8, 'transmit/receive control register 0'),
      reset: 0b0000_1000,
      fields: C0_FIELDS,
    }),
    c1: block.register({
      ...at('C1', 9, 'transmit/receive control register 1'),
      reset: 0b0000_0010,
      fields: c1Fields(unit),
    }),
    rb: block.register({
      ...at('RB', 10, 'receive buffer register'),
      size: 2,
      fields: RB_FIELDS,
      onRead: (lanes) => {
        if (lanes & LOW_BYTE) effects.bufferRead();
      },
    }),
  };
  return registers;
}

function checkConditionOrder({ smr4 }: SerialRegisters, { previous, value }: RegisterWrite): void {
  const requests = smr4.mask('STAREQ') | smr4.mask('RSTAREQ') | smr4.mask('STPREQ');
  if (smr4.is('STSPSEL', previous & value) && (value & ~previous & requests) !== 0) {
    smr4.warn('Clear STSPSEL before requesting a start, restart or stop condition', '27.10.3');
  }
}

function checkModeOrder({ unit, mr, c1 }: SerialRegisters, { value }: RegisterWrite): void {
  const mode = mr.get('SMD', value);
  if (mode !== 0 && mode !== mr.get('SMD') && c1.is('SCLKSTPB')) {
    mr.warn(`Set the mode before setting SCLKSTPB/${unit}ERE`, '27.10.2');
  }
}

function checkRateChange({ brg, c0 }: SerialRegisters, { previous, value }: RegisterWrite): void {
  if (value !== previous && !c0.is('TXEPT')) brg.warn('The bit rate was changed during a transfer');
}

import { formatFrequency } from '../../core/format';
import {
  type Drives,
  FAR_END,
  FAR_END_INVERTED,
  type Format,
  OPEN_DRAIN,
  PUSH_PULL,
  TICKS_PER_BIT,
} from './frame';
import type { SerialRegisters } from './registers';

export type Mode = 'off' | 'synchronous' | 'i2c' | 'uart';

/** By SMD2 to SMD0. */
const MODES: readonly Mode[] = ['off', 'synchronous', 'i2c', 'off', 'uart', 'uart', 'uart', 'off'];
const DATA_BITS = [8, 8, 8, 8, 7, 8, 9, 8];

/** What the control registers amount to. */
export interface Settings {
  readonly mode: Mode;
  readonly format: Format;
  readonly externalClock: boolean;
  readonly handshake: 'none' | 'cts' | 'rts';
  /** IOPOL. */
  readonly pinsInverted: boolean;
  /** Of the data output, with IOPOL and NCH applied. */
  readonly drives: Drives;
  /** Of whatever sends the queued bytes to the data input. */
  readonly farEndDrives: Drives;
  /** UiIRS. */
  readonly interruptWhenSent: boolean;
  /** UiRRM. */
  readonly continuousReceive: boolean;
  /** UiERE. */
  readonly errorSignal: boolean;
}

export function readSettings({ unit, mr, c0, c1 }: SerialRegisters): Settings {
  const mode = MODES[mr.get('SMD')];
  const dataBits = DATA_BITS[mr.get('SMD')];
  const isUart = mode === 'uart';
  const isI2c = mode === 'i2c';
  const pinsInverted = mr.is('IOPOL') && !isI2c;
  const [low, high] = c0.is('NCH') ? OPEN_DRAIN : PUSH_PULL;
  return {
    mode,
    format: {
      dataBits,
      parity: !mr.is('PRYE') ? 'none' : mr.is('PRY') ? 'even' : 'odd',
      stopBits: mr.is('STPS') ? 2 : 1,
      msbFirst: isI2c || (c0.is('UFORM') && dataBits === 8),
      dataInverted: c1.is(`${unit}LCH`) && dataBits !== 9 && !isI2c,
    },
    externalClock: mr.is('CKDIR'),
    handshake: c0.is('CRD') ? 'none' : c0.is('CRS') ? 'rts' : 'cts',
    pinsInverted,
    drives: pinsInverted ? [high, low] : [low, high],
    farEndDrives: pinsInverted ? FAR_END_INVERTED : FAR_END,
    interruptWhenSent: c1.is(`${unit}IRS`),
    continuousReceive: c1.is(`${unit}RRM`) && mode === 'synchronous',
    errorSignal: c1.is(`${unit}ERE`) && isUart,
  };
}

/** Such as `9615 baud, 8N1`. `brgHz` is the rate at which UiBRG overflows. */
export function describeSettings({ mode, format, externalClock }: Settings, brgHz: number): string {
  if (mode === 'off') return 'disabled';
  const clock = externalClock ? 'external clock' : formatFrequency(brgHz / 2);
  if (mode === 'i2c') return externalClock ? 'I2C slave' : `I2C master, ${clock}`;
  if (mode === 'synchronous')
    return `synchronous, ${clock}, ${format.msbFirst ? 'M' : 'L'}SB first`;
  const rate = externalClock ? clock : `${Math.round(brgHz / TICKS_PER_BIT)} baud`;
  return `${rate}, ${format.dataBits}${format.parity[0].toUpperCase()}${format.stopBits}`;
}

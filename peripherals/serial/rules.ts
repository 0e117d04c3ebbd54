import type { Register } from '../../core/bus/register';
import type { SerialRegisters } from './registers';
import type { Settings } from './settings';

/**
 * Warns of settings that the mode forbids. Firmware passes through such settings while it writes
 * one register after another, so they are checked only when a transfer starts.
 */
export function checkSettings(registers: SerialRegisters, settings: Settings): void {
  const { unit, mr, c0, c1, smr, smr2, smr3 } = registers;
  if (settings.mode === 'i2c') return checkI2c(registers, settings);
  demand('except in I2C mode', '17', [smr, 'IICM', 0], [smr3, 'DL', 0]);
  if (smr3.is('SSE')) demand('while SSE is 1', '17.4', [c0, 'CRD', 1]);
  if (settings.mode === 'synchronous') {
    if (smr3.is('DINC')) demand('in slave mode (DINC = 1)', '17.4', [mr, 'CKDIR', 1]);
    if (smr.is('SCLKDIV') || smr2.is('SU1HIM')) demand('in GCI mode', '17.5', [mr, 'CKDIR', 1]);
    return;
  }
  const { dataBits } = settings.format;
  if (dataBits !== 8) demand('with 7- and 9-bit data', '17.2.2', [c0, 'UFORM', 0]);
  if (dataBits === 9) demand('with 9-bit data', '17.2.3', [c1, `${unit}LCH`, 0]);
  if (settings.errorSignal) demand('in SIM mode', '17.7', [mr, 'CKDIR', 0], [mr, 'PRYE', 1]);
}

function checkI2c(
  { unit, mr, c0, c1, smr, smr2, smr3 }: SerialRegisters,
  { externalClock }: Settings,
): void {
  demand(
    'in I2C mode',
    '17.3',
    [mr, 'IOPOL', 0],
    [c0, 'CRD', 1],
    [c0, 'NCH', 1],
    [c0, 'CKPOL', 0],
    [c0, 'UFORM', 1],
    [c1, `${unit}RRM`, 0],
    [c1, `${unit}LCH`, 0],
    [smr, 'IICM', 1],
    [smr, 'LSYN', 0],
    [smr3, 'SSE', 0],
    [smr3, 'DINC', 0],
  );
  if (externalClock) demand('in an I2C slave', '17.3.4', [smr2, 'CSC', 0]);
  else demand('in an I2C master', '17.3.8', [smr2, 'STC', 0]);
}

function demand(when: string, section: string, ...rules: [Register, string, number][]): void {
  for (const [register, field, value] of rules) {
    if (register.get(field) !== value) register.warn(`${field} must be ${value} ${when}`, section);
  }
}

import { ADDRESS_SPACE } from '../core/bus/region';
import { quoted, UserError } from '../core/user-error';

/** Quantities as users spell them, on the command line and in files. Errors do not name the place. */

type Units = Readonly<Record<string, number>>;

const FREQUENCY_UNITS: Units = { '': 1, hz: 1, k: 1e3, khz: 1e3, m: 1e6, mhz: 1e6 };
const DURATION_UNITS: Units = {
  ns: 1,
  us: 1e3,
  µs: 1e3,
  μs: 1e3,
  ms: 1e6,
  s: 1e9,
  sec: 1e9,
  min: 60e9,
  h: 3600e9,
};
const SIZE_UNITS: Units = {
  '': 1,
  b: 1,
  ...binaryUnit('k', 10),
  ...binaryUnit('m', 20),
  ...binaryUnit('g', 30),
};
const VOLTAGE_UNITS: Units = { '': 1, v: 1, mv: 1e-3 };

function binaryUnit(prefix: string, bits: number): Units {
  return Object.fromEntries(['', 'b', 'ib'].map((suffix) => [prefix + suffix, 2 ** bits]));
}

function refuse(given: string | number, expected: string): never {
  throw new UserError(`${quoted(String(given))} is not ${expected}`);
}

function quantity(given: string | number, units: Units, expected: string): number {
  const text = String(given).trim().toLowerCase().replaceAll('_', '');
  if (/^\d+,\d/.test(text)) {
    refuse(given, `${expected}: a comma is ambiguous, so use a point for decimals and no grouping`);
  }
  const match = /^(0x[\da-f]+|(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*(\D*)$/.exec(text);
  const value = match && Object.hasOwn(units, match[2]) ? Number(match[1]) * units[match[2]] : NaN;
  return Number.isFinite(value) ? value : refuse(given, expected);
}

export function parseFrequencyHz(given: string | number): number {
  const expected = 'a frequency, such as 32MHz or 32768';
  const hz = quantity(given, FREQUENCY_UNITS, expected);
  return hz > 0 ? Number(hz.toPrecision(12)) : refuse(given, expected);
}

/** A bare number other than 0 is refused: nothing says what its unit is. */
export function parseDurationNs(given: string | number): number {
  if (String(given).trim() === '0') return 0;
  return Math.round(
    quantity(given, DURATION_UNITS, 'a duration with its unit, such as 500ms or 2s'),
  );
}

export function parseSizeBytes(given: string | number): number {
  return Math.round(quantity(given, SIZE_UNITS, 'a size, such as 31K or 2M'));
}

export function parseVolts(given: string | number): number {
  return quantity(given, VOLTAGE_UNITS, 'a voltage, such as 2.5V or 300mV');
}

/**
 * Hexadecimal as `0xF80000`, `F80000h` or `F80000`. Text with digits alone could be in either base,
 * and is refused; a number, as YAML and JSON give, is taken as it is.
 */
export function parseAddress(given: string | number): number {
  const expected = 'an address from 0x000000 to 0xFFFFFF';
  let address = Number(given);
  if (typeof given === 'string') {
    const text = given.trim().toLowerCase();
    if (/^\d+$/.test(text) && address > 9) refuse(given, `clear: write 0x${text} for hexadecimal`);
    address = Number(`0x${text.replace(/^0x|h$/, '')}`);
  }
  return Number.isInteger(address) && address >= 0 && address < ADDRESS_SPACE
    ? address
    : refuse(given, expected);
}

/** The main oscillator: whole hertz, and far enough below 1 GHz that each edge has its own nanosecond. */
export function parseXtalHz(given: string | number): number {
  const hz = Math.round(parseFrequencyHz(given));
  return hz >= 1e3 && hz <= 100e6 ? hz : refuse(given, 'a crystal frequency from 1kHz to 100MHz');
}

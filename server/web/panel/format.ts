import { hex } from '../../../core/format';
import { NS_PER_SECOND } from '../../../core/time/units';

/** Three figures, in the largest unit that keeps the number at 1 or more. */
function scaled(value: number, units: readonly string[]): string {
  const rounded = Number(value.toPrecision(3));
  const index = clamp(Math.floor(Math.log10(rounded) / 3), 0, units.length - 1);
  return `${Number((rounded / 1000 ** index).toPrecision(3))} ${units[index]}`;
}

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(highest, value));
}

export function roughDuration(ns: number): string {
  return scaled(ns, ['ns', 'µs', 'ms', 's']);
}

export function roughFrequency(hz: number): string {
  return scaled(hz, ['Hz', 'kHz', 'MHz']);
}

/** Seconds with their decimals in groups, `12.345 678 s`, down to the digit that shows `stepNs`. */
export function formatTime(ns: number, stepNs: number = 1): string {
  const decimals = clamp(9 - Math.floor(Math.log10(stepNs)), 0, 9);
  const whole = Math.round(ns);
  const fraction = String(whole % NS_PER_SECOND)
    .padStart(9, '0')
    .slice(0, decimals);
  const grouped = fraction.replace(/\d{3}(?=\d)/g, '$& ');
  return `${Math.floor(whole / NS_PER_SECOND)}${grouped && '.'}${grouped} s`;
}

export function formatVolts(volts: number): string {
  return `${volts.toFixed(2)} V`;
}

export function formatBytes(bytes: readonly number[]): string {
  return bytes.map((byte) => hex(byte, 2)).join(' ');
}

/** Upper-case hexadecimal, padded to `digits`, with no prefix. */
export function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

/** A 24-bit address as messages show it: `0xF80000`. */
export function formatAddress(address: number): string {
  return `0x${hex(address, 6)}`;
}

function scaled(value: number, units: readonly string[]): string {
  let index = 0;
  while (index < units.length - 1 && value >= 1000 ** (index + 1)) index++;
  return `${Number((value / 1000 ** index).toPrecision(6))} ${units[index]}`;
}

export function formatDuration(ns: number): string {
  return scaled(ns, ['ns', 'us', 'ms', 's']);
}

export function formatFrequency(hz: number): string {
  return scaled(hz, ['Hz', 'kHz', 'MHz']);
}

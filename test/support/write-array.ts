import type { Bench } from './bench';

/** Fills a `NOINIT` array of a fixture. */
export function writeArray(bench: Bench, symbol: string, size: 1 | 2, values: number[]) {
  const elements = size === 1 ? Uint8Array.from(values) : Uint16Array.from(values);
  bench.chip.probe.writeMemory(bench.address(symbol), new Uint8Array(elements.buffer));
  return bench;
}

import { type Bench, US } from './bench';

/** Takes an active-low input low for a while, then high for as long. */
export function pulseLow(bench: Bench, pin: string, times = 1, widthNs = 10 * US) {
  for (let i = 0; i < times; i++) {
    bench.chip.pins.set(pin, 0);
    bench.run(widthNs);
    bench.chip.pins.set(pin, 1);
    bench.run(widthNs);
  }
  return bench;
}

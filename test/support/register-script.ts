import { type Bench, type BenchOptions, boot } from './bench';

/** One BCLK cycle after reset: the default crystal of 32 MHz, divided by 8. */
export const CYCLE_NS = 250;

/**
 * Boots firmware that unlocks PRC0, PRC1 and PRC3 and makes the listed writes, such as
 * `'CM0=18 MCD=12'` with values in hexadecimal. See test/firmware/system/script.c for the programs.
 */
export function script(writes: string, program = 'write_all', options: BenchOptions = {}) {
  const bench = boot('system/script', program, options);
  const steps = writes.split(' ').filter(Boolean);
  const table = steps.flatMap((step) => {
    const [name, value] = step.split('=');
    const { address, size } = bench.chip.registers.find(name)!;
    return [address & 0xff, address >> 8, 0, 0, parseInt(value, 16), size];
  });
  bench.chip.probe.writeMemory(bench.address('steps'), Uint8Array.from(table));
  return bench.write('step_count', steps.length);
}

/** Each warning as its register and its section of the manual, such as `CM0 9.6`. */
export function complaints(bench: Bench) {
  return bench.warnings.map(({ register, kind, section }) => `${register ?? kind} ${section}`);
}

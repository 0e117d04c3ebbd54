import fc from 'fast-check';
import type { Chip } from '../../../peripherals/chip';
import { boot, US } from '../../support/bench';

const BLOCKS = /^(timer|three-phase|ports)/;

/** Every timer output feeds a timer input, so that loops can form. */
function wire({ pins }: Chip) {
  for (let i = 0; i < 5; i++) {
    pins.find(`TA${i}OUT`).net.join(pins.find(`TA${(i * 2) % 5}IN`).net);
    pins.find(`TA${i}OUT`).net.join(pins.find(`TB${i}IN`).net);
  }
}

test('any writes in any order let time pass, and give one state whether watched or restored', () => {
  const value = fc.oneof(fc.nat(0xffff), fc.nat(40));
  const writes = fc.array(fc.tuple(fc.nat(), value, fc.nat(3 * US)), {
    minLength: 300,
    maxLength: 300,
  });
  fc.assert(
    fc.property(writes, (steps) => {
      const bench = boot('ports/ports', 'idle', { wire }).runTo();
      const { probe, registers, pins } = bench.chip;
      for (const pin of pins.names) bench.edges(pin);
      const targets = registers.all.filter(
        ({ block, name }) => BLOCKS.test(block) && !/^(PD?\d+|PUR\d)$/.test(name),
      );
      targets.push(...registers.all.filter(({ name }) => /^T[AB]\dIC$/.test(name)));
      probe.writeMemory(registers.find('PRCR')!.address, Uint8Array.of(0x02));
      const endNs = steps.reduce((sum, [, , ns]) => sum + ns, bench.now);
      for (const [choice, bits, ns] of steps) {
        const { address, size } = targets[choice % targets.length];
        probe.writeMemory(address, Uint8Array.of(bits, bits >> 8).subarray(0, size));
        bench.run(ns);
        for (const register of targets) register.peek();
      }
      for (const { spec } of targets) expect(spec.explain?.() ?? '').not.toMatch(/NaN|undefined/);
      expect(bench.now).toBe(endNs);
    }),
    { seed: 15, numRuns: 8, endOnFailure: true },
  );
});

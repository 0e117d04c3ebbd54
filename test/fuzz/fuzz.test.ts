import { fuzz } from '../../scripts/fuzz/campaign';
import { soak } from '../../scripts/fuzz/soak';
import type { Trial } from '../../scripts/fuzz/target';
import { TARGETS } from '../../scripts/fuzz/targets';

test.each(Object.entries(TARGETS))('random input to %s finds no fault', (_, target) => {
  const { faults, outcomes } = fuzz(target, { seed: 1, cases: target.quickCases });
  expect(faults).toEqual([]);
  // Input that is always refused would leave the inside untried.
  expect(Object.keys(outcomes).filter((outcome) => outcome !== 'refused')).not.toEqual([]);
});

test('a throw and a hang are both reported with their seeds', () => {
  let calls = 0;
  const trial: Trial = () => {
    if (++calls === 2) throw new Error('broken');
    while (calls === 3);
    return 'fine';
  };
  const { faults } = fuzz(
    { quickCases: 0, prepare: () => trial },
    { seed: 10, cases: 3, watchdogMs: 1000 },
  );
  expect(faults).toEqual([
    { seed: 11, error: expect.stringContaining('broken') },
    { seed: 12, error: 'It hung' },
  ]);
});

test('abrupt disconnects, stalled readers and a closed stdout leave the server as it was', async () => {
  const { faults, samples } = await soak(1, 40);
  expect([faults, samples.length]).toEqual([[], 4]);
}, 300_000);

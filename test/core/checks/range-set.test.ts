import fc from 'fast-check';
import { RangeSet } from '../../../core/checks/range-set';

const range = fc
  .tuple(fc.nat(40), fc.nat(8))
  .map(([start, length]) => ({ start, end: start + length }));
const addresses = ({ start, end }) => Array.from({ length: end - start }, (_, i) => start + i);

test('a range set has the gaps of a plain set, and joins ranges that touch', () => {
  const property = fc.property(fc.array(range), range, (added, asked) => {
    const set = new RangeSet();
    for (const each of added) set.add(each);
    const plain = new Set(added.flatMap(addresses));
    expect([...set.gapsIn(asked)].flatMap(addresses)).toEqual(
      addresses(asked).filter((address) => !plain.has(address)),
    );
    expect(set.bounds).toEqual([...new Set(set.bounds)].sort((a, b) => a - b));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

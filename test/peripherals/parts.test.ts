import { UserError } from '../../core/user-error';
import { Chip } from '../../peripherals/chip';
import { findPart } from '../../peripherals/parts';

describe('the part list', () => {
  it.each([
    ['m30845fjgp', 'M30845FJ'],
    ['M30843FJFP', 'M30843FJ'],
    ['M30845FJTGP', 'M30845FJT'],
    ['M30843FHGP#U5', 'M30843FH'],
    ['M30842ME-XXXGP', 'M30842ME'],
    ['M30840MC-123FP', 'M30840MC'],
    ['M30840SFP', 'M30840S'],
    ['GNU-SIM', 'gnu-sim'],
  ])('takes %s for the %s', (given, name) => {
    expect(findPart(given).name).toBe(name);
  });

  it('lists the parts when a name is wrong', () => {
    expect(() => findPart('M30624')).toThrow(UserError);
    expect(() => findPart('M30624')).toThrow(/"M30624".*M30845FJ, .*M30840S, gnu-sim/);
  });

  it.each([
    ['M30845FJ', '0-3ff 400-63ff f000-ffff f80000-ffffff', true],
    ['M30843FH', '0-3ff 400-63ff f000-ffff fa0000-ffffff', false],
    ['M30845MW', '0-3ff 400-63ff fb0000-ffffff', true],
    ['M30842ME', '0-3ff 400-43ff fd0000-ffffff', true],
    ['M30840MC', '0-3ff 400-2bff fe0000-ffffff', false],
  ])('gives the %s the memory of Figure 3.1 and its own pins', (part, map, has144Pins) => {
    const { bus, pins } = new Chip({ part });
    const ranges = [...bus.regions]
      .sort((a, b) => a.start - b.start)
      .map(({ start, end }) => `${start.toString(16)}-${(end - 1).toString(16)}`);
    expect(ranges.join(' ')).toBe(map);
    expect(pins.names.includes('P15_0')).toBe(has144Pins);
  });

  it('extends RAM on request, but not into block A', () => {
    expect(new Chip({ ramBytes: 31 * 1024 }).bus.regionAt(0x7fff)?.kind).toBe('ram');
    expect(() => new Chip({ ramBytes: 60 * 1024 })).toThrow(/59K/);
  });
});

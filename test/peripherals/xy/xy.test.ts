import { boot } from '../../support/bench';
import { writeArray } from '../../support/write-array';

const sixteen = (start: number[], rest = 0) =>
  Array.from({ length: 16 }, (_, i) => start[i] ?? rest);
const ROWS = sixteen([0xffff, 0x0001, 0x0006]);

test.each([
  ['turns rows into columns', 0, sixteen([0b011, 0b101, 0b101], 1)],
  ['gives rows back as written with XYC0', 1, ROWS],
  ['turns reversed rows into columns with XYC1', 2, sixteen([0b011, 0b101, 0b101], 1).reverse()],
  ['only reverses bits with both', 3, sixteen([0xffff, 0x8000, 0x6000])],
])('X/Y conversion %s', (_, mode, columns) => {
  const bench = writeArray(boot('xy/xy', 'convert'), 'rows', 2, ROWS).write('mode', mode).runTo();
  expect(bench.readArray('columns', 2)).toEqual(columns);
  expect(bench.warnings).toEqual([]);
});

test('an 8-bit access gives a warning', () => {
  const { warnings } = boot('xy/xy', 'byte_access').runTo();
  expect(warnings).toMatchObject([{ register: 'X1R', section: '21' }]);
});

import { boot } from '../../support/bench';

test('the CRC circuit gives the codes of the example in Figure 20.3', () => {
  expect(boot('crc/crc', 'manual_example').runTo().readArray('codes', 2)).toEqual([0x1189, 0x0a41]);
});

test.each([
  ['CRC-16/KERMIT', 0x0000, 0x2189],
  ['CRC-16/MCRF4XX', 0xffff, 0x6f91],
])('it gives the published check value of %s', (_, seed, check) => {
  const bench = boot('crc/crc', 'check_string').write('seed', seed).runTo();
  expect(bench.readArray('codes', 2)[0]).toBe(check);
});

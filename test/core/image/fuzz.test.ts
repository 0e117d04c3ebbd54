import fc from 'fast-check';
import { parseImage } from '../../../core/image/parse';
import { UserError } from '../../../core/user-error';
import { contentsOf, demoElf, ihex, srec } from './samples';

const OPTIONS = { seed: 1, numRuns: 400 };
const edits = (length: number, most: number) =>
  fc.array(fc.tuple(fc.noBias(fc.nat(length - 1)), fc.nat(255)), { minLength: 1, maxLength: most });

/** Undefined if the file is refused in the proper way. */
function parseEdited(original: Buffer, changes: [number, number][]) {
  const file = Buffer.from(original);
  for (const [offset, byte] of changes) file[offset] = byte;
  try {
    return parseImage(file, 'app');
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

test('a damaged ELF file is read or refused, and its lines stay in order', () => {
  const elf = demoElf();
  fc.assert(
    fc.property(edits(elf.length, 60), (changes) => {
      const rows = parseEdited(elf, changes)?.lines?.rows ?? [];
      return rows.every(
        (row, i) => row.end >= row.address && row.address >= (rows[i - 1]?.address ?? -1),
      );
    }),
    OPTIONS,
  );
});

test.each([
  ['an S-record', [srec(2, 'FE000001020304'), srec(2, 'FE001005060708'), srec(5, '0002')]],
  [
    'an Intel HEX',
    [ihex(4, 0, '00FE'), ihex(0, 0, '01020304'), ihex(0, 16, '05060708'), ihex(1, 0)],
  ],
])('one wrong byte in %s file never loads as other data', (_, lines) => {
  const file = Buffer.from(lines.join('\n'));
  for (let offset = 0; offset < file.length; offset++) {
    for (const character of '05FSx: \n\0\xff') {
      const image = parseEdited(file, [[offset, character.charCodeAt(0)]]);
      if (image) expect(contentsOf(image)).toEqual({ FE0000: '01020304', FE0010: '05060708' });
    }
  }
});

test('random records with right checksums are read or refused', () => {
  const body = fc.uint8Array({ maxLength: 8 }).map((bytes) => Buffer.from(bytes).toString('hex'));
  const records = fc.array(fc.tuple(fc.nat(9), body), { maxLength: 4 });
  fc.assert(
    fc.property(records, fc.boolean(), (list, motorola) => {
      const lines = list.map(([type, data]) =>
        motorola ? srec(type, data) : ihex(type, 0xfffe, data),
      );
      const image = parseEdited(Buffer.from(lines.join('\n')), []);
      return (
        !image || image.segments.every(({ address, data }) => address + data.length <= 2 ** 24)
      );
    }),
    OPTIONS,
  );
});

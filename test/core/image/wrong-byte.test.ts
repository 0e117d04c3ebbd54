import { parseImage } from '../../../core/image/parse';
import { UserError } from '../../../core/user-error';
import { contentsOf, ihex, srec } from './samples';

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

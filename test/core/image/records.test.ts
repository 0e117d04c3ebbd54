import { MAX_LINE_LENGTH, MAX_RECORDS } from '../../../core/image/limits';
import { mergeImages } from '../../../core/image/merge';
import { parseImage } from '../../../core/image/parse';
import { contentsOf, ihex, parseLines, srec } from './samples';

const EXPECTED = { FE0000: 'DEADBEEF0102', FFFFFC: '0000FEFF' };
const SREC = [
  'S0030000FC',
  srec(2, 'FE0000DEADBEEF'),
  srec(2, 'FE00040102'),
  srec(2, 'FFFFFC0000FEFF'),
  'S804000000FB',
];
const IHEX = [
  ihex(4, 0, '00FE'),
  ihex(0, 0, 'DEADBEEF'),
  ihex(0, 4, '0102'),
  ihex(4, 0, '00FF'),
  ihex(0, 0xfffc, '0000FEFF'),
  ':00000001FF',
];

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const FORMS: Record<string, (text: string) => string | Buffer> = {
  'LF line ends': (text) => text,
  'CR LF line ends': (text) => text.replaceAll('\n', '\r\n'),
  'CR line ends': (text) => text.replaceAll('\n', '\r'),
  'no line ends': (text) => text.replaceAll('\n', ''),
  'a byte-order mark': (text) => `\uFEFF${text}`,
  'UTF-16': (text) => utf16(`\uFEFF${text}`),
  'big-endian UTF-16': (text) => utf16(`\uFEFF${text}`).swap16(),
  'UTF-16 with no mark': (text) => utf16(text),
  'lower case': (text) => text.toLowerCase(),
  'blank lines and spaces': (text) => `\n \n  ${text.replaceAll('\n', ' \t\n\n  ')}`,
  'a Ctrl-Z': (text) => `${text}\x1a`,
  'zero padding': (text) => `${text}\0\0\0\0`,
  'a title': (text) => `S32 pump firmware: build 20240131\n${text}`,
  'a title in a legacy code page': (text) => Buffer.from(`Gerät für Prüfung\n${text}`, 'latin1'),
  comments: (text) => `# 0123456789abcdef\n${text.replaceAll('\n', ' ; ok\n// more\n')}`,
};

describe.each([
  ['srec', SREC],
  ['ihex', IHEX],
])('a file of format %s', (format, lines) => {
  test.each(Object.keys(FORMS))('reads the same with %s', (form) => {
    const image = parseImage(Buffer.from(FORMS[form](`${lines.join('\n')}\n`)), 'APP.TXT');
    expect([image.format, contentsOf(image)]).toEqual([format, EXPECTED]);
  });

  test.each<[string, (line: string) => string, RegExp]>([
    ['a changed digit', (line) => line.replace('DEAD', 'DEAF'), /checksum/],
    ['a stray letter', (line) => line.replace('DEAD', 'DEAX'), /"X" is not a hexadecimal digit/],
    ['a lost digit', (line) => line.replace('DEAD', 'DEA'), /cut short/],
    ['only its start', (line) => line.slice(0, 3), /cut short/],
    ['extra digits', (line) => `${line}00`, /too long/],
    ['no first character', (line) => line.slice(1), /data, but not/],
  ])('is refused, by line, for a record with %s', (_, damage, cause) => {
    const parse = () => parseLines(lines.with(1, damage(lines[1])));
    expect(parse).toThrow(/^app, line 2: /);
    expect(parse).toThrow(cause);
  });

  test('is refused when it stops at the end of a line', () => {
    expect(() => parseLines(lines.slice(0, 3))).toThrow(/app is cut short.*line 3/);
  });

  test('may be two files joined together', () => {
    expect(contentsOf(parseLines([...lines, `\x1a\uFEFF${lines[0]}`, ...lines]))).toEqual(EXPECTED);
  });
});

describe('S-records', () => {
  test('may have any address size, length and order', () => {
    const long = 'AB'.repeat(252);
    const image = parseLines([
      srec(7, '00FE0010'),
      srec(3, '00FE000122'),
      srec(1, `F000${long}`),
      srec(2, 'FE0000'),
      srec(2, 'FE000011'),
      srec(6, '000004'),
    ]);
    expect(contentsOf(image)).toEqual({ F000: long, FE0000: '1122' });
    expect(image.entry).toBe(0xfe0010);
  });

  test('need no closing record once they reach the reset vector', () => {
    expect(contentsOf(parseLines(SREC.slice(0, -1)))).toEqual(EXPECTED);
  });

  test('show a lost line by their count record', () => {
    expect(() => parseLines([...SREC.toSpliced(2, 1), srec(5, '0003')])).toThrow(
      'app, line 5: the count record says 3 data records, but the file has 2',
    );
  });

  test('name both lines of a conflict', () => {
    expect(() => parseLines([...SREC, srec(2, 'FE0002BE00')])).toThrow(
      'Conflicting data at 0xFE0003: app, line 2, has EF and app, line 6, has 00',
    );
  });

  test.each([
    [srec(3, 'FFF8000001'), /line 6, has data at 0xFFF80000, beyond/],
    [srec(4, '000001'), /line 6: S4 is not a record type/],
    [srec(3, '0000'), /line 6: the record is too short/],
  ])('such as %s are refused', (record, message) => {
    expect(() => parseLines([...SREC, record])).toThrow(message);
  });

  test('are limited in line length', () => {
    expect(() => parseLines([...SREC, 'x'.repeat(MAX_LINE_LENGTH + 1)])).toThrow(
      `line 6: it has more than ${MAX_LINE_LENGTH} characters`,
    );
  });

  test('are limited in number', () => {
    const file = Buffer.from('S00200FD\n'.repeat(MAX_RECORDS + 1));
    expect(() => parseImage(file, 'app')).toThrow(`more than ${MAX_RECORDS} records`);
  });
});

describe('Intel HEX', () => {
  const end = ihex(1, 0);

  test('wraps within a segment, but carries on past a linear 64 KB', () => {
    const data = ihex(0, 0xffff, '1122');
    expect(contentsOf(parseLines([ihex(2, 0, '1000'), data, end]))).toEqual({
      '1FFFF': '11',
      '10000': '22',
    });
    expect(contentsOf(parseLines([ihex(4, 0, '00FE'), data, end]))).toEqual({ FEFFFF: '1122' });
  });

  test('gives both kinds of start address', () => {
    expect(parseLines([ihex(5, 0, '00FE0010'), ...IHEX]).entry).toBe(0xfe0010);
    expect(parseLines([ihex(3, 0, 'F0000010'), ...IHEX]).entry).toBe(0xf0010);
  });

  test('refuses an unknown type, and an address of the wrong size', () => {
    expect(() => parseLines([ihex(6, 0), end])).toThrow('line 1: 06 is not a record type');
    expect(() => parseLines([ihex(4, 0, 'FE'), end])).toThrow('type 04 must hold 2 bytes');
  });
});

describe('other files', () => {
  const binary = Buffer.from(`\x01\x02\n${SREC[1]}\n`.padEnd(256, '\0'));

  test('a raw binary goes to its base, even with a record among its strings', () => {
    const { format, segments } = parseImage(binary, 'app.mot', { base: 0xf000 });
    expect([format, segments[0].address, [...segments[0].data]]).toEqual([
      'binary',
      0xf000,
      [...binary],
    ]);
  });

  test('a raw binary with no base gets one suggested', () => {
    expect(() => parseImage(binary, 'app')).toThrow(/--base \(0xFFFF00 if it ends/);
  });

  test.each([
    ['', /app is empty/],
    ['\xe0\x07M32C/80\x03app', /IEEE-695.*\.mot/],
    ['PK\x03\x04', /compressed/],
    ['version https://git-lfs.github.com/spec/v1\n', /git lfs pull/],
    [':00000001FF\n', /holds no data/],
  ])('%j is refused with the way out', (text, message) => {
    expect(() => parseImage(Buffer.from(text, 'latin1'), 'app')).toThrow(message);
  });
});

describe('several images', () => {
  const boot = parseLines(SREC, 'boot.mot');
  const app = (body: string) => parseLines([srec(2, body), SREC[4]], 'app.mot');

  test('merge where they agree', () => {
    expect(contentsOf(mergeImages([boot, app('FE00050203')]))).toEqual({
      ...EXPECTED,
      FE0000: 'DEADBEEF010203',
    });
  });

  test('are both named where they conflict', () => {
    expect(() => mergeImages([boot, app('FFFFFE77')])).toThrow(
      'Conflicting data at 0xFFFFFE: boot.mot has FE and app.mot has 77',
    );
  });
});

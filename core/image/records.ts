// What S-record and Intel HEX files have in common: lines of hexadecimal among titles and comments.
import { hex } from '../format';
import { UserError } from '../user-error';
import { MAX_LINE_LENGTH, MAX_RECORDS } from './limits';

type RecordFormat = 'srec' | 'ihex';

interface Syntax {
  readonly title: string;
  /** The start of a record, which bytes in hexadecimal follow. */
  readonly marker: RegExp;
  /** Finds each record of a line, since line ends between them are optional. */
  readonly record: RegExp;
  /** A line that is nothing but the first part of a record. */
  readonly fragment: RegExp;
  /** The bytes of a record that its first byte does not count. */
  readonly uncounted: number;
  /** What all its bytes add up to, modulo 256. */
  readonly sum: number;
}

const SYNTAX: Readonly<Record<RecordFormat, Syntax>> = {
  srec: {
    title: 'an S-record',
    marker: /^S(\d?)/i,
    record: /S[^S]*/gi,
    fragment: /^S(\d[\dA-F]*)?$/i,
    uncounted: 1,
    sum: 0xff,
  },
  ihex: {
    title: 'an Intel HEX record',
    marker: /^:()/,
    record: /:[^:]*/g,
    fragment: /^:[\dA-F]*$/i,
    uncounted: 5,
    sum: 0,
  },
};

/** `$` marks the symbol lists that some linkers put among S-records. */
const COMMENT = /[;#$]|\/[/*]/;
const SHORTEST_RECORD = 10;
/** A line with this share of hexadecimal digits is a record, however damaged, and not a title. */
const RECORD_LIKENESS = 0.85;

interface HexRecord {
  readonly line: number;
  /** The digit after an S-record's S. */
  readonly kind: string;
  /** Between the length and the checksum, both of which have been checked. */
  readonly body: Buffer;
}

export function damagedLine(name: string, line: number, cause: string): UserError {
  return new UserError(`${name}, line ${line}: ${cause}. Build or copy the file again.`);
}

/** The format of the first line that starts like a record. */
export function recordFormatOf(text: string): RecordFormat | undefined {
  const first = /^[ \t]*(?:(S\d[\dA-F]{6})|:[\dA-F]{8})/im.exec(text);
  if (!first) return undefined;
  return first[1] ? 'srec' : 'ihex';
}

export function* readRecords(
  text: string,
  name: string,
  format: RecordFormat,
): Generator<HexRecord> {
  const syntax = SYNTAX[format];
  let count = 0;
  for (let start = 0, line = 1; start < text.length; line++) {
    const lineEnd = text.indexOf('\n', start);
    const end = lineEnd < 0 ? text.length : lineEnd;
    if (end - start > MAX_LINE_LENGTH) {
      throw damagedLine(name, line, `it has more than ${MAX_LINE_LENGTH} characters`);
    }
    const content = end > start ? contentOf(text.slice(start, end)) : '';
    start = end + 1;
    if (!isRecord(content, syntax)) continue;
    if (!syntax.marker.test(content)) {
      throw damagedLine(name, line, `this is data, but not ${syntax.title}`);
    }
    for (const [record] of content.matchAll(syntax.record)) {
      if (++count > MAX_RECORDS) {
        throw new UserError(`${name} has more than ${MAX_RECORDS} records. Write longer records.`);
      }
      yield decodeRecord(record, syntax, name, line);
    }
  }
}

/** Without its comment, its spaces, and what joining or padding files leaves behind. */
function contentOf(line: string): string {
  // eslint-disable-next-line no-control-regex
  return line.split(COMMENT, 1)[0].replace(/[\s\0\x1a]+/g, '');
}

function isRecord(content: string, syntax: Syntax): boolean {
  if (content.length < SHORTEST_RECORD) return syntax.fragment.test(content);
  if (syntax.fragment.test(content.slice(0, SHORTEST_RECORD - 2))) return true;
  const digits = content.replace(/[^\dA-F]+/gi, '').length;
  return digits >= RECORD_LIKENESS * content.length;
}

function decodeRecord(record: string, syntax: Syntax, name: string, line: number): HexRecord {
  const [marker, kind] = syntax.marker.exec(record) ?? ['', ''];
  const digits = record.slice(marker.length);
  const stray = /[^\dA-F]/iu.exec(digits);
  if (stray)
    throw damagedLine(name, line, `${JSON.stringify(stray[0])} is not a hexadecimal digit`);

  const bytes = Buffer.from(digits, 'hex');
  const expected = 2 * ((bytes.at(0) ?? 0) + syntax.uncounted);
  if (digits.length !== expected) {
    const fault = digits.length < expected ? 'cut short' : 'too long';
    throw damagedLine(
      name,
      line,
      `the record is ${fault}: it has ${digits.length} digits and its length calls for ${expected}`,
    );
  }

  const stated = bytes[bytes.length - 1];
  const checksum = (syntax.sum + stated - bytes.reduce((sum, byte) => sum + byte, 0)) & 0xff;
  if (stated !== checksum) {
    throw damagedLine(
      name,
      line,
      `the checksum is ${hex(stated, 2)}, but the record's bytes give ${hex(checksum, 2)}`,
    );
  }
  return { line, kind, body: bytes.subarray(1, -1) };
}

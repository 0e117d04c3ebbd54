import { RESET_VECTOR } from '../bus/region';
import { UserError } from '../user-error';
import { damagedLine, readRecords } from './records';
import type { Contents, Piece } from './segments';

type Role = 'header' | 'data' | 'count' | 'entry';

/** By the digit after the S. */
const RECORD_TYPES: Readonly<Record<string, { role: Role; addressBytes: number } | undefined>> = {
  0: { role: 'header', addressBytes: 0 },
  1: { role: 'data', addressBytes: 2 },
  2: { role: 'data', addressBytes: 3 },
  3: { role: 'data', addressBytes: 4 },
  5: { role: 'count', addressBytes: 2 },
  6: { role: 'count', addressBytes: 3 },
  7: { role: 'entry', addressBytes: 4 },
  8: { role: 'entry', addressBytes: 3 },
  9: { role: 'entry', addressBytes: 2 },
};

export function parseSrec(text: string, name: string): Contents {
  const pieces: Piece[] = [];
  const doubtfulCounts: { line: number; stated: number }[] = [];
  let entry: number | undefined;
  let closed = false;
  // Files may have been joined, each with a count of its own.
  let partStart = 0;

  for (const { line, kind, body } of readRecords(text, name, 'srec')) {
    const type = RECORD_TYPES[kind];
    if (!type) throw damagedLine(name, line, `S${kind} is not a record type`);
    if (body.length < type.addressBytes) {
      throw damagedLine(name, line, `the record is too short for an S${kind} address`);
    }
    const field = type.addressBytes > 0 ? body.readUIntBE(0, type.addressBytes) : 0;
    if (type.role === 'data') {
      pieces.push({ address: field, data: body.subarray(type.addressBytes), file: name, line });
      continue;
    }
    if (type.role === 'entry') entry = field;
    if (type.role === 'count') {
      // Some tools widen an S5 record's field, and some let the count wrap around.
      const width = Math.min(body.length, 4);
      const stated = body.readUIntBE(0, width);
      const fits = (count: number): boolean => count % 256 ** width === stated;
      if (!fits(pieces.length - partStart) && !fits(pieces.length)) {
        doubtfulCounts.push({ line, stated });
      }
    }
    closed ||= type.role !== 'header';
    if (type.role !== 'entry') partStart = pieces.length;
  }

  const wrong = doubtfulCounts.find(({ stated }) => stated !== pieces.length);
  if (wrong) {
    const cause = `the count record says ${wrong.stated} data records, but the file has ${pieces.length}`;
    throw damagedLine(name, wrong.line, cause);
  }
  // Closing records are optional, so a file that gets as far as the reset vector is taken as whole.
  const last = pieces.at(-1);
  if (!closed && last && last.address + last.data.length <= RESET_VECTOR) {
    throw new UserError(
      `${name} is cut short: it stops at line ${last.line} with no closing record (S7, S8 or S9). ` +
        'Build or copy it again, or if it is whole, add the line S804000000FB.',
    );
  }
  return { pieces, entry };
}

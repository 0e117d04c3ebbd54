import { hex } from '../format';
import { UserError } from '../user-error';
import { damagedLine, readRecords } from './records';
import type { Contents, Piece } from './segments';

enum RecordType {
  Data,
  EndOfFile,
  SegmentAddress,
  StartSegmentAddress,
  LinearAddress,
  StartLinearAddress,
}

const SEGMENT_BYTES = 0x10000;
const PARAGRAPH_BYTES = 16;

export function parseIhex(text: string, name: string): Contents {
  const pieces: Piece[] = [];
  let entry: number | undefined;
  let base = 0;
  let segmented = false;
  let openSince: number | undefined;

  for (const { line, body } of readRecords(text, name, 'ihex')) {
    const offset = body.readUInt16BE(0);
    const type: RecordType = body[2];
    const data = body.subarray(3);
    const field = (size: number): number => {
      if (data.length === size) return data.readUIntBE(0, size);
      throw damagedLine(name, line, `a record of type ${hex(type, 2)} must hold ${size} bytes`);
    };
    switch (type) {
      case RecordType.Data: {
        // Under a segment address, an offset wraps around within its 64 KB.
        const room = segmented ? SEGMENT_BYTES - offset : data.length;
        pieces.push({ address: base + offset, data: data.subarray(0, room), file: name, line });
        if (room < data.length)
          pieces.push({ address: base, data: data.subarray(room), file: name, line });
        openSince = line;
        break;
      }
      case RecordType.EndOfFile:
        // Another file may have been joined on.
        openSince = undefined;
        base = 0;
        segmented = false;
        break;
      case RecordType.SegmentAddress:
      case RecordType.LinearAddress:
        segmented = type === RecordType.SegmentAddress;
        base = field(2) * (segmented ? PARAGRAPH_BYTES : SEGMENT_BYTES);
        break;
      case RecordType.StartSegmentAddress:
        entry = (field(4) >>> 16) * PARAGRAPH_BYTES + (field(4) % SEGMENT_BYTES);
        break;
      case RecordType.StartLinearAddress:
        entry = field(4);
        break;
      default:
        throw damagedLine(name, line, `${hex(type, 2)} is not a record type`);
    }
  }

  if (openSince !== undefined) {
    throw new UserError(
      `${name} is cut short: no end-of-file record follows line ${openSince}. ` +
        'Build or copy it again, or if it is whole, add the line :00000001FF.',
    );
  }
  return { pieces, entry };
}

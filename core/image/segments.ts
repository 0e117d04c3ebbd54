import { ADDRESS_SPACE } from '../bus/region';
import { formatAddress, hex } from '../format';
import { UserError } from '../user-error';
import type { Segment } from './image';

/** Bytes as a file gives them, in any order. */
export interface Piece extends Segment {
  readonly file: string;
  readonly line?: number;
}

/** What a file with no symbols holds. */
export interface Contents {
  readonly pieces: readonly Piece[];
  readonly entry?: number;
}

const originOf = ({ file, line }: Piece): string => (line ? `${file}, line ${line},` : file);

const endOf = ({ address, data }: Segment): number => address + data.length;

/** Sorts pieces and joins those that touch. They may overlap only where they agree. */
export function joinPieces(pieces: readonly Piece[], wayOut: string): Segment[] {
  const sorted = pieces.filter(({ data }) => data.length > 0).sort((a, b) => a.address - b.address);
  const runs: { pieces: Piece[]; end: number }[] = [];
  for (const piece of sorted) {
    checkAddressable(piece);
    const run = runs.at(-1);
    if (run && piece.address <= run.end) {
      run.pieces.push(piece);
      run.end = Math.max(run.end, endOf(piece));
    } else runs.push({ pieces: [piece], end: endOf(piece) });
  }
  return runs.map((run) => joinRun(run.pieces, run.end, wayOut));
}

function checkAddressable(piece: Piece): void {
  if (endOf(piece) <= ADDRESS_SPACE) return;
  const address = formatAddress(Math.max(piece.address, ADDRESS_SPACE));
  throw new UserError(
    `${originOf(piece)} has data at ${address}, beyond the M32C's last address, 0xFFFFFF. ` +
      'Check that it was built for this chip.',
  );
}

function joinRun(pieces: readonly Piece[], end: number, wayOut: string): Segment {
  const { address } = pieces[0];
  const data = new Uint8Array(end - address);
  let furthest = pieces[0];
  for (const piece of pieces) {
    const offset = piece.address - address;
    const shared = piece === furthest ? 0 : Math.min(endOf(furthest), endOf(piece)) - piece.address;
    for (let i = 0; i < shared; i++) {
      if (piece.data[i] === data[offset + i]) continue;
      throw new UserError(
        `Conflicting data at ${formatAddress(piece.address + i)}: ${originOf(furthest)} has ` +
          `${hex(data[offset + i], 2)} and ${originOf(piece)} has ${hex(piece.data[i], 2)}. ${wayOut}`,
      );
    }
    data.set(piece.data, offset);
    if (endOf(piece) > endOf(furthest)) furthest = piece;
  }
  return { address, data };
}

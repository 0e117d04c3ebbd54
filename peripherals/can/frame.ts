import { hex } from '../../core/format';
import { UserError } from '../../core/user-error';

export const MOST_DATA_BYTES = 8;
export const STANDARD_ID_BITS = 11;
export const EXTENDED_ID_BITS = 29;
const LARGEST_DLC = 15;

/** A CAN 2.0B frame, as users send and see it. */
export interface CanFrame {
  readonly id: number;
  /** Up to eight bytes; none in a remote frame. */
  readonly data: readonly number[];
  readonly extended?: boolean;
  readonly remote?: boolean;
  /**
   * The data length code, where it is not the length of `data`: what a remote frame asks for, or
   * 9 to 15 in a data frame of eight bytes.
   */
  readonly dlc?: number;
}

export function dlcOf(frame: CanFrame): number {
  return frame.dlc ?? frame.data.length;
}

export function sameFrame(a: CanFrame, b: CanFrame): boolean {
  const sameKind = !a.extended === !b.extended && !a.remote === !b.remote;
  const sameLength = dlcOf(a) === dlcOf(b);
  return a.id === b.id && sameKind && sameLength && a.data.every((byte, i) => byte === b.data[i]);
}

/** The frame with only the keys that say something, so that equal frames compare equal. */
export function plainFrame(frame: CanFrame): CanFrame {
  return {
    id: frame.id,
    data: [...frame.data],
    ...(frame.extended && { extended: true }),
    ...(frame.remote && { remote: true }),
    ...(dlcOf(frame) !== frame.data.length && { dlc: frame.dlc }),
  };
}

/** Throws a `UserError` unless the frame can be put on a bus. */
export function checkFrame(frame: CanFrame): void {
  const { id, data, extended, remote, dlc } = frame;
  const largestId = 2 ** (extended ? EXTENDED_ID_BITS : STANDARD_ID_BITS) - 1;
  if (!isUpTo(id, largestId)) {
    const hint = !extended && id > largestId ? '; for a 29-bit identifier, set extended' : '';
    throw new UserError(`id: ${id} is not a whole number from 0 to 0x${hex(largestId, 3)}${hint}`);
  }
  if (!Array.isArray(data) || data.length > MOST_DATA_BYTES) {
    throw new UserError(`data: a CAN frame holds a list of at most ${MOST_DATA_BYTES} bytes`);
  }
  const unfit = data.findIndex((byte) => !isUpTo(byte, 0xff));
  if (unfit >= 0) throw new UserError(`data[${unfit}]: ${data[unfit]} is not a byte`);
  if (remote && data.length > 0) {
    throw new UserError('data: a remote frame has none; give the length it asks for as dlc');
  }
  if (dlc === undefined) return;
  if (!isUpTo(dlc, LARGEST_DLC)) {
    throw new UserError(`dlc: ${dlc} is not a whole number from 0 to ${LARGEST_DLC}`);
  }
  if (!remote && Math.min(dlc, MOST_DATA_BYTES) !== data.length) {
    throw new UserError(`dlc: ${dlc} does not fit ${data.length} bytes of data`);
  }
}

function isUpTo(value: number, largest: number): boolean {
  return Number.isInteger(value) && value >= 0 && value <= largest;
}

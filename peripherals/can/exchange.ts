import type { Bit } from '../../core/signal/level';
import type { CanFrame } from './frame';
import { DOMINANT, encodeFrame, type FrameBits, RECESSIVE, STUFF_RUN } from './frame-bits';

export const CAN_ERROR_KINDS = ['bit', 'stuff', 'crc', 'form', 'ack'] as const;
/** A way to spoil a frame on purpose. */
export type CanErrorKind = (typeof CAN_ERROR_KINDS)[number];

/** What a node detects, by its bit of C0EFR. BITE0 is a bit sent high, BITE1 one sent low. */
export type BusError = 'ACKE' | 'CRCE' | 'FORME' | 'STFE' | 'BITE0' | 'BITE1';

export const ERROR_FLAG_BITS = 6;
export const ERROR_DELIMITER_BITS = 8;
export const INTERMISSION_BITS = 3;
const HEAVY_PENALTY = 8;

/** How a node takes part, as settled at start of frame. */
export interface Party {
  /** What it tries to send. */
  readonly frame: CanFrame | null;
  readonly errorActive: boolean;
  /** As a receiver it sends no ACK and no error flag, and heeds nothing after the CRC. */
  readonly monitoring: boolean;
  readonly acknowledgesItself: boolean;
  /** It runs at another bit rate, and so can make no sense of the frame. */
  readonly outOfStep: boolean;
  /** The bit from which it is gone, having been reset. */
  readonly leavesAt: number | null;
}

export type Outcome =
  | { readonly kind: 'lost-arbitration' }
  | { readonly kind: 'sent' | 'received'; readonly frame: CanFrame }
  | {
      readonly kind: 'error';
      readonly error: BusError;
      readonly sending: boolean;
      /** What CAN 2.0B adds to the node's error counter for it. */
      readonly penalty: number;
    };

/** What happens to one party, once that many bits have passed. */
interface Step {
  readonly bits: number;
  readonly party: number;
  readonly outcome: Outcome;
}

/** All that happens from a start of frame until the bus is idle again. */
export interface Exchange {
  /** In order of time. */
  readonly steps: readonly Step[];
  /** Intermission included. */
  readonly lengthBits: number;
  readonly line: readonly Bit[];
  /** What each party drives. */
  readonly outputs: readonly (readonly Bit[])[];
}

/** One party's protocol controller, for the length of one exchange. */
class Station {
  readonly output: Bit[] = [];
  /** Set for as long as it is sending. */
  sending: FrameBits | undefined;
  done = false;
  lostAt: number | undefined;
  completed: { bit: number; kind: 'sent' | 'received'; frame: CanFrame } | undefined;
  failed: { bit: number; error: BusError; sending: boolean } | undefined;

  constructor(readonly party: Party) {
    if (party.frame && !party.outOfStep) this.sending = encodeFrame(party.frame);
  }

  drive(bit: number, heard: FrameBits, intact: boolean): Bit {
    const { leavesAt, errorActive, monitoring, acknowledgesItself } = this.party;
    if (leavesAt !== null && bit >= leavesAt) {
      this.finish();
      return RECESSIVE;
    }
    if (this.failed) {
      const flags = errorActive && (this.failed.sending || !monitoring);
      return flags && bit <= this.failed.bit + ERROR_FLAG_BITS ? DOMINANT : RECESSIVE;
    }
    const isAckSlot = bit === heard.crcDelimiter + 1;
    if (this.sending) return isAckSlot && acknowledgesItself ? DOMINANT : this.sending.bits[bit];
    return isAckSlot && intact && !monitoring && !this.done ? DOMINANT : RECESSIVE;
  }

  checkSent(bit: number, level: Bit, { frame, bits, controlField, crcDelimiter }: FrameBits): void {
    if (bit === crcDelimiter + 1) {
      if (level === RECESSIVE) this.fail(bit, 'ACKE');
    } else if (level === bits[bit]) {
      if (bit === bits.length - 1) this.complete(bit, 'sent', frame);
    } else if (level === RECESSIVE) this.fail(bit, 'BITE1');
    else if (bit >= controlField) this.fail(bit, bit >= crcDelimiter ? 'FORME' : 'BITE0');
    else {
      this.lostAt = bit;
      this.sending = undefined;
    }
  }

  /** `run` is how many equal bits the line has shown. */
  checkReceived(bit: number, level: Bit, run: number, heard: FrameBits, intact: boolean): void {
    const afterCrc = bit - heard.crcDelimiter;
    if (afterCrc < 0) {
      const muddled = this.party.outOfStep && bit >= heard.controlField;
      if (run > STUFF_RUN || muddled) this.fail(bit, 'STFE');
    } else if (afterCrc === 2 && !intact) this.fail(bit, 'CRCE');
    else if (afterCrc === 1) {
      if (level !== this.output[bit] && level === RECESSIVE) this.fail(bit, 'BITE1');
    } else if (level === DOMINANT && (afterCrc === 0 || !this.party.monitoring)) {
      this.fail(bit, 'FORME');
    } else if (bit === heard.bits.length - 2) this.complete(bit, 'received', heard.frame);
  }

  /** The first bit of the intermission, as far as this party is concerned. */
  get quietFrom(): number {
    if (this.failed) return this.failed.bit + 1 + ERROR_FLAG_BITS + ERROR_DELIMITER_BITS;
    return this.completed ? this.completed.bit + (this.completed.kind === 'sent' ? 1 : 2) : 0;
  }

  steps(party: number, line: readonly Bit[]): Step[] {
    const { lostAt, completed, failed } = this;
    const steps: Step[] = [];
    const add = (bit: number, outcome: Outcome): void => {
      if (this.party.leavesAt === null) steps.push({ bits: bit + 1, party, outcome });
    };
    if (lostAt !== undefined) add(lostAt, { kind: 'lost-arbitration' });
    if (completed) add(completed.bit, { kind: completed.kind, frame: completed.frame });
    if (failed) {
      const { bit, error, sending } = failed;
      const penalty = this.penalty(error, sending, line.slice(bit + 1));
      add(bit, { kind: 'error', error, sending, penalty });
    }
    return steps;
  }

  /** CAN 2.0B, fault confinement rules 1 to 3. `after` is the line from its error flag on. */
  private penalty(error: BusError, sending: boolean, after: readonly Bit[]): number {
    const { errorActive, monitoring } = this.party;
    if (!sending) {
      const flaggedFirst = errorActive && !monitoring && after[ERROR_FLAG_BITS] === DOMINANT;
      return flaggedFirst ? 1 + HEAVY_PENALTY : 1;
    }
    const alone = error === 'ACKE' && !after.slice(0, ERROR_FLAG_BITS).includes(DOMINANT);
    return alone ? 0 : HEAVY_PENALTY;
  }

  private complete(bit: number, kind: 'sent' | 'received', frame: CanFrame): void {
    this.completed = { bit, kind, frame };
    this.finish();
  }

  private fail(bit: number, error: BusError): void {
    this.failed = { bit, error, sending: this.sending !== undefined };
    this.finish();
  }

  private finish(): void {
    this.sending = undefined;
    this.done = true;
  }
}

/** Which bits an injected error forces, and to what. A CRC error forces none: receivers mishear. */
function disturbance(
  kind: CanErrorKind | null,
  { bits, controlField, crcDelimiter }: FrameBits,
): { bit: number; level: Bit } {
  switch (kind) {
    case 'bit':
      return { bit: bits.indexOf(DOMINANT, controlField), level: RECESSIVE };
    case 'stuff':
      return { bit: bits.indexOf(RECESSIVE, controlField), level: DOMINANT };
    case 'form':
      return { bit: crcDelimiter, level: DOMINANT };
    case 'ack':
      return { bit: crcDelimiter + 1, level: RECESSIVE };
    default:
      return { bit: -1, level: RECESSIVE };
  }
}

/**
 * Works a whole exchange out ahead, bit by bit on a wired-AND line, so that it needs only a few
 * events. `winner` is the frame that arbitration will let through.
 */
export function workOutExchange(
  parties: readonly Party[],
  winner: CanFrame,
  injected: CanErrorKind | null,
): Exchange {
  const stations = parties.map((party) => new Station(party));
  let heard = stations.find(({ sending }) => sending?.frame === winner)?.sending;
  heard ??= encodeFrame(winner);
  const forced = disturbance(injected, heard);
  const line: Bit[] = [];
  let intact = injected !== 'crc';
  let run = 0;
  let busyUntil = 1;

  for (let bit = 0; bit < busyUntil; bit++) {
    let level: Bit = RECESSIVE;
    for (const station of stations) {
      const output = station.drive(bit, heard, intact);
      station.output.push(output);
      if (output === DOMINANT) level = DOMINANT;
    }
    if (bit === forced.bit) level = forced.level;
    run = level === line[bit - 1] ? run + 1 : 1;
    line.push(level);

    for (const station of stations) {
      if (station.sending) station.checkSent(bit, level, station.sending);
      // All that are still sending agree so far, and one of them is what receivers hear.
      heard = station.sending ?? heard;
    }
    if (bit < heard.crcDelimiter && level !== heard.bits[bit]) intact = false;
    for (const station of stations) {
      if (!station.done && !station.sending) station.checkReceived(bit, level, run, heard, intact);
      busyUntil = Math.max(busyUntil, station.done ? station.quietFrom : bit + 2);
    }
  }

  return {
    steps: stations.flatMap((station, i) => station.steps(i, line)).sort((a, b) => a.bits - b.bits),
    lengthBits: line.length + INTERMISSION_BITS,
    line,
    outputs: stations.map(({ output }) => output),
  };
}

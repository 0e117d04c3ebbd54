import { quoted, UserError } from '../../core/user-error';
import { resolveAddress } from '../session/conditions';
import type { Session } from '../session/session';
import { parseAddress } from '../values';

export interface MonitorCommand {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** What follows the name, such as `[WHERE] [COUNT]`. */
  readonly usage: string;
  /** One line. */
  readonly about: string;
  /** More lines, for `help NAME`. */
  readonly details?: readonly string[];
  /** Fewest and most. */
  readonly words: readonly [number, number];
  /** Returns lines, or throws a `UserError`. `text` is all of the arguments as they were typed. */
  run(session: Session, words: readonly string[], text: string): string[];
}

/** Decimal, or with `0x` or `0b`. */
export function wholeNumber(word: string, least: number, most: number): number {
  const value = /^(\d+|0x[\da-f]+|0b[01]+)$/i.test(word) ? Number(word) : NaN;
  if (value >= least && value <= most) return value;
  throw new UserError(`${quoted(word)} is not a whole number from ${least} to ${most}`);
}

/** An address, `pc`, a symbol, or a symbol with an offset as listings show it. */
export function addressOf(session: Session, word: string): number {
  const [, name, offset = '0'] = /^\*?(.*?)(?:\+(\w+))?$/s.exec(word) ?? [];
  let base: number;
  if (/^\$?pc$/i.test(name)) base = session.chip.cpu.pc;
  else if (!session.symbols.find(name) && /^(\d.*|[\da-f]{4,6}h?)$/i.test(name)) {
    base = parseAddress(name);
  } else base = resolveAddress(session, name);
  return parseAddress(base + wholeNumber(offset, 0, 0xffffff));
}

/** `gnu-sim` is a CPU and RAM alone. */
export function needPeripherals({ chip }: Session): void {
  if (chip.gnuSim) throw new UserError('gnu-sim has no peripherals');
}

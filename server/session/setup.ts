import { isDeepStrictEqual } from 'node:util';
import type { ExternalMemory } from '../../peripherals/options';
import type { BoardSpec } from '../board/schema';
import type { Session } from './session';

/** How a machine is wired. Saved state fits only a machine with the same. */
export interface Setup {
  readonly part: string;
  readonly xtalHz: number;
  readonly ramBytes: number;
  readonly externalMemory: readonly ExternalMemory[];
  readonly board: BoardSpec;
}

const TITLES: Readonly<Record<keyof Setup, string>> = {
  part: 'chip (--chip)',
  xtalHz: 'crystal (--xtal)',
  ramBytes: 'RAM size (--ram)',
  externalMemory: 'external memory',
  board: 'board (--board)',
};

export function setupOf({ chip, board }: Session): Setup {
  const { part, xtalHz, ramBytes, externalMemory } = chip.config;
  return { part: part.name, xtalHz, ramBytes, externalMemory, board: board.spec };
}

/** The first way in which a stored setup differs from the session's, in words; nothing if none. */
export function setupDifference(stored: Setup, session: Session): string | undefined {
  const plain = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null));
  const own = setupOf(session);
  const key = (Object.keys(TITLES) as (keyof Setup)[]).find(
    (name) => !isDeepStrictEqual(plain(stored[name]), plain(own[name])),
  );
  if (key === undefined) return undefined;
  const values =
    typeof own[key] === 'object' || typeof stored[key] === 'object'
      ? ''
      : `: ${String(stored[key])}, where this one has ${String(own[key])}`;
  return `another ${TITLES[key]}${values}`;
}

import type { Registers } from './registers';

/** By number. Each of the second eight is the opposite of the one eight before it. */
// prettier-ignore
export const CONDITION_NAMES = [
  'ltu', 'leu', 'ne', 'pz', 'no', 'gt', 'ge', undefined,
  'geu', 'gtu', 'eq', 'n', 'o', 'le', 'lt', undefined,
] as const;

export function isCondition(number: number): boolean {
  return CONDITION_NAMES[number] !== undefined;
}

interface Flags {
  readonly C: boolean;
  readonly Z: boolean;
  readonly S: boolean;
  readonly O: boolean;
}

function holds(condition: number, { C, Z, S, O }: Flags): boolean {
  const uninverted = [!C, !C || Z, !Z, !S, !O, S === O && !Z, S === O];
  return uninverted[condition & 7] !== condition >= 8;
}

/** For each condition, a bit for each value of the four flags, with C the lowest and O the highest. */
const TRUTH_TABLES = Int32Array.from(CONDITION_NAMES, (_, condition) => {
  let table = 0;
  for (let row = 0; row < 16; row++) {
    const [C, Z, S, O] = [1, 2, 4, 8].map((bit) => (row & bit) !== 0);
    if (holds(condition, { C, Z, S, O })) table |= 1 << row;
  }
  return table;
});

export function conditionHolds(condition: number, flags: Registers): boolean {
  const { carry, zero, sign, overflow } = flags;
  const row =
    carry | ((Math.clz32(zero) >> 5) << 1) | ((sign >>> 31) << 2) | ((overflow >>> 31) << 3);
  return ((TRUTH_TABLES[condition] >> row) & 1) !== 0;
}

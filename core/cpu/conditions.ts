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

export function conditionHolds(condition: number, flags: Registers): boolean {
  return holdsUninverted(condition & 7, flags) !== condition >= 8;
}

function holdsUninverted(condition: number, { carry, zero, sign, overflow }: Registers): boolean {
  switch (CONDITION_NAMES[condition]) {
    case 'ltu':
      return carry === 0;
    case 'leu':
      return carry === 0 || zero === 0;
    case 'ne':
      return zero !== 0;
    case 'pz':
      return sign >= 0;
    case 'no':
      return overflow >= 0;
    case 'gt':
      return (sign ^ overflow) >= 0 && zero !== 0;
    default:
      return (sign ^ overflow) >= 0;
  }
}

export type Bit = 0 | 1;

/** What a net shows. `z` is a net that nothing drives or pulls. */
export type Level = Bit | 'z';

/** What one driver does to a net. An open-drain output uses only 0 and `z`. */
export type Drive = Level | 'pull-up' | 'pull-down';

export function bitOf(value: number | boolean): Bit {
  return value ? 1 : 0;
}

export const DSEL_SOFTWARE = 0;
export const DSEL_FALLING_EDGE = 1;
export const DSEL_BOTH_EDGES = 2;
const FIRST_INTERRUPT_DSEL = 3;

const COMMON_SOURCES = [
  ...['TA0', 'TA1', 'TA2', 'TA3', 'TA4', 'TB0', 'TB1', 'TB2', 'TB3', 'TB4', 'TB5'],
  ...['S0T', 'S0R', 'S1T', 'S1R', 'S2T', 'S2R', 'S3T', 'S3R', 'S4T', 'S4R', 'AD0'],
];

/** DSEL 19h to 1Fh, by channel. */
const OWN_SOURCES = [
  ['IIO0', 'IIO1', 'IIO2', 'IIO3', 'IIO4', null, null],
  [null, 'IIO8', 'IIO9', 'IIO10', 'CAN2', 'IIO0', 'IIO1'],
  ['IIO2', 'IIO3', 'IIO4', null, null, null, 'IIO8'],
  ['IIO9', 'IIO10', 'CAN2', 'IIO0', 'IIO1', 'IIO2', 'IIO3'],
];

/** Table 13.2: the interrupt source that a DSEL value selects, if it selects one. */
export function interruptSourceOf(channel: number, dsel: number): string | null {
  const row = dsel - FIRST_INTERRUPT_DSEL;
  return COMMON_SOURCES[row] ?? OWN_SOURCES[channel][row - COMMON_SOURCES.length] ?? null;
}

/** What each DSEL value of a channel means. Those that select nothing are left out. */
export function dselValues(channel: number): Record<number, string> {
  const values: Record<number, string> = {
    [DSEL_SOFTWARE]: 'software',
    [DSEL_FALLING_EDGE]: `falling edge of INT${channel}`,
    [DSEL_BOTH_EDGES]: `both edges of INT${channel}`,
  };
  [...COMMON_SOURCES, ...OWN_SOURCES[channel]].forEach((source, row) => {
    if (source !== null) values[FIRST_INTERRUPT_DSEL + row] = `${source} interrupt request`;
  });
  return values;
}

import type { AddressRange } from '../../core/bus/region';
import type { ProcessorMode } from './processor-mode';

export const SPACE_NUMBERS = [0, 1, 2, 3];
export const FIRST_EXTERNAL_ADDRESS = 0x010000;

type Span = readonly [start: number, end: number] | null;

/** Figure 7.3, by PM11 and PM10: spaces 0 to 2, then space 3 in each of the two modes. */
// prettier-ignore
const LAYOUTS: readonly (readonly Span[])[] = [
  [[0x010000, 0x200000], [0x200000, 0x400000], [0x400000, 0xc00000], [0xc00000, 0xf00000], [0xc00000, 0x1000000]],
  [[0x010000, 0x200000], [0x200000, 0x400000], [0x400000, 0xc00000], [0xc00000, 0xe00000], [0xe00000, 0x1000000]],
  [[0x010000, 0x400000], null,                 [0x400000, 0xc00000], [0xc00000, 0xf00000], [0xc00000, 0x1000000]],
  [[0x100000, 0x200000], [0x200000, 0x300000], [0xc00000, 0xd00000], [0xe00000, 0xf00000], [0xf00000, 0x1000000]],
];

/** Where an external space lies in the present mode, if it exists. */
export function rangeOfSpace(space: number, mode: ProcessorMode): AddressRange | undefined {
  if (!mode.busEnabled) return undefined;
  const column = space === 3 && mode.mode === 'microprocessor' ? 4 : space;
  const span = LAYOUTS[mode.spaceMode][column];
  return span ? { start: span[0], end: span[1] } : undefined;
}

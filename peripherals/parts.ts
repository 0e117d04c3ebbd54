import { UserError } from '../core/user-error';

export interface Part {
  readonly name: string;
  /** `simulator` is no chip: it is plain RAM with the GNU simulator's system calls. */
  readonly kind: 'flash' | 'mask' | 'romless' | 'simulator';
  readonly romBytes: number;
  readonly ramBytes: number;
  readonly pinCount: 0 | 100 | 144;
  /** The T versions: single-chip mode only, and no voltage detection. */
  readonly highReliability: boolean;
}

export const DEFAULT_PART = 'M30845FJ';

const KB = 1024;

export const PARTS: readonly Part[] = [
  {
    name: 'M30845FJ',
    kind: 'flash',
    romBytes: 512 * KB,
    ramBytes: 24 * KB,
    pinCount: 144,
    highReliability: false,
  },
  {
    name: 'gnu-sim',
    kind: 'simulator',
    romBytes: 0,
    ramBytes: 16384 * KB,
    pinCount: 0,
    highReliability: false,
  },
];

export function findPart(name: string): Part {
  const part = PARTS.find((candidate) => candidate.name.toUpperCase() === name.toUpperCase());
  if (!part) throw new UserError(`Unknown chip "${name}"`);
  return part;
}

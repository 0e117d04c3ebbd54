import { quoted, UserError } from '../core/user-error';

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

function family(kind: Part['kind'], romKb: number, ramKb: number, names: string[]): Part[] {
  return names.map((name) => ({
    name,
    kind,
    romBytes: romKb * KB,
    ramBytes: ramKb * KB,
    pinCount: /^M3084[25]/.test(name) ? 144 : 100,
    highReliability: name.endsWith('T'),
  }));
}

const PARTS: readonly Part[] = [
  ...family('flash', 512, 24, ['M30845FJ', 'M30843FJ', 'M30845FJT', 'M30843FJT']),
  ...family('flash', 384, 24, ['M30845FH', 'M30843FH', 'M30845FHT', 'M30843FHT']),
  ...family('flash', 320, 24, ['M30845FW', 'M30843FW', 'M30843FWT']),
  ...family('mask', 320, 24, ['M30845MW', 'M30843MW']),
  ...family('mask', 192, 16, ['M30842ME', 'M30840ME']),
  ...family('mask', 128, 10, ['M30842MC', 'M30840MC']),
  ...family('romless', 0, 10, ['M30842S', 'M30840S']),
  {
    name: 'gnu-sim',
    kind: 'simulator',
    romBytes: 0,
    ramBytes: 16384 * KB,
    pinCount: 0,
    highReliability: false,
  },
];

/** A mask ROM's number, the package, and a product code: `-123GP#U5`. */
const ORDERING_SUFFIX = /(-[0-9A-Z]{3})?(GP|FP)?(#\w+)?$/;

/** By part number in any letter case, with or without its package suffix. */
export function findPart(name: string): Part {
  const given = name.trim().toUpperCase();
  const spellings = [given, given.replace(ORDERING_SUFFIX, '')];
  const part = PARTS.find((candidate) => spellings.includes(candidate.name.toUpperCase()));
  if (part) return part;
  const names = PARTS.map((candidate) => candidate.name).join(', ');
  throw new UserError(`Unknown chip ${quoted(name)}. The parts are ${names}`);
}

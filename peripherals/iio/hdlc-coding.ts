import type { Register } from '../../core/bus/register';
import type { Bit } from '../../core/signal/level';

const STUFF_RUN = 5;

/** By the CRC field of GiEMR, lowest power in the highest bit, since data goes LSB first. */
const POLYNOMIALS = [
  { taps: 0xc8, ones: 0xff },
  { taps: 0, ones: 0 },
  { taps: 0xa001, ones: 0xffff },
  { taps: 0x8408, ones: 0xffff },
];

/** `expansion` is GiEMR. */
export function initialCrc(expansion: Register): number {
  return expansion.is('CRCV') ? POLYNOMIALS[expansion.get('CRC')].ones : 0;
}

export function extendCrc(crc: number, bits: readonly Bit[], expansion: Register): number {
  const { taps } = POLYNOMIALS[expansion.get('CRC')];
  return bits.reduce<number>((sum, bit) => (sum >> 1) ^ ((sum & 1) === bit ? 0 : taps), crc);
}

/** The equal bits that went by last. */
export interface BitRun {
  level: Bit;
  length: number;
}

export function extendRun(run: BitRun, bit: Bit): void {
  run.length = bit === run.level ? Math.min(run.length + 1, STUFF_RUN + 1) : 1;
  run.level = bit;
}

/** Whether a stuff bit comes next. Bits 0 and 1 of the field, `TBSF` or `RBSF`, are for 0s and 1s. */
export function isStuffDue({ level, length }: BitRun, settings: Register, field: string): boolean {
  return length === STUFF_RUN && settings.is(field + level);
}

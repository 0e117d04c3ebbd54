const EXACT_PRODUCT = 2 ** 52;

/**
 * The first value of a field for a time or a count of ticks, until its constructor sets it. V8 then
 * stores a double there from the start. Otherwise it would discard all optimised code that uses the
 * field when that outgrows 31 bits, as a time does after two seconds.
 */
export const UNSET = NaN;

export function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** `floor(value * multiplier / divisor)`, exact even where the product overflows a double. */
export function scaleDown(value: number, multiplier: number, divisor: number): number {
  const product = value * multiplier;
  if (Math.abs(product) < EXACT_PRODUCT) return Math.floor(product / divisor);
  return scaleDownInParts(value, multiplier, divisor);
}

function scaleDownInParts(value: number, multiplier: number, divisor: number): number {
  const whole = Math.floor(value / divisor);
  const rest = value - whole * divisor;
  const part =
    rest * multiplier < EXACT_PRODUCT
      ? Math.floor((rest * multiplier) / divisor)
      : Number((BigInt(rest) * BigInt(multiplier)) / BigInt(divisor));
  return whole * multiplier + part;
}

/** `ceil(value * multiplier / divisor)`, as exact. */
export function scaleUp(value: number, multiplier: number, divisor: number): number {
  const product = value * multiplier;
  if (Math.abs(product) < EXACT_PRODUCT) return Math.ceil(product / divisor);
  return 0 - scaleDownInParts(-value, multiplier, divisor);
}

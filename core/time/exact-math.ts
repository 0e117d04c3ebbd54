const EXACT_PRODUCT = 2 ** 52;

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
  return 0 - scaleDown(-value, multiplier, divisor);
}

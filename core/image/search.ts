/** The last of `sorted` that starts at or below `address`. */
export function lastAtOrBelow<T extends { readonly address: number }>(
  sorted: readonly T[],
  address: number,
): T | undefined {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  return sorted[low - 1];
}

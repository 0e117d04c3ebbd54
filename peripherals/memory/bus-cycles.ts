/** The bus cycles that an access takes on the internal 16-bit bus. An instruction's count has these. */
export function wordsAccessed(address: number, size: number): number {
  return ((address & 1) + size + 1) >> 1;
}

/** The words that start within an instruction: those its predecessor has not brought in already. */
export function wordsFetched(address: number, length: number): number {
  return ((address + length + 1) >> 1) - ((address + 1) >> 1);
}

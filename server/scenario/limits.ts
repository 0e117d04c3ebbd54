/** docs/scenarios.md states each of these. */
export const SCENARIO_LIMITS = {
  steps: 100_000,
  chips: 16,
  defaultTimeoutNs: 10e9,
  longestNs: 24 * 3600e9,
  /** Of each serial output, at least this much of the latest stays there to be matched. */
  keptSerialBytes: 1024 * 1024,
  keptFrames: 10_000,
  /** A pattern sees a longer line in pieces. */
  lineBytes: 4096,
  patternCharacters: 1000,
  /** Of the host's time. */
  patternMs: 2000,
} as const;

/** Each is stated in docs/limits.md. */
export const LIMITS = {
  clients: 256,
  messageBytes: 4 * 1024 * 1024,
  /** Past this, a client is read no further until the second is over. */
  messagesPerSecond: 50_000,
  requestsInBatch: 10_000,
  /** Runs and transactions that one client has asked for and that are not over. */
  waitingRequests: 1_000,
  topics: 1_000,
  /** Sent to a client and not yet taken by it. Past this it loses events, or holds its own run. */
  unreadBytes: 4 * 1024 * 1024,
  dataBytes: 1024 * 1024,
  signalSteps: 100_000,
} as const;

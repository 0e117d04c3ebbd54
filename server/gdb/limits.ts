/** The longest packet body accepted, and about the longest sent. */
export const PACKET_BYTES = 0x10000;
/** Connections that have not sent a packet yet, or were turned away. The oldest makes room. */
export const MOST_IDLE_CONNECTIONS = 32;
export const MOST_BREAKPOINTS = 10_000;
export const MOST_WATCHPOINTS = 1_000;
/** Of all the conditions on one breakpoint. */
export const MOST_CONDITION_BYTES = 4_096;
/** For one evaluation of one condition. */
export const MOST_CONDITION_STEPS = 10_000;
export const MOST_OPEN_FILES = 64;

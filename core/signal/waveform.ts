import type { Drive } from './level';

/**
 * What a driver will do, in ticks of a clock: a serial frame, or a PWM output for ever. It costs
 * nothing until something listens, so a block's own state never depends on being watched.
 */
export interface Waveform {
  /** The tick that `offsets` count from. It may lie in the past. */
  readonly startTick: number;
  /** Ascending. `drives[i]` holds from `offsets[i]` on; the first holds before its offset too. */
  readonly offsets: readonly number[];
  readonly drives: readonly Drive[];
  /** Repeats with this period, which is above every offset. Without it the last drive stays. */
  readonly periodTicks?: number;
}

/** The same for the lowest `count` of `bits`, one after another, which is quicker to set up. */
export interface BitSequence {
  readonly startTick: number;
  readonly ticksPerBit: number;
  /** The first holds before `startTick` too, and the last one stays. */
  readonly bits: number;
  readonly count: number;
  readonly drives: readonly [zero: Drive, one: Drive];
}

export type Playable = Waveform | BitSequence;

function bitIndex({ startTick, ticksPerBit, count }: BitSequence, tick: number): number {
  return Math.max(0, Math.min(Math.floor((tick - startTick) / ticksPerBit), count - 1));
}

function nextBitChange(sequence: BitSequence, tick: number): number {
  const { startTick, ticksPerBit, bits, count } = sequence;
  const changes = (bits ^ (bits << 1)) & ((1 << count) - 1) & (-2 << bitIndex(sequence, tick));
  return changes === 0 ? Infinity : startTick + (31 - Math.clz32(changes & -changes)) * ticksPerBit;
}

function cycleStart({ startTick, periodTicks }: Waveform, tick: number): number {
  if (periodTicks === undefined || tick < startTick) return startTick;
  return startTick + Math.floor((tick - startTick) / periodTicks) * periodTicks;
}

/** How many offsets are at or before `offset`. */
function stepsTaken(offsets: readonly number[], offset: number): number {
  let low = 0;
  let high = offsets.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (offsets[middle] <= offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function driveAt(waveform: Playable, tick: number): Drive {
  if ('bits' in waveform) return waveform.drives[(waveform.bits >> bitIndex(waveform, tick)) & 1];
  const taken = stepsTaken(waveform.offsets, tick - cycleStart(waveform, tick));
  return waveform.drives[Math.max(taken - 1, 0)];
}

/** The first tick after `tick` at which the drive may change; Infinity if there is none. */
export function nextStepTick(waveform: Playable, tick: number): number {
  if ('bits' in waveform) return nextBitChange(waveform, tick);
  const start = cycleStart(waveform, tick);
  const taken = stepsTaken(waveform.offsets, tick - start);
  return start + (waveform.offsets[taken] ?? waveform.periodTicks ?? Infinity);
}

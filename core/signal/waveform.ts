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

export function driveAt(waveform: Waveform, tick: number): Drive {
  const taken = stepsTaken(waveform.offsets, tick - cycleStart(waveform, tick));
  return waveform.drives[Math.max(taken - 1, 0)];
}

/** The first tick after `tick` at which the drive may change; Infinity if there is none. */
export function nextStepTick(waveform: Waveform, tick: number): number {
  const start = cycleStart(waveform, tick);
  const taken = stepsTaken(waveform.offsets, tick - start);
  return start + (waveform.offsets[taken] ?? waveform.periodTicks ?? Infinity);
}

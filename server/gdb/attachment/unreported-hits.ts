import type { Watchpoints } from '../../../core/debug/watchpoints';
import type { StopReason } from '../../../core/machine/stop-reason';

/**
 * One instruction can set off several watchpoints, but a stop reply has room for one address, and
 * GDB looks only at the watchpoints that hold it. So each of the others gets a stop of its own.
 */
export class UnreportedHits {
  private readonly reported: number[] = [];

  constructor(
    private readonly watchpoints: Watchpoints,
    first: StopReason,
    private readonly hits: readonly StopReason[],
  ) {
    if (first.kind === 'watchpoint') this.reported.push(first.address);
  }

  /** A hit on a watchpoint that is still set, and that GDB has not looked at. */
  take(): StopReason | undefined {
    for (const hit of this.hits) {
      if (hit.kind !== 'watchpoint' || !this.isNews(hit.address)) continue;
      this.reported.push(hit.address);
      return hit;
    }
    return undefined;
  }

  private isNews(address: number): boolean {
    return this.watchpoints
      .holding(address)
      .some(({ start, end }) => !this.reported.some((seen) => seen >= start && seen < end));
  }
}

import type { Outlet } from '../../core/signal/outlet';
import { UNSET } from '../../core/time/exact-math';
import type { Block } from '../block';

/** A request became pending, was taken, or was withdrawn by firmware or a reset. */
export interface InterruptActivity {
  readonly source: string;
  readonly event: 'request' | 'accept' | 'clear';
}

export interface InterruptStatus {
  readonly name: string;
  readonly about: string;
  /** The software interrupt number; `null` for a source with a fixed vector. */
  readonly vector: number | null;
  /** 0 is disabled; `null` for a source that cannot be masked. */
  readonly level: number | null;
  readonly pending: boolean;
  /** Since the last reset. */
  readonly taken: number;
  /** The longest time from a request, at a level above 0, to the start of its interrupt sequence. */
  readonly worstLatencyNs: number;
}

type SavedRecord = null | [sinceNs: number, taken: number, worstLatencyNs: number];

/** What has happened to one source's requests, for debuggers and waveform files. */
export class RequestRecord {
  taken = 0;
  worstLatencyNs = 0;
  private sinceNs = UNSET;
  private reportedPending = false;

  constructor(
    private readonly block: Block,
    private readonly source: string,
    private readonly activity: Outlet<InterruptActivity>,
    isPending: () => boolean,
  ) {
    this.sinceNs = 0;
    block.scope.customState<SavedRecord>(`record/${source}`, {
      save: () =>
        this.sinceNs === 0 && this.taken === 0
          ? null
          : [this.sinceNs, this.taken, this.worstLatencyNs],
      restore: (saved) => ([this.sinceNs, this.taken, this.worstLatencyNs] = saved ?? [0, 0, 0]),
    });
    block.scope.afterRestore(() => (this.reportedPending = isPending()));
    block.onReset(() => {
      this.sinceNs = this.taken = this.worstLatencyNs = 0;
      if (this.reportedPending) this.report('clear');
    });
  }

  /** The request starts to compete for the CPU. */
  startWaiting(): void {
    this.sinceNs = this.block.nowNs;
  }

  accept(): void {
    const latencyNs = this.block.nowNs - this.sinceNs;
    if (latencyNs > this.worstLatencyNs) this.worstLatencyNs = latencyNs;
    this.taken++;
    this.report('accept');
  }

  report(event: InterruptActivity['event']): void {
    this.reportedPending = event === 'request';
    if (this.activity.observed) this.activity.emit({ source: this.source, event });
  }
}

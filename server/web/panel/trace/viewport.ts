import { clamp } from '../format';

const SHORTEST_SPAN_NS = 100;
const LONGEST_SPAN_NS = 1e15;
const FIRST_SPAN_NS = 5e9;

/** The stretch of time in sight. It follows the present until it is moved away from it. */
export class Viewport {
  spanNs = FIRST_SPAN_NS;
  private heldFromNs: number | undefined = undefined;

  constructor(private readonly clock: { readonly nowNs: number }) {}

  get live(): boolean {
    return this.heldFromNs === undefined;
  }

  get fromNs(): number {
    const { nowNs } = this.clock;
    // Time may have gone back to before what was being looked at.
    return this.heldFromNs === undefined || this.heldFromNs > nowNs
      ? this.liveFromNs
      : this.heldFromNs;
  }

  follow(live: boolean): void {
    this.heldFromNs = live ? undefined : this.fromNs;
  }

  /** By that part of the span. */
  pan(part: number): void {
    this.moveTo(this.fromNs + part * this.spanNs);
  }

  centreOn(timeNs: number): void {
    this.heldFromNs = Math.max(0, timeNs - this.spanNs / 2);
  }

  /** Keeps still the time at `anchor`, from 0 (left) to 1; without one, the present or the middle. */
  zoom(factor: number, anchor?: number): void {
    const part = anchor ?? 0.5;
    const anchorNs = this.fromNs + part * this.spanNs;
    this.spanNs = clamp(this.spanNs * factor, SHORTEST_SPAN_NS, LONGEST_SPAN_NS);
    if (anchor !== undefined || !this.live) this.moveTo(anchorNs - part * this.spanNs);
  }

  /** Shows everything since that time. */
  fit(sinceNs: number): void {
    this.spanNs = clamp(this.clock.nowNs - sinceNs, SHORTEST_SPAN_NS, LONGEST_SPAN_NS);
    this.follow(true);
  }

  private get liveFromNs(): number {
    return Math.max(0, this.clock.nowNs - this.spanNs);
  }

  private moveTo(fromNs: number): void {
    this.heldFromNs = clamp(fromNs, 0, this.clock.nowNs);
  }
}

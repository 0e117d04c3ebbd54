import { checkWhole } from '../state/plain';
import type { Scope } from '../state/scope';
import { greatestCommonDivisor, scaleDown, scaleUp, UNSET } from './exact-math';
import type { Scheduler } from './scheduler';
import { NS_PER_SECOND } from './units';

type SavedClock = [
  source: string | null,
  span: number,
  ticksPerSpan: number,
  origin: number,
  baseTick: number,
];

/**
 * A clock and all that it follows, as one step. The oscillator at the top has made `edges` in every
 * `spanNs` since `originNs`; the count is `baseTick` plus those and `lead`, over `divisor`.
 */
class Flattened {
  originNs = UNSET;
  spanNs = UNSET;
  edges = UNSET;
  lead = UNSET;
  divisor = UNSET;
  baseTick = UNSET;
}

/**
 * A tick counter that is computed, never stepped. It oscillates, divides another clock, or stands
 * still, and its count carries on across every change between those.
 *
 * An oscillator's period is an exact fraction. Each edge is rounded up to a whole nanosecond on its
 * own, from the origin, so rounding never adds up.
 */
export class Clock {
  readonly path: string;
  private readonly scheduler: Scheduler;
  private source: Clock | undefined = undefined;
  /** The clock makes `ticksPerSpan` ticks in `span` units: source ticks, or else nanoseconds. */
  private span = 1;
  private ticksPerSpan = 0;
  /** The point, in those units, at which the count was `baseTick`. */
  private origin = 0;
  private baseTick = 0;
  private readonly flat = new Flattened();
  private flattenedAt = -1;

  /** A new clock stands still at tick 0. */
  constructor(scope: Scope, name: string) {
    this.scheduler = scope.scheduler;
    this.path = scope.pathOf(name);
    this.scheduler.clocks.set(this.path, this);
    scope.customState<SavedClock>(name, {
      save: () => [
        this.source?.path ?? null,
        this.span,
        this.ticksPerSpan,
        this.origin,
        this.baseTick,
      ],
      restore: (saved) => {
        this.scheduler.clockChanges++;
        [, this.span, this.ticksPerSpan, this.origin, this.baseTick] = saved;
        checkWhole(this.path, this.span, this.ticksPerSpan, this.origin, this.baseTick);
        if (this.span < 1 || this.ticksPerSpan < 0) throw new Error(`${this.path} has no period`);
        this.source = saved[0] === null ? undefined : this.scheduler.clockAt(saved[0]);
      },
    });
  }

  /** How many ticks there have been, up to and including now. */
  get ticks(): number {
    return this.ticksAt(this.scheduler.nowNs);
  }

  /** The present frequency; 0 while this clock or one it follows stands still. */
  get hz(): number {
    return ((this.source?.hz ?? NS_PER_SECOND) * this.ticksPerSpan) / this.span;
  }

  /** The count at a time from now on, if no clock changes before then. */
  ticksAt(timeNs: number): number {
    const { originNs, spanNs, edges, lead, divisor, baseTick } = this.flattened();
    const edge = scaleDown(timeNs - originNs, edges, spanNs) + lead;
    return baseTick + (divisor === 1 ? edge : Math.floor(edge / divisor));
  }

  /** When the count reaches `tick`: Infinity if it will not, and at most now if it already has. */
  timeOfTick(tick: number): number {
    const { originNs, spanNs, edges, lead, divisor, baseTick } = this.flattened();
    const edge = (tick - baseTick) * divisor - lead;
    if (edge <= 0) return 0;
    return edges === 0 ? Infinity : originNs + scaleUp(edge, spanNs, edges);
  }

  /** Runs at `hz / divisor`, both whole numbers. Changes nothing if it already does. */
  oscillate(hz: number, divisor: number = 1): void {
    const common = greatestCommonDivisor(NS_PER_SECOND * divisor, hz);
    this.become(undefined, (NS_PER_SECOND * divisor) / common, hz / common);
  }

  /** Ticks at every `divisor`th tick of `source` from now. Changes nothing if it already does. */
  follow(source: Clock, divisor: number = 1): void {
    this.become(source, divisor, 1);
  }

  stop(): void {
    this.become(undefined, 1, 0);
  }

  /** Starts the current period over, as resetting a prescaler does. */
  restartPeriod(): void {
    this.rebase(this.source, this.span, this.ticksPerSpan);
  }

  /** One tick by hand, for a clock that comes from a pin or from another block's events. */
  pulse(): void {
    this.baseTick++;
    this.scheduler.retime();
  }

  private flattened(): Flattened {
    if (this.flattenedAt !== this.scheduler.clockChanges) this.flatten();
    return this.flat;
  }

  private flatten(): void {
    const { flat, source, span, origin, baseTick } = this;
    this.flattenedAt = this.scheduler.clockChanges;
    const above = source?.flattened();
    const counted = above ? above.baseTick - origin : 0;
    const whole = Math.floor(counted / span);
    flat.originNs = above ? above.originNs : origin;
    flat.spanNs = above ? above.spanNs : span;
    flat.edges = above ? above.edges : this.ticksPerSpan;
    flat.lead = above ? above.lead + (counted - whole * span) * above.divisor : 0;
    flat.divisor = above ? above.divisor * span : 1;
    flat.baseTick = baseTick + whole;
  }

  private become(source: Clock | undefined, span: number, ticksPerSpan: number): void {
    if (source === this.source && span === this.span && ticksPerSpan === this.ticksPerSpan) return;
    this.rebase(source, span, ticksPerSpan);
  }

  private rebase(source: Clock | undefined, span: number, ticksPerSpan: number): void {
    this.baseTick = this.ticks;
    this.origin = source ? source.ticks : this.scheduler.nowNs;
    this.source = source;
    this.span = span;
    this.ticksPerSpan = ticksPerSpan;
    this.scheduler.retime();
  }
}

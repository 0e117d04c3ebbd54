export const LOW = 0;
export const HIGH = 1;
export const FLOATING = 2;
/** Before the capture began or after it was overwritten, and where events were missed. */
export const UNKNOWN = 3;

export type State = typeof LOW | typeof HIGH | typeof FLOATING | typeof UNKNOWN;

/** The latest changes of one pin, in a ring of fixed size. Index 0 is the oldest. */
export class Edges {
  private readonly times: Float64Array;
  private readonly states: Uint8Array;
  private start = 0;
  private count = 0;

  constructor(private readonly capacity: number) {
    this.times = new Float64Array(capacity);
    this.states = new Uint8Array(capacity);
  }

  get length(): number {
    return this.count;
  }

  timeOf(index: number): number {
    return this.times[(this.start + index) % this.capacity];
  }

  stateOf(index: number): State {
    return index < 0 ? UNKNOWN : (this.states[(this.start + index) % this.capacity] as State);
  }

  /** The last change at or before that time; -1 if there is none. */
  indexAt(timeNs: number): number {
    let [low, high] = [0, this.count];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.timeOf(middle) <= timeNs) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  /** A time before the last change means that time went back, and what came after it is forgotten. */
  record(timeNs: number, state: State): void {
    if (this.count > 0 && timeNs < this.timeOf(this.count - 1))
      this.count = this.indexAt(timeNs) + 1;
    if (state === this.stateOf(this.count - 1)) return;
    const slot = (this.start + this.count) % this.capacity;
    this.times[slot] = timeNs;
    this.states[slot] = state;
    if (this.count < this.capacity) this.count++;
    else this.start = (this.start + 1) % this.capacity;
  }

  /**
   * Two states for each pixel column, given the times at which the columns end: one that the pin
   * passed through, so that no pulse is too short to be seen, and the one that it ended in.
   */
  columns(endsNs: readonly number[], columnNs: number): State[] {
    const states: State[] = [];
    let before = this.indexAt(endsNs[0] - columnNs);
    for (const endNs of endsNs) {
      const last = this.indexAt(endNs);
      states.push(this.stateOf(last - before > 1 ? last - 1 : last), this.stateOf(last));
      before = last;
    }
    return states;
  }

  /** The whole cycle that holds that time or, at the end of the record, the last one. */
  cycleAt(timeNs: number): { periodNs: number; highNs: number } | undefined {
    const first = Math.min(this.indexAt(timeNs), this.count - 3);
    if (first < 1) return undefined;
    // With the state before them, because a change out of UNKNOWN is no edge.
    const states = [-1, 0, 1, 2].map((offset) => this.stateOf(first + offset));
    const [begin, middle, end] = [0, 1, 2].map((offset) => this.timeOf(first + offset));
    if (states.includes(UNKNOWN) || states[1] !== states[3] || end === begin) return undefined;
    const startsHigh = states[1] === HIGH || states[2] === LOW;
    return { periodNs: end - begin, highNs: startsHigh ? middle - begin : end - middle };
  }
}

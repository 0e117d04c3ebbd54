import { Emitter } from '../signal/outlet';
import type { Plain, PlainShape } from '../state/plain';
import type { Scope } from '../state/scope';
import { Alarm } from '../time/alarm';
import { END_OF_TIME_NS } from '../time/scheduler';
import { UserError } from '../user-error';

export const MOST_QUEUED_INPUTS = 2_000_000;

export interface Input {
  readonly atNs: number;
  /** When it was asked for: earlier than `atNs` if it was scheduled ahead. */
  readonly sentNs: number;
  /** The path of the door it came through. */
  readonly door: string;
  readonly payload: Plain;
}

/** Sends one kind of input, to take effect at `atNs` or else at once. */
export type Door<T> = (payload: T, atNs?: number) => void;

/** The one way into the machine. The same image and the same log give the same run. */
export class InputLog {
  /** Each input as it first takes effect. Silent while history is replayed. */
  readonly applied = new Emitter<Input>();
  /** A new input arrived in the past, so the recorded future no longer holds. */
  readonly diverged = new Emitter<void>();
  /** An input was sent, so a machine that had nothing to do may have something now. */
  readonly sent = new Emitter<void>();
  /** Set by the machine while it runs. */
  running = false;

  private readonly handlers = new Map<string, (payload: never) => void>();
  private readonly alarm: Alarm;
  /** In order. Those before `next` have taken effect, and are kept only while recording. */
  private entries: Input[] = [];
  private next = 0;
  /** How many entries have been dropped from the front. */
  private dropped = 0;
  /** Entries from `next` up to here took effect once before the machine was rewound. */
  private recordedEnd = 0;
  private recording = false;
  private rewound = false;

  constructor(private readonly scope: Scope) {
    this.alarm = new Alarm(scope, 'inputs', () => this.applyNext(), 'input');
  }

  /** How many inputs have taken effect. */
  get position(): number {
    return this.dropped + this.next;
  }

  /** The inputs that are still to come. */
  get pending(): Input[] {
    return this.entries.slice(this.next);
  }

  /** `apply` must not throw: check a payload before sending it, and never change it afterwards. */
  door<T>(scope: Scope, name: string, apply: (payload: T & PlainShape<T>) => void): Door<T> {
    const door = scope.pathOf(name);
    if (this.handlers.has(door)) throw new Error(`Two inputs are named ${door}`);
    this.handlers.set(door, apply);
    return (payload, atNs) => this.send(door, payload as Plain, atNs);
  }

  hasDoor(door: string): boolean {
    return this.handlers.has(door);
  }

  send(door: string, payload: Plain, atNs?: number): void {
    const nowNs = this.scope.nowNs;
    if (atNs !== undefined) this.checkTime(atNs);
    if (this.entries.length - this.next >= MOST_QUEUED_INPUTS) {
      throw new UserError(
        `${MOST_QUEUED_INPUTS} inputs are already queued; let the chip run first`,
      );
    }
    if (this.rewound) this.discardFuture();
    // A listener's input could land between two things that happen in this nanosecond, where no
    // replay could put it again. It waits for the next one.
    const earliestNs = this.running ? nowNs + 1 : nowNs;
    this.insert({ atNs: Math.max(atNs ?? 0, earliestNs), sentNs: nowNs, door, payload });
    if (!this.running) this.settle();
    this.sent.emit();
  }

  /** Replaces what is to come, as loading a snapshot or a recording does. */
  replacePending(inputs: readonly Input[]): void {
    this.entries = this.entries.slice(0, this.next).concat(inputs);
    this.recordedEnd = this.next;
    this.rewound = false;
    this.arm();
  }

  /** Keeps inputs after they take effect, so that `rewind` can queue them again. */
  setRecording(recording: boolean): void {
    this.recording = recording;
  }

  /** The recorded inputs from `position` on that have taken effect. */
  recordedSince(position: number): Input[] {
    return this.entries.slice(position - this.dropped, this.next);
  }

  forgetBefore(position: number): void {
    const count = Math.min(position - this.dropped, this.next);
    if (count <= 0) return;
    this.entries.splice(0, count);
    this.dropped += count;
    this.next -= count;
    this.recordedEnd -= count;
  }

  /** Queues again everything that took effect from `position` on. */
  rewind(position: number): void {
    this.next = position - this.dropped;
    this.rewound = true;
    this.arm();
  }

  /** The machine is back at the latest moment it ever reached. */
  reachedPresent(): void {
    this.rewound = false;
  }

  /** Fires what is due now. Whatever its listeners send waits, as it does during a run. */
  settle(): void {
    this.running = true;
    try {
      this.scope.scheduler.fireDue();
    } finally {
      this.running = false;
    }
  }

  private checkTime(atNs: number): void {
    const nowNs = this.scope.nowNs;
    if (!Number.isInteger(atNs) || atNs > END_OF_TIME_NS) {
      throw new UserError(`at: ${atNs} is not a whole number of nanoseconds within 104 days`);
    }
    if (atNs < nowNs) throw new UserError(`at: ${atNs} ns is in the past; it is now ${nowNs} ns`);
  }

  /** Drops the inputs that were only asked for in the future that is being left. */
  private discardFuture(): void {
    const nowNs = this.scope.nowNs;
    this.replacePending(this.pending.filter(({ sentNs, atNs }) => sentNs <= nowNs && atNs > nowNs));
    this.diverged.emit();
  }

  private insert(input: Input): void {
    const entries = this.entries;
    let low = this.next;
    let high = entries.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (entries[middle].atNs <= input.atNs) low = middle + 1;
      else high = middle;
    }
    entries.splice(low, 0, input);
    if (low === this.next) this.arm();
  }

  private arm(): void {
    if (this.next < this.entries.length) this.alarm.at(this.entries[this.next].atNs);
    else this.alarm.cancel();
  }

  private applyNext(): void {
    const input = this.entries[this.next++];
    const isNew = this.next > this.recordedEnd;
    if (isNew) this.recordedEnd = this.next;
    if (!this.recording && this.next * 2 > this.entries.length) this.forgetBefore(this.position);
    this.arm();
    if (isNew) this.applied.emit(input);
    this.handlers.get(input.door)?.(input.payload as never);
  }
}

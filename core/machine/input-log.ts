import { Emitter } from '../signal/outlet';
import type { Plain, PlainShape } from '../state/plain';
import type { Scope } from '../state/scope';
import { Alarm } from '../time/alarm';
import { END_OF_TIME_NS } from '../time/scheduler';
import { UserError } from '../user-error';
import { type Input, InputQueue } from './input-queue';

export type { Input };

export const MOST_QUEUED_INPUTS = 2_000_000;
export const MOST_QUEUED_DATA_BYTES = 256 * 1024 * 1024;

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
  /** True while the machine runs, and so inside any of its listeners. */
  running = false;

  private readonly handlers = new Map<string, (payload: never) => void>();
  private readonly alarm: Alarm;
  /** Those that have never taken effect. */
  private queue = new InputQueue();
  /** Those that have, kept while recording. From `next` on, a rewind has made them due again. */
  private recorded: Input[] = [];
  private next = 0;
  /** How many took effect before the first of `recorded`. */
  private dropped = 0;
  private failure: { error: unknown } | undefined = undefined;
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
    return this.recorded.slice(this.next).concat(this.queue.inOrder());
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
    this.checkRoom(atNs ?? nowNs);
    if (this.rewound) this.discardFuture();
    // A listener's input could land between two things that happen in this nanosecond, where no
    // replay could put it again. It waits for the next one.
    const earliestNs = this.running ? nowNs + 1 : nowNs;
    const input = { atNs: Math.max(atNs ?? 0, earliestNs), sentNs: nowNs, door, payload };
    this.queue.add(input);
    if (this.queue.first === input) this.arm();
    if (!this.running) this.whileRunning(() => this.scope.scheduler.fireDue());
    this.sent.emit();
  }

  /** Replaces what is to come, as loading a snapshot or a recording does. */
  replacePending(inputs: readonly Input[]): void {
    this.recorded.length = this.next;
    this.queue = new InputQueue();
    for (const input of inputs) this.queue.add(input);
    this.rewound = false;
    this.arm();
  }

  /** Keeps inputs after they take effect, so that `rewind` can queue them again. */
  setRecording(recording: boolean): void {
    this.recording = recording;
  }

  /** The recorded inputs from `position` on that have taken effect. */
  recordedSince(position: number): Input[] {
    return this.recorded.slice(position - this.dropped, this.next);
  }

  forgetBefore(position: number): void {
    const count = Math.min(position - this.dropped, this.next);
    if (count <= 0) return;
    this.recorded.splice(0, count);
    this.dropped += count;
    this.next -= count;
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

  /** For the machine. What listeners send meanwhile waits for the next nanosecond. */
  whileRunning<T>(run: () => T): T {
    this.running = true;
    try {
      const result = run();
      if (this.failure) throw this.failure.error;
      return result;
    } finally {
      this.running = false;
      this.failure = undefined;
    }
  }

  /** For the machine: has `whileRunning` throw once the run is over. The first error counts. */
  throwAfterRun(error: unknown): void {
    this.failure ??= { error };
  }

  /** An input for the present always has room, or a full queue could not even be reset. */
  private checkRoom(atNs: number): void {
    if (atNs === this.scope.nowNs && !this.running) return;
    const { length, dataBytes } = this.queue;
    if (length < MOST_QUEUED_INPUTS && dataBytes < MOST_QUEUED_DATA_BYTES) return;
    throw new UserError(
      `${length} inputs with ${dataBytes} bytes are already queued, and the limits are ` +
        `${MOST_QUEUED_INPUTS} and ${MOST_QUEUED_DATA_BYTES}; let the chip run first`,
    );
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

  private arm(): void {
    const input = this.recorded.at(this.next) ?? this.queue.first;
    if (input) this.alarm.at(input.atNs);
    else this.alarm.cancel();
  }

  private applyNext(): void {
    const isNew = this.next === this.recorded.length;
    const input = isNew ? this.queue.takeFirst() : this.recorded[this.next];
    if (isNew) this.recorded.push(input);
    this.next++;
    if (!this.recording && this.next * 2 > this.recorded.length) this.forgetBefore(this.position);
    this.arm();
    if (isNew) this.applied.emit(input);
    this.handlers.get(input.door)?.(input.payload as never);
  }
}

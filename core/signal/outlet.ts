import type { Scope } from '../state/scope';
import type { Scheduler } from '../time/scheduler';

/** Listeners that are called in the order they came. */
export class Emitter<T> {
  /** Boxed, so that a function that listens twice can be removed once. */
  private listeners: readonly { readonly call: (value: T) => void }[] = [];

  get observed(): boolean {
    return this.listeners.length > 0;
  }

  /** Returns the way to stop. */
  watch(listener: (value: T) => void): () => void {
    const entry = { call: listener };
    this.listeners = [...this.listeners, entry];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== entry);
    };
  }

  emit(value: T): void {
    const { listeners } = this;
    for (let i = 0; i < listeners.length; i++) listeners[i].call(value);
  }
}

/** The way out of the machine for bytes, frames and the like. Silent while history is replayed. */
export class Outlet<T> extends Emitter<T> {
  private readonly scheduler: Scheduler;

  constructor(scope: Scope) {
    super();
    this.scheduler = scope.scheduler;
  }

  override emit(value: T): void {
    if (!this.scheduler.muted) super.emit(value);
  }
}

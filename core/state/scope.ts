import type { Scheduler } from '../time/scheduler';
import { checkKinds, clonePlain, type PlainShape } from './plain';
import type { Stateful, StateStore } from './store';

/** A component's place in the machine: its clock time, and the path its state is saved under. */
export class Scope {
  constructor(
    readonly scheduler: Scheduler,
    protected readonly store: StateStore,
    readonly path: string = '',
  ) {}

  get nowNs(): number {
    return this.scheduler.nowNs;
  }

  pathOf(name: string): string {
    return this.path === '' ? name : `${this.path}/${name}`;
  }

  child(name: string): Scope {
    return new Scope(this.scheduler, this.store, this.pathOf(name));
  }

  /**
   * Makes `initial` part of the machine's state and returns it, to be changed in place. Declare
   * every key from the start, and hold no reference to a nested value: restoring replaces those.
   * A key that can be null starts as null, and any other keeps the kind of value it starts with.
   */
  state<T extends object>(name: string, initial: T & PlainShape<T>): T {
    const defaults = clonePlain(initial);
    const path = this.pathOf(name);
    this.store.add<T>(path, {
      save: () => clonePlain(initial),
      restore: (saved) => {
        const whole = { ...defaults, ...saved };
        checkKinds(path, defaults, whole);
        // A key that only a damaged snapshot had must not outlive it.
        for (const key in initial) if (!(key in whole)) Reflect.deleteProperty(initial, key);
        Object.assign(initial, clonePlain(whole));
      },
    });
    return initial;
  }

  /** For state that has a cheaper or a more stable saved form than its working one. */
  customState<T>(name: string, part: Stateful<T>): void {
    this.store.add(this.pathOf(name), part);
  }

  afterRestore(rebuild: () => void): void {
    this.store.afterRestore(rebuild);
  }
}

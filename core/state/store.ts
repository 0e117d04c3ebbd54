import type { Plain } from './plain';

/** The whole machine at one moment, by component path. Never changed once made. */
export type SavedState = Readonly<Record<string, Plain>>;

export interface Stateful<T> {
  /** The result must not share anything that later changes. */
  save(): T;
  /** Copies from `saved` and has no other effect: no callbacks, no requests, no edges. */
  restore(saved: T): void;
}

interface Part {
  save(): unknown;
  restore(saved: unknown): void;
}

/** Collects the state of every component under a stable path. */
export class StateStore {
  private readonly parts = new Map<string, Part>();
  private readonly rebuilders: (() => void)[] = [];

  add<T>(path: string, part: Stateful<T>): void {
    if (this.parts.has(path)) throw new Error(`Two components keep their state at ${path}`);
    this.parts.set(path, part);
  }

  /** Runs once all parts are restored, in order of registration, to rebuild derived data. */
  afterRestore(rebuild: () => void): void {
    this.rebuilders.push(rebuild);
  }

  save(): SavedState {
    const saved: Record<string, Plain> = {};
    for (const [path, part] of this.parts) saved[path] = part.save() as Plain;
    return saved;
  }

  /** A part that `saved` lacks, because it was added in a later release, stays as it is. */
  restore(saved: SavedState): void {
    for (const [path, part] of this.parts) if (path in saved) part.restore(saved[path]);
    for (const rebuild of this.rebuilders) rebuild();
  }
}

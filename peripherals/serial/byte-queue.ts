import type { Scope } from '../../core/state/scope';

/**
 * Bytes that wait outside the chip, so no reset touches them. A stored byte is never overwritten,
 * which lets a saved state share the storage and cost nothing however long the queue is.
 */
export class ByteQueue {
  private storage: Uint8Array = new Uint8Array(0);
  private head = 0;
  private tail = 0;

  constructor(scope: Scope, name: string) {
    scope.customState<Uint8Array>(name, {
      save: () => this.waiting(),
      restore: (saved) => {
        if (!ArrayBuffer.isView(saved)) throw new Error(`${scope.pathOf(name)} holds no bytes`);
        this.storage = saved;
        this.head = 0;
        this.tail = saved.length;
      },
    });
  }

  get length(): number {
    return this.tail - this.head;
  }

  /** Of a queue that is not empty. */
  get first(): number {
    return this.storage[this.head];
  }

  dropFirst(): void {
    this.head++;
  }

  append(data: Uint8Array): void {
    if (this.tail + data.length > this.storage.length) {
      const waiting = this.waiting();
      this.storage = new Uint8Array(2 * (waiting.length + data.length));
      this.storage.set(waiting);
      this.head = 0;
      this.tail = waiting.length;
    }
    this.storage.set(data, this.tail);
    this.tail += data.length;
  }

  private waiting(): Uint8Array {
    return this.storage.subarray(this.head, this.tail);
  }
}

import type { Door } from '../../core/machine/input-log';
import { Emitter, Outlet } from '../../core/signal/outlet';
import type { Block } from '../block';

/** The standard streams of a simulator program. */
export class SimConsole {
  /** Each byte written to stdout or stderr. */
  readonly output: Outlet<number>;
  /** Input arrived, or ended. */
  readonly inputChanged = new Emitter<void>();
  /** Sends input; `null` ends it. */
  readonly send: Door<Uint8Array | null>;
  private readonly input: { queued: Uint8Array; ended: boolean };

  constructor(block: Block) {
    this.output = new Outlet(block.scope);
    this.input = block.scope.state<typeof this.input>('stdin', {
      queued: new Uint8Array(0),
      ended: false,
    });
    this.send = block.door<Uint8Array | null>('stdin', (data) => this.receive(data));
  }

  get backlog(): number {
    return this.input.queued.length;
  }

  get nextByte(): number | undefined {
    return this.input.queued[0];
  }

  get readWouldBlock(): boolean {
    return this.input.queued.length === 0 && !this.input.ended;
  }

  take(most: number): Uint8Array {
    const { queued } = this.input;
    this.input.queued = queued.subarray(most);
    return queued.subarray(0, most);
  }

  private receive(data: Uint8Array | null): void {
    this.input.ended = data === null;
    if (data) {
      const { queued } = this.input;
      this.input.queued = new Uint8Array(queued.length + data.length);
      this.input.queued.set(queued);
      this.input.queued.set(data, queued.length);
    }
    this.inputChanged.emit();
  }
}

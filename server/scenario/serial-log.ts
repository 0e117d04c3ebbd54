import { Emitter } from '../../core/signal/outlet';
import { SCENARIO_LIMITS } from './limits';

const FIRST_CAPACITY = 4096;

/** What a UART or the console has sent. Positions count bytes from the start of the scenario. */
export class SerialLog {
  readonly grew = new Emitter<void>();
  end = 0;
  lastByteNs = 0;
  private buffer = Buffer.alloc(FIRST_CAPACITY);
  private start = 0;
  private consumed = 0;

  constructor(
    readonly name: string,
    source: Emitter<number>,
    clock: { readonly nowNs: number },
  ) {
    source.watch((word) => {
      if (this.end - this.start === this.buffer.length) this.makeRoom();
      this.buffer[this.end++ - this.start] = word;
      this.lastByteNs = clock.nowNs;
      this.grew.emit();
    });
  }

  /** The first byte that is still there to be matched. */
  get unread(): number {
    return Math.max(this.consumed, this.start);
  }

  /** How many bytes were dropped before any step had consumed them. */
  get lost(): number {
    return this.unread - this.consumed;
  }

  consumeUpTo(position: number): void {
    this.consumed = position;
  }

  byteAt(position: number): number {
    return this.buffer[position - this.start];
  }

  /** Valid until more is sent. */
  slice(from: number, to: number = this.end): Buffer {
    return this.buffer.subarray(Math.max(0, from - this.start), to - this.start);
  }

  private makeRoom(): void {
    const kept = this.slice(this.end - SCENARIO_LIMITS.keptSerialBytes);
    this.buffer = Buffer.concat([kept], 2 * kept.length);
    this.start = this.end - kept.length;
  }
}

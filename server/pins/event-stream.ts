import { UserError } from '../../core/user-error';
import type { Session } from '../session/session';
import { watchTopic } from '../session/topics';
import { LIMITS } from './limits';

/** Keeps frames below the 1 MB that many client libraries accept by default. */
const FRAME_CHARACTERS = 256 * 1024;

export interface Wire {
  send(text: string): void;
  /** Too much has been sent that the client has not taken. */
  readonly congested: boolean;
}

function encode(value: unknown): string {
  if (typeof value === 'number') return String(value);
  return JSON.stringify(
    value instanceof Uint8Array ? Buffer.from(value).toString('base64') : value,
  );
}

/** One client's subscriptions, and the batch of events on its way to it. */
export class EventStream {
  /** While set, events are kept even for a congested client; its own run is held instead. */
  lossless = false;
  private readonly subscriptions = new Map<string, () => void>();
  /** Already JSON: building objects only to serialise them costs several times as much. */
  private batch = '';
  private lost = 0;

  constructor(
    private readonly session: Session,
    private readonly wire: Wire,
  ) {}

  /** Subscribes to all of them or, on a bad one, to none. */
  subscribe(topics: readonly string[]): void {
    const fresh = [...new Set(topics)].filter((topic) => !this.subscriptions.has(topic));
    if (this.subscriptions.size + fresh.length > LIMITS.topics) {
      throw new UserError(`a client may have at most ${LIMITS.topics} topics`);
    }
    try {
      for (const topic of fresh) {
        const middle = `,"topic":${JSON.stringify(topic)},"value":`;
        this.subscriptions.set(
          topic,
          watchTopic(this.session, topic, (value) => this.add(middle, value)),
        );
      }
    } catch (error) {
      this.unsubscribe(fresh);
      throw error;
    }
  }

  unsubscribe(topics: readonly string[] = [...this.subscriptions.keys()]): void {
    for (const topic of topics) {
      this.subscriptions.get(topic)?.();
      this.subscriptions.delete(topic);
    }
  }

  countLost(): void {
    this.lost++;
  }

  flush(): void {
    if (this.batch !== '') {
      const events = this.batch;
      this.batch = '';
      this.wire.send(`{"jsonrpc":"2.0","method":"events","params":{"events":[${events}]}}`);
    }
    if (this.lost > 0 && this.accepting) {
      this.wire.send(`{"jsonrpc":"2.0","method":"lost","params":{"count":${this.lost}}}`);
      this.lost = 0;
    }
  }

  private get accepting(): boolean {
    return this.lossless || !this.wire.congested;
  }

  private add(middle: string, value: unknown): void {
    if (!this.accepting) return this.countLost();
    if (this.lost > 0) this.flush();
    const first = this.batch === '';
    this.batch += `${first ? '' : ','}{"t":${this.session.chip.machine.nowNs}${middle}${encode(value)}}`;
    if (this.batch.length >= FRAME_CHARACTERS) this.flush();
    // An event can also come while nothing runs: from another client, or from the debugger.
    else if (first) queueMicrotask(() => this.flush());
  }
}

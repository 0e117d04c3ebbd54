import { Emitter } from '../../../core/signal/outlet';
import { messageOf } from '../../../core/user-error';
import type { Method, NotificationParams, Params, Result } from '../../pins/protocol';

export type Events = NotificationParams<'events'>['events'];

type Answer = { id: number; result?: unknown; error?: { message: string } };
type Notification =
  | { method: 'events'; params: NotificationParams<'events'> }
  | { method: 'lost'; params: NotificationParams<'lost'> };

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 2000;

class Disconnected extends Error {
  constructor() {
    super('Not connected');
  }
}

/** The page's WebSocket. It reconnects by itself; subscriptions do not outlive a connection. */
export class Link {
  readonly opened = new Emitter<void>();
  readonly closed = new Emitter<void>();
  readonly events = new Emitter<Events>();
  readonly lost = new Emitter<number>();
  /** Why something that was attempted did not happen. */
  readonly failed = new Emitter<string>();

  private socket: WebSocket | undefined = undefined;
  private readonly waiting = new Map<number, (answer: Answer | undefined) => void>();
  private batch: object[] | undefined = undefined;
  private lastId = 0;
  private retryMs = FIRST_RETRY_MS;

  constructor(private readonly url: string) {}

  get open(): boolean {
    return this.socket?.readyState === WebSocket.OPEN;
  }

  connect(): void {
    const socket = (this.socket = new WebSocket(this.url));
    socket.addEventListener('open', () => {
      this.retryMs = FIRST_RETRY_MS;
      this.opened.emit();
    });
    socket.addEventListener('message', ({ data }) => this.receive(JSON.parse(data)));
    socket.addEventListener('close', () => {
      for (const settle of this.waiting.values()) settle(undefined);
      this.waiting.clear();
      this.closed.emit();
      setTimeout(() => this.connect(), this.retryMs);
      this.retryMs = Math.min(2 * this.retryMs, LONGEST_RETRY_MS);
    });
  }

  call<M extends Method>(method: M, params?: Params<M>): Promise<Result<M>> {
    if (!this.open) return Promise.reject(new Disconnected());
    const request = { jsonrpc: '2.0', id: ++this.lastId, method, params };
    if (this.batch) this.batch.push(request);
    else this.socket?.send(JSON.stringify(request));
    return new Promise((resolve, reject) =>
      this.waiting.set(request.id, (answer) => {
        if (!answer) reject(new Disconnected());
        else if (answer.error) reject(new Error(answer.error.message));
        else resolve(answer.result as Result<M>);
      }),
    );
  }

  /** Sends the calls that `ask` makes as one batch, so they are all answered at one emulated time. */
  together<T extends readonly unknown[] | []>(
    ask: () => T,
  ): Promise<{ -readonly [K in keyof T]: Awaited<T[K]> }> {
    const batch: object[] = (this.batch = []);
    const answers = ask();
    this.batch = undefined;
    if (batch.length > 0) this.socket?.send(JSON.stringify(batch));
    return Promise.all(answers);
  }

  /** A call whose result does not matter. */
  send<M extends Method>(method: M, params?: Params<M>): void {
    void this.attempt(() => this.call(method, params));
  }

  /** Reports a failure of `task` to the user, who can already see if the connection is down. */
  async attempt(task: () => Promise<unknown>): Promise<void> {
    try {
      await task();
    } catch (error) {
      if (!(error instanceof Disconnected)) this.failed.emit(messageOf(error));
    }
  }

  /** Repeats `task` while connected. The pause begins when it is over, so requests never pile up. */
  poll(pauseMs: number, task: () => Promise<unknown>): void {
    const turn = async (): Promise<void> => {
      if (this.open) await this.attempt(task);
      setTimeout(turn, pauseMs);
    };
    void turn();
  }

  private receive(message: Answer | Answer[] | Notification): void {
    if (!('method' in message)) {
      for (const answer of [message].flat()) {
        this.waiting.get(answer.id)?.(answer);
        this.waiting.delete(answer.id);
      }
    } else if (message.method === 'events') this.events.emit(message.params.events);
    else if (message.method === 'lost') this.lost.emit(message.params.count);
  }
}

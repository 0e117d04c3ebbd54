import type { RawData, WebSocket } from 'ws';
import { Emitter } from '../../core/signal/outlet';
import type { Session } from '../session/session';
import { EventStream, type Wire } from './event-stream';
import { RpcDispatcher, type RpcMethod } from './json-rpc';
import { LIMITS } from './limits';
import type { RunOwner } from './runs';

/** One WebSocket connection: its requests, its events, and the back-pressure on both. */
export class Client implements Wire, RunOwner {
  readonly events: EventStream;
  readonly left = new Emitter<void>();
  private readonly dispatcher: RpcDispatcher;
  /** Messages that arrived after reading was paused. */
  private readonly unhandled: string[] = [];
  private window = { startMs: 0, messages: 0 };
  private throttle: NodeJS.Timeout | undefined = undefined;
  private releaseTime: (() => void) | undefined = undefined;

  constructor(
    private readonly socket: WebSocket,
    private readonly session: Session,
    methodsFor: (client: Client) => ReadonlyMap<string, RpcMethod>,
  ) {
    this.events = new EventStream(session, this);
    this.dispatcher = new RpcDispatcher(methodsFor(this), (err) =>
      session.log.error({ err }, 'A WebSocket request failed'),
    );
    socket.on('message', (data) => this.receive(data));
    socket.on('error', (error) => session.log.warn(`Dropped a WebSocket client: ${error.message}`));
    socket.on('close', () => this.leave());
  }

  get congested(): boolean {
    return this.socket.bufferedAmount > LIMITS.unreadBytes;
  }

  send(text: string): void {
    if (!this.open) return;
    this.socket.send(text, () => this.carryOn());
    if (this.events.lossless && this.congested) this.releaseTime ??= this.session.runner.hold();
  }

  notify(method: string, params: object): void {
    if (!this.congested || this.events.lossless)
      this.sendInOrder({ jsonrpc: '2.0', method, params });
    else this.events.countLost();
  }

  setLockStep(lockStep: boolean): void {
    this.events.lossless = lockStep;
    if (!lockStep) this.letTimeGo();
  }

  private get open(): boolean {
    return this.socket.readyState === this.socket.OPEN;
  }

  private sendInOrder(message: object | undefined): void {
    this.events.flush();
    if (message) this.send(JSON.stringify(message));
  }

  private receive(data: RawData): void {
    this.unhandled.push(data.toString());
    this.handleMessages();
  }

  /** A client that sends faster than it reads, or than the limit, is left unread for a while. */
  private handleMessages(): void {
    while (this.unhandled.length > 0) {
      if (this.congested || this.overRate()) return this.socket.pause();
      const response = this.dispatcher.dispatch(this.unhandled.shift() as string);
      if (response instanceof Promise) void response.then((ready) => this.sendInOrder(ready));
      else this.sendInOrder(response);
    }
    if (this.socket.isPaused) this.socket.resume();
  }

  private overRate(): boolean {
    const nowMs = performance.now();
    if (nowMs - this.window.startMs >= 1000) this.window = { startMs: nowMs, messages: 0 };
    if (++this.window.messages <= LIMITS.messagesPerSecond) return false;
    this.throttle ??= setTimeout(
      () => {
        this.throttle = undefined;
        this.handleMessages();
      },
      this.window.startMs + 1000 - nowMs,
    );
    return true;
  }

  /** Something that was sent has gone out. */
  private carryOn(): void {
    if (!this.open || this.congested) return;
    this.letTimeGo();
    this.events.flush();
    this.handleMessages();
  }

  private letTimeGo(): void {
    this.releaseTime?.();
    this.releaseTime = undefined;
  }

  private leave(): void {
    clearTimeout(this.throttle);
    this.unhandled.length = 0;
    this.dispatcher.close();
    this.events.unsubscribe();
    this.setLockStep(false);
    this.left.emit();
  }
}

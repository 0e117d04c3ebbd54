import type { Door } from '../../core/machine/input-log';
import { Outlet } from '../../core/signal/outlet';
import type { Scope } from '../../core/state/scope';
import { MOST_TRANSACTION_BYTES } from './bus-master';
import { checkRange, type DeviceHost } from './device';

export interface SlaveWrite {
  /** On I2C, the address that the master called. */
  readonly address?: number;
  /** What the master has sent in this transaction. */
  readonly data: Uint8Array;
}

export interface SlaveRequest extends SlaveWrite {
  /** For `answer`. */
  readonly id: number;
  /** How many bytes the master has read in this transaction. */
  readonly offset: number;
}

/** A longer write is reported in pieces. */
const MOST_KEPT_BYTES = 4096;
const NO_ANSWER = 0xff;

/**
 * A slave whose answers come from outside the machine. It asks a little before it needs a byte, so
 * a host that holds time at the request can get the answer in. A replay then needs nobody to ask.
 */
export abstract class RemoteSlave {
  /** It has run out of bytes for the master to read. */
  readonly requested: Outlet<SlaveRequest>;
  /** The master has finished sending. */
  readonly written: Outlet<SlaveWrite>;
  protected readonly scope: Scope;
  private readonly exchange: {
    requestId: number;
    /** The latest request may still be answered. */
    open: boolean;
    /** Last first. */
    answer: number[];
    offset: number;
    incoming: number[];
    reported: boolean;
  };
  private readonly answerDoor: Door<{ id: number; data: Uint8Array }>;

  constructor(host: DeviceHost, name: string) {
    const scope = (this.scope = host.scope.child(name));
    this.requested = new Outlet(scope);
    this.written = new Outlet(scope);
    const exchange = (this.exchange = scope.state<typeof this.exchange>('exchange', {
      requestId: 0,
      open: false,
      answer: [],
      offset: 0,
      incoming: [],
      reported: true,
    }));
    this.answerDoor = host.inputs.door<{ id: number; data: Uint8Array }>(
      scope,
      'answer',
      ({ id, data }) => {
        if (exchange.open && id === exchange.requestId) exchange.answer = [...data].reverse();
      },
    );
  }

  /** Any number of bytes; those that the master does not read are dropped. Too late, it is ignored. */
  answer(id: number, data: Uint8Array): void {
    checkRange('The length of an answer', data.length, 0, MOST_TRANSACTION_BYTES);
    this.answerDoor({ id, data: new Uint8Array(data) });
  }

  /** What `requested` and `written` say besides the data. */
  protected abstract get context(): Pick<SlaveWrite, 'address'>;

  protected get hasAnswer(): boolean {
    return this.exchange.answer.length > 0;
  }

  protected requestIfEmpty(): void {
    const { exchange } = this;
    if (this.hasAnswer) return;
    exchange.open = true;
    const id = ++exchange.requestId;
    if (!this.requested.observed) return;
    const data = Uint8Array.from(exchange.incoming);
    this.requested.emit({ ...this.context, id, offset: exchange.offset, data });
  }

  protected takeByte(): number {
    this.exchange.open = false;
    this.exchange.offset++;
    return this.exchange.answer.pop() ?? NO_ANSWER;
  }

  protected keepByte(byte: number): void {
    const { exchange } = this;
    if (exchange.incoming.length === MOST_KEPT_BYTES) this.flushWrite();
    exchange.incoming.push(byte);
    exchange.reported = false;
  }

  protected reportWrite(): void {
    const { exchange } = this;
    if (!exchange.reported)
      this.written.emit({ ...this.context, data: Uint8Array.from(exchange.incoming) });
    exchange.reported = true;
  }

  protected flushWrite(): void {
    this.reportWrite();
    this.exchange.incoming = [];
  }

  /** Drops the rest of the answer. */
  protected endRead(): void {
    Object.assign(this.exchange, { open: false, answer: [], offset: 0 });
  }

  protected endTransaction(): void {
    this.flushWrite();
    this.endRead();
  }
}

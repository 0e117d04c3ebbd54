import type { Door } from '../../core/machine/input-log';
import { Outlet } from '../../core/signal/outlet';
import type { PlainShape } from '../../core/state/plain';
import type { Scope } from '../../core/state/scope';
import { Alarm } from '../../core/time/alarm';
import { NS_PER_SECOND } from '../../core/time/units';
import { UserError } from '../../core/user-error';
import { checkRange, type DeviceHost } from './device';

export interface Transaction {
  /** The caller's own, which comes back with the result. */
  readonly id: number;
  readonly hz: number;
}

export interface TransactionResult<Status> {
  readonly id: number;
  /** `dropped`: it was scheduled ahead, and too many others were waiting when its time came. */
  readonly status: Status | 'dropped';
  /** What was read. */
  readonly data: Uint8Array;
}

export const MOST_TRANSACTION_BYTES = 0x1_0000;
const MOST_WAITING = 256;
const FASTEST_HZ = 25_000_000;

/** A master outside the chip. It performs whole transactions, one after another. */
export abstract class BusMaster<T extends Transaction, Status> {
  readonly finished: Outlet<TransactionResult<Status>>;
  protected readonly scope: Scope;
  /** The first is under way. The list is replaced, never changed, so saved states share it. */
  private waiting: readonly T[] = [];
  private readonly incoming: { bytes: number[] };
  private readonly alarm: Alarm;
  private readonly door: Door<T>;

  constructor(host: DeviceHost, name: string) {
    const scope = (this.scope = host.scope.child(name));
    scope.customState<readonly T[]>('waiting', {
      save: () => this.waiting,
      restore: (saved) => (this.waiting = saved),
    });
    this.incoming = scope.state<typeof this.incoming>('incoming', { bytes: [] });
    this.finished = new Outlet(scope);
    this.alarm = new Alarm(scope, 'step', () => this.step(this.waiting[0]));
    this.door = host.inputs.door<T>(scope, 'transaction', (transaction: T & PlainShape<T>) =>
      this.enqueue(transaction),
    );
  }

  /** Takes the next step of a transaction, and ends by calling `wait` or `finish`. */
  protected abstract step(transaction: T): void;

  protected submit(transaction: T, atNs: number | undefined): void {
    checkRange('hz', transaction.hz, 1, FASTEST_HZ, 'number');
    if (atNs === undefined && this.waiting.length >= MOST_WAITING) {
      throw new UserError(
        `${MOST_WAITING} transactions are already waiting; let the chip run first`,
      );
    }
    this.door(transaction, atNs);
  }

  protected wait(cycles: number, extraNs: number = 0): void {
    this.alarm.after(Math.round((cycles * NS_PER_SECOND) / this.waiting[0].hz) + extraNs);
  }

  protected collect(byte: number): void {
    this.incoming.bytes.push(byte);
  }

  protected finish(status: Status): void {
    const [{ id }, ...rest] = this.waiting;
    const data = Uint8Array.from(this.incoming.bytes);
    this.waiting = rest;
    this.incoming.bytes = [];
    if (rest.length > 0) this.alarm.after(0);
    this.finished.emit({ id, status, data });
  }

  private enqueue(transaction: T): void {
    if (this.waiting.length >= MOST_WAITING) {
      return this.finished.emit({ id: transaction.id, status: 'dropped', data: new Uint8Array(0) });
    }
    this.waiting = [...this.waiting, transaction];
    if (this.waiting.length === 1) this.step(transaction);
  }
}

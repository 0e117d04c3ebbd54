import { type Bit, bitOf } from '../../core/signal/level';
import { BusMaster, MOST_TRANSACTION_BYTES, type Transaction } from './bus-master';
import { checkRange, type DeviceHost, LONGEST_DELAY_NS } from './device';
import type { Terminals } from './terminals';

/** A write, a read, or a write and then a read after a repeated start. With neither, a probe. */
export interface I2cTransaction extends Transaction {
  readonly scl: string;
  readonly sda: string;
  /** Of 7 bits. */
  readonly address: number;
  readonly write?: Uint8Array;
  /** How many bytes. */
  readonly read?: number;
  /** How long a slave may stretch one clock; 100 ms by default. */
  readonly timeoutNs?: number;
}

type I2cStatus = 'ok' | 'address-nack' | 'data-nack' | 'arbitration-lost' | 'timeout';

interface Progress {
  symbol: 'start' | 'address' | 'write' | 'read' | 'stop';
  /** Each bit and each condition takes four steps. */
  quarter: number;
  bit: number;
  /** Of the byte, among those written or among those read. */
  index: number;
  reading: boolean;
  incoming: number;
  stretchedSinceNs: number | null;
  status: I2cStatus;
}

const AT_REST: Progress = {
  symbol: 'start',
  quarter: 0,
  bit: 0,
  index: 0,
  reading: false,
  incoming: 0,
  stretchedSinceNs: null,
  status: 'ok',
};
const ACK_BIT = 8;

/** An I2C master outside the chip. It leaves pull-ups on the two pins that it uses. */
export class I2cMaster extends BusMaster<Required<I2cTransaction>, I2cStatus> {
  private readonly progress: Progress;

  constructor(
    host: DeviceHost,
    name: string,
    private readonly terminals: Terminals,
  ) {
    super(host, name);
    this.progress = this.scope.state('progress', { ...AT_REST });
  }

  /** The result comes through `finished`, once the machine has run that far. */
  perform(transaction: I2cTransaction, atNs?: number): void {
    const { id, hz, scl, sda, address, read = 0, timeoutNs = 100_000_000 } = transaction;
    const write = new Uint8Array(transaction.write ?? []);
    this.terminals.check({ scl, sda });
    checkRange('address', address, 0, 0x7f);
    checkRange('The length of write', write.length, 0, MOST_TRANSACTION_BYTES);
    checkRange('read', read, 0, MOST_TRANSACTION_BYTES);
    checkRange('timeoutNs', timeoutNs, 0, LONGEST_DELAY_NS);
    this.submit({ id, hz, scl, sda, address, write, read, timeoutNs }, atNs);
  }

  protected step(transaction: Required<I2cTransaction>): void {
    const { progress, terminals } = this;
    const { scl, sda } = transaction;
    const quarter = progress.quarter;
    progress.quarter = (quarter + 1) % 4;
    if (quarter === 0) terminals.pull(sda, this.outgoingBit(transaction));
    else if (quarter === 1) {
      terminals.pull(scl, 1);
      if (terminals.read(scl) === 1) progress.stretchedSinceNs = null;
      else {
        progress.quarter = quarter;
        progress.stretchedSinceNs ??= this.scope.nowNs;
        const stretchedNs = this.scope.nowNs - progress.stretchedSinceNs;
        if (stretchedNs >= transaction.timeoutNs) return this.end(transaction, 'timeout');
      }
    } else if (quarter === 2) {
      if (!this.clockHigh(transaction)) return this.end(transaction, 'arbitration-lost');
    } else {
      if (progress.symbol === 'stop') return this.end(transaction, progress.status);
      terminals.pull(scl, 0);
      this.moveOn(transaction);
    }
    this.wait(1 / 4);
  }

  private outgoingBit({ address, write, read }: Required<I2cTransaction>): Bit {
    const { symbol, bit, index, reading } = this.progress;
    if (symbol === 'start' || symbol === 'stop') return bitOf(symbol === 'start');
    if (symbol === 'read') return bitOf(bit < ACK_BIT || index === read - 1);
    const byte = symbol === 'write' ? write[index] : (address << 1) | Number(reading);
    return bitOf(bit === ACK_BIT || (byte << bit) & 0x80);
  }

  /** Samples a bit or makes a condition. False if something else holds SDA low against it. */
  private clockHigh(transaction: Required<I2cTransaction>): boolean {
    const { progress, terminals } = this;
    const { symbol, bit } = progress;
    const level = terminals.read(transaction.sda);
    if (symbol === 'start' || symbol === 'stop') {
      if (symbol === 'start' && level === 0) return false;
      terminals.pull(transaction.sda, bitOf(symbol === 'stop'));
      return true;
    }
    progress.incoming = (progress.incoming << 1) | level;
    return symbol === 'read' || bit === ACK_BIT || level === this.outgoingBit(transaction);
  }

  private moveOn({ write, read }: Required<I2cTransaction>): void {
    const { progress } = this;
    const { symbol, incoming } = progress;
    if (symbol === 'start') {
      progress.reading ||= write.length === 0 && read > 0;
      progress.symbol = 'address';
      return;
    }
    if (progress.bit++ < ACK_BIT) return;
    progress.bit = progress.incoming = 0;
    progress.index = symbol === 'address' ? 0 : progress.index + 1;
    if (symbol === 'read') this.collect(incoming >> 1);
    else if (incoming & 1) progress.status = symbol === 'address' ? 'address-nack' : 'data-nack';
    if (progress.status !== 'ok') progress.symbol = 'stop';
    else if (progress.reading) progress.symbol = progress.index < read ? 'read' : 'stop';
    else if (progress.index < write.length) progress.symbol = 'write';
    else {
      progress.reading = read > 0;
      progress.symbol = read > 0 ? 'start' : 'stop';
    }
  }

  private end({ scl, sda }: I2cTransaction, status: I2cStatus): void {
    this.terminals.pull(sda, 1);
    this.terminals.pull(scl, 1);
    Object.assign(this.progress, AT_REST);
    this.finish(status);
  }
}

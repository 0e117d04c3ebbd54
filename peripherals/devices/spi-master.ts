import { bitOf } from '../../core/signal/level';
import { BusMaster, MOST_TRANSACTION_BYTES, type Transaction } from './bus-master';
import { checkRange, type DeviceHost, LONGEST_DELAY_NS } from './device';
import { bitPosition, type SpiMode } from './spi-slave';
import type { Terminals } from './terminals';

/** The pins and format of an SPI bus. Any pin but the clock may be left out. */
export interface SpiWiring {
  readonly sck: string;
  readonly mosi?: string;
  readonly miso?: string;
  /** Active low. */
  readonly cs?: string;
  /** 0 by default. */
  readonly mode?: SpiMode;
  readonly lsbFirst?: boolean;
}

/** Sends `data` with chip select low, and reads as many bytes. */
export interface SpiTransaction extends Transaction, SpiWiring {
  readonly data: Uint8Array;
  /** A pause after chip select falls and after each byte, for a slave that needs time. */
  readonly gapNs?: number;
}

/** A checked copy with no keys but those of the wiring, and none that is undefined. */
export function checkSpiWiring(terminals: Terminals, wiring: SpiWiring): SpiWiring {
  const { sck, mosi, miso, cs, mode = 0, lsbFirst = false } = wiring;
  terminals.check({ sck, mosi, miso, cs });
  checkRange('mode', mode, 0, 3);
  return { sck, ...(mosi && { mosi }), ...(miso && { miso }), ...(cs && { cs }), mode, lsbFirst };
}

interface Progress {
  stage: 'idle' | 'select' | 'shift' | 'deselect';
  index: number;
  halfCycle: number;
  incoming: number;
}

const AT_REST: Progress = { stage: 'idle', index: 0, halfCycle: 0, incoming: 0 };
const HALF_CYCLES = 16;

/** An SPI master outside the chip. Its outputs stay at their idle levels between transactions. */
export class SpiMaster extends BusMaster<SpiTransaction, 'ok'> {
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
  perform(transaction: SpiTransaction, atNs?: number): void {
    const { id, hz, data, gapNs = 0 } = transaction;
    const wiring = checkSpiWiring(this.terminals, transaction);
    checkRange('The length of data', data.length, 0, MOST_TRANSACTION_BYTES);
    checkRange('gapNs', gapNs, 0, LONGEST_DELAY_NS);
    this.submit({ ...wiring, id, hz, data: new Uint8Array(data), gapNs }, atNs);
  }

  protected step(transaction: SpiTransaction): void {
    const { progress } = this;
    const chipSelect = this.terminals.driver(transaction.cs);
    switch (progress.stage) {
      case 'idle':
        chipSelect?.set(1);
        this.setClock(transaction, false);
        progress.stage = 'select';
        return this.wait(1 / 2);
      case 'select':
        chipSelect?.set(0);
        progress.stage = transaction.data.length > 0 ? 'shift' : 'deselect';
        return this.wait(1 / 2, transaction.gapNs);
      case 'shift':
        return this.shift(transaction);
      case 'deselect':
        chipSelect?.set(1);
        Object.assign(progress, AT_REST);
        return this.finish('ok');
    }
  }

  private shift(transaction: SpiTransaction): void {
    const { progress, terminals } = this;
    const { data, mosi, miso, mode = 0, lsbFirst = false, gapNs } = transaction;
    const halfCycle = progress.halfCycle++;
    if (halfCycle === HALF_CYCLES) {
      this.setClock(transaction, false);
      this.collect(progress.incoming);
      progress.halfCycle = progress.incoming = 0;
      if (++progress.index === data.length) progress.stage = 'deselect';
      return this.wait(progress.stage === 'deselect' ? 1 / 2 : 0, gapNs);
    }
    const position = bitPosition(halfCycle >> 1, lsbFirst);
    const sampling = halfCycle % 2 === 1;
    if (sampling) progress.incoming |= terminals.read(miso) << position;
    this.setClock(transaction, sampling === (mode % 2 === 0));
    if (!sampling) terminals.driver(mosi)?.set(bitOf((data[progress.index] >> position) & 1));
    this.wait(1 / 2);
  }

  private setClock({ sck, mode = 0 }: SpiTransaction, active: boolean): void {
    const idlesHigh = mode >= 2;
    this.terminals.driver(sck)?.set(bitOf(active !== idlesHigh));
  }
}

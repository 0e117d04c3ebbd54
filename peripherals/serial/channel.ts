import type { Door } from '../../core/machine/input-log';
import type { Emitter, Outlet } from '../../core/signal/outlet';
import { UserError } from '../../core/user-error';
import type { Timers } from '../timers';
import { type ChannelIndex, Circuit, type Engine, type SerialNeeds } from './circuit';
import { I2c } from './i2c';
import { describeSettings, type Mode } from './settings';
import { Synchronous } from './synchronous';
import { UartReceiver } from './uart-receiver';
import { UartTransmitter } from './uart-transmitter';

const MOST_QUEUED_BYTES = 1 << 20;
/** By channel, the timer A that ABSCS selects (17.6). */
const CONFLICT_TIMERS = [3, 4, 0, 3, 4];

/** A serial channel as the outside sees it, a byte at a time. */
export interface Uart {
  /** Each data word as its frame ends, in any mode, whether or not TxD is routed to its pin. */
  readonly transmitted: Outlet<number>;
  /** For the boot ROM: the channel has set TI, RI or TXEPT. */
  readonly flagSet: Emitter<void>;
  /** How many written bytes have not arrived yet. */
  readonly backlog: number;
  /** Whether the channel is in UART mode now. */
  readonly asynchronous: boolean;
  /**
   * Sends bytes to the channel in its own rate and format. They wait while its receiver is off or
   * its RTS is high. A master's next transfers shift them in, and a slave is clocked at 100 kHz.
   */
  write(data: Uint8Array, atNs?: number): void;
}

/** One of UART0 to UART4: hands each register access to the engines of the present mode. */
export class Channel implements Uart {
  private readonly circuit: Circuit;
  private readonly transmitter: UartTransmitter;
  private readonly engines: Readonly<Record<Mode, readonly Engine[]>>;
  private readonly door: Door<Uint8Array>;

  constructor(needs: SerialNeeds, index: ChannelIndex, timers: Timers) {
    const circuit = (this.circuit = new Circuit(needs, index, {
      configured: () => this.configure(),
      bufferWritten: () => this.bufferWritten(),
      bufferRead: () => this.bufferRead(),
      explain: () => describeSettings(this.circuit.settings, this.circuit.brg.hz),
    }));
    const transmitter = (this.transmitter = new UartTransmitter(circuit));
    const receiver = new UartReceiver(circuit, (active) => transmitter.signalError(active));
    this.engines = {
      off: [],
      uart: [transmitter, receiver],
      synchronous: [new Synchronous(circuit)],
      i2c: [new I2c(circuit)],
    };
    timers.onUnderflow(CONFLICT_TIMERS[index], () => {
      if (this.asynchronous) transmitter.timerUnderflowed();
    });
    this.door = circuit.block.door<Uint8Array>('write', (data) => this.enqueue(data));
    circuit.block.onReset(() => {
      this.configure();
      circuit.restOutputs();
    });
  }

  get transmitted(): Outlet<number> {
    return this.circuit.transmitted;
  }

  get flagSet(): Emitter<void> {
    return this.circuit.flagSet;
  }

  get backlog(): number {
    return this.circuit.queue.length;
  }

  get asynchronous(): boolean {
    return this.circuit.settings.mode === 'uart';
  }

  write(data: Uint8Array, atNs?: number): void {
    const ahead = atNs === undefined ? this.backlog : 0;
    if (ahead + data.length > MOST_QUEUED_BYTES) {
      throw new UserError(
        `UART${this.circuit.index} queues at most ${MOST_QUEUED_BYTES} bytes, and ${data.length} ` +
          `more do not fit behind ${ahead}; let the firmware receive some first`,
      );
    }
    this.door(new Uint8Array(data), atNs);
  }

  private enqueue(data: Uint8Array): void {
    const { queue, block, index } = this.circuit;
    const room = MOST_QUEUED_BYTES - queue.length;
    if (data.length > room) block.warn(`The input queue of UART${index} is full; bytes were lost`);
    queue.append(data.subarray(0, room));
    this.advance();
  }

  private configure(): void {
    const { circuit } = this;
    const { c0, c1 } = circuit.registers;
    const before = circuit.settings;
    circuit.configure();
    const { mode, externalClock } = circuit.settings;
    if (mode !== before.mode || externalClock !== before.externalClock) {
      for (const engine of this.engines[before.mode]) engine.stop();
      c0.set('TXEPT', 1);
    }
    if (mode !== before.mode || mode === 'off') circuit.restOutputs();
    if (mode === 'off' && before.mode !== 'off') {
      c1.set('TI', 1);
      c1.set('RI', 0);
    }
    if (mode === 'off' || !c1.is('RE')) {
      for (const flag of ['OER', 'FER', 'PER'] as const) circuit.setError(flag, false);
    }
    for (const engine of this.engines[mode]) engine.configure();
  }

  private bufferWritten(): void {
    const { registers, settings, flags } = this.circuit;
    if (settings.continuousReceive) {
      registers.tb.warn(`No dummy data may be written while ${registers.unit}RRM is 1`, '17.1.3');
    }
    flags.TI.clear();
    if (this.asynchronous) this.transmitter.advance();
    else this.advance();
  }

  private bufferRead(): void {
    const { circuit } = this;
    const { c1 } = circuit.registers;
    c1.set('RI', 0);
    circuit.setError('FER', false);
    circuit.setError('PER', false);
    if (circuit.settings.continuousReceive) c1.set('TI', 0);
    this.advance();
  }

  private advance(): void {
    for (const engine of this.engines[this.circuit.settings.mode]) engine.advance();
  }
}

import type { Sensor } from '../../core/signal/sensor';
import type { Alarm } from '../../core/time/alarm';
import type { Circuit, Engine } from './circuit';
import { bitAt, bitSequence, dataOf, encodeFrame, frameLength, TICKS_PER_BIT } from './frame';

const HALF_BIT_TICKS = TICKS_PER_BIT / 2;

/** The sending half of UART mode (17.2), with the bus conflict detector of IE mode (17.6). */
export class UartTransmitter implements Engine {
  private readonly state: {
    /** Of the frame being sent, in bits; 0 while there is none. */
    length: number;
    bits: number;
    data: number;
    startTick: number;
    signallingError: boolean;
  };
  /** The start of a frame, or its end. */
  private readonly boundary: Alarm;
  private readonly comparison: Alarm;
  private readonly cts: Sensor;
  private readonly rxd: Sensor;

  constructor(private readonly circuit: Circuit) {
    const { block } = circuit;
    this.state = block.state<typeof this.state>(
      { length: 0, bits: 0, data: 0, startTick: 0, signallingError: false },
      'transmitter',
    );
    this.boundary = block.alarm('transmitter/boundary', () => this.reachBoundary());
    this.comparison = block.alarm('transmitter/comparison', () => {
      this.compareWithBus();
      this.scheduleComparison();
    });
    // CTS is in use after reset, so an open pin must not hold up firmware that ignores it.
    this.cts = circuit.input('transmitter', 'CTS', 0, () => this.advance());
    this.rxd = circuit.input('transmitter', 'RxD', 1, (level) => {
      if (circuit.dataBit(level) === 0 && this.mayStart) this.start();
    });
    circuit.conflictLine.onWanted(() => this.scheduleComparison());
  }

  configure(): void {
    this.driveOutput();
    this.scheduleComparison();
    this.advance();
  }

  advance(): void {
    const { circuit } = this;
    const waiting = this.state.length === 0 && circuit.hasWordToSend;
    const onEdge = waiting && circuit.flags.SSS.isSet;
    this.cts.setEnabled(waiting && circuit.settings.handshake === 'cts');
    this.rxd.setEnabled(onEdge);
    // A frame starts at the next overflow of UiBRG (Figure 17.29, note 1).
    if (waiting && !onEdge && !this.boundary.armed && this.mayStart) {
      this.boundary.afterTicks(circuit.brg, 1);
    }
  }

  stop(): void {
    this.state.length = 0;
    this.state.signallingError = false;
    this.boundary.cancel();
    this.comparison.cancel();
    this.cts.setEnabled(false);
    this.rxd.setEnabled(false);
  }

  /** SIM mode: holds TxD low for a parity error (17.7.1.1). */
  signalError(active: boolean): void {
    this.state.signallingError = active;
    this.driveOutput();
  }

  /** The channel's timer A underflowed, which is when ABSCS = 1 compares TxD with RxD. */
  timerUnderflowed(): void {
    if (this.circuit.registers.smr.is('ABSCS')) this.compareWithBus();
  }

  private get mayStart(): boolean {
    return this.circuit.maySend(this.cts);
  }

  private reachBoundary(): void {
    const { circuit, state } = this;
    if (state.length > 0) {
      state.length = 0;
      circuit.finishWord(state.data);
    }
    if (this.mayStart && !circuit.flags.SSS.isSet) this.start();
    else this.advance();
  }

  private start(): void {
    const { circuit, state } = this;
    const { format } = circuit.settings;
    state.data = dataOf(circuit.takeWord(), format);
    state.bits = encodeFrame(state.data, format);
    state.length = frameLength(format);
    state.startTick = circuit.brg.ticks;
    this.boundary.atTick(circuit.brg, state.startTick + state.length * TICKS_PER_BIT);
    this.advance();
    this.driveOutput();
    this.scheduleComparison();
  }

  private driveOutput(): void {
    const { txd, brg, settings } = this.circuit;
    const { length, bits, startTick, signallingError } = this.state;
    if (signallingError) txd.set(settings.drives[0]);
    else if (length === 0) txd.set(settings.drives[1]);
    else txd.play(brg, bitSequence(startTick, TICKS_PER_BIT, bits, length, settings.drives));
  }

  /** In the middle of each bit, where the transfer clock rises, if a conflict would be noticed. */
  private scheduleComparison(): void {
    const { brg, conflictLine, registers, flags } = this.circuit;
    const { length, startTick } = this.state;
    const matters = length > 0 && (conflictLine.wanted || flags.ACSE.isSet);
    if (!matters || registers.smr.is('ABSCS')) return this.comparison.cancel();
    const next = Math.floor((brg.ticks - startTick + HALF_BIT_TICKS) / TICKS_PER_BIT);
    if (next < length)
      this.comparison.atTick(brg, startTick + next * TICKS_PER_BIT + HALF_BIT_TICKS);
  }

  private compareWithBus(): void {
    const { circuit } = this;
    const { length, bits, startTick } = this.state;
    const index = Math.floor((circuit.brg.ticks - startTick) / TICKS_PER_BIT);
    const sent = length > 0 && index < length ? bitAt(bits, index) : 1;
    if (sent === circuit.dataBit(this.rxd.level)) return;
    circuit.conflictLine.request();
    if (circuit.flags.ACSE.isSet) circuit.flags.TE.clear();
  }
}

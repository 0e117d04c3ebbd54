import type { Sensor } from '../../core/signal/sensor';
import type { Alarm } from '../../core/time/alarm';
import type { Circuit, Engine } from './circuit';
import { bitSequence, decodeFrame, encodeFrame, frameLength, TICKS_PER_BIT } from './frame';

/**
 * The receiving half of UART mode (17.2), and the far end that sends it the queued bytes. A frame
 * from the pin is sampled in the middle of each bit. One from the queue is known beforehand, so
 * only the samples that firmware can notice are events.
 */
export class UartReceiver implements Engine {
  private readonly state: {
    source: 'none' | 'pin' | 'queue';
    bits: number;
    /** The bit that is sampled next. The start bit is 0. */
    index: number;
    startTick: number;
  };
  private readonly sample: Alarm;
  /** When the far end may begin its next frame. */
  private readonly lineFree: Alarm;
  private readonly errorSignalEnd: Alarm;
  private readonly rxd: Sensor;

  constructor(
    private readonly circuit: Circuit,
    private readonly signalError: (active: boolean) => void,
  ) {
    const { block } = circuit;
    this.state = block.state<typeof this.state>(
      { source: 'none', bits: 0, index: 0, startTick: 0 },
      'receiver',
    );
    this.sample = block.alarm('receiver/sample', () => this.takeSample());
    this.lineFree = block.alarm('receiver/line-free', () => this.sendQueued());
    this.errorSignalEnd = block.alarm('receiver/error-signal', () => {
      signalError(false);
      this.advance();
    });
    this.rxd = circuit.input('receiver', 'RxD', 1, (level) => {
      if (circuit.dataBit(level) === 0) this.begin('pin', 0, 0);
    });
  }

  configure(): void {
    const { registers, farRxd, settings } = this.circuit;
    if (!registers.c1.is('RE')) this.abandonFrame();
    if (this.state.source !== 'queue' && farRxd.drive !== 'z') farRxd.set(settings.farEndDrives[1]);
    this.advance();
  }

  advance(): void {
    const { registers, settings, rts, farRxd, brg } = this.circuit;
    if (this.errorSignalEnd.armed && !registers.rb.is('PER')) {
      this.errorSignalEnd.cancel();
      this.signalError(false);
    }
    if (!this.lineFree.armed && this.farEndMaySend) {
      farRxd.set(settings.farEndDrives[1]);
      this.lineFree.afterTicks(brg, 1);
    }
    const { listening } = this;
    this.rxd.setEnabled(listening);
    rts.set(settings.handshake === 'rts' && listening && !registers.c1.is('RI') ? 0 : 1);
  }

  stop(): void {
    this.abandonFrame();
    this.lineFree.cancel();
    this.errorSignalEnd.cancel();
    this.rxd.setEnabled(false);
  }

  /** TxD and RxD are one line in SIM mode, where the error signal is no start bit. */
  private get listening(): boolean {
    const idle = this.state.source === 'none' && !this.errorSignalEnd.armed;
    return idle && this.circuit.registers.c1.is('RE');
  }

  /** The far end obeys RTS. */
  private get farEndMaySend(): boolean {
    const { queue, settings, registers } = this.circuit;
    const heldOff = settings.handshake === 'rts' && registers.c1.is('RI');
    return queue.length > 0 && this.listening && !heldOff;
  }

  /** A queued byte stays queued until it has arrived, so one that is cut short is sent again. */
  private abandonFrame(): void {
    this.state.source = 'none';
    this.sample.cancel();
  }

  private sendQueued(): void {
    if (!this.farEndMaySend) return;
    const { queue, settings, registers, farRxd, brg } = this.circuit;
    const bits = encodeFrame(queue.first, settings.format);
    const length = frameLength(settings.format);
    this.begin('queue', bits, length - (registers.c1.is('RI') ? 2 : 1));
    const { startTick } = this.state;
    this.lineFree.atTick(brg, startTick + length * TICKS_PER_BIT);
    farRxd.play(brg, bitSequence(startTick, TICKS_PER_BIT, bits, length, settings.farEndDrives));
  }

  private begin(source: 'pin' | 'queue', bits: number, firstSample: number): void {
    const { circuit, state } = this;
    circuit.checkRules();
    state.source = source;
    state.bits = bits;
    state.startTick = circuit.brg.ticks;
    this.scheduleSample(firstSample);
    this.advance();
  }

  private scheduleSample(index: number): void {
    this.state.index = index;
    this.sample.atTick(this.circuit.brg, this.state.startTick + (index + 0.5) * TICKS_PER_BIT);
  }

  private takeSample(): void {
    const { circuit, state } = this;
    if (state.source === 'pin') state.bits |= circuit.dataBit(this.rxd.level) << state.index;
    const remaining = frameLength(circuit.settings.format) - 1 - state.index;
    const wasGlitch = state.index === 0 && state.bits !== 0;
    if (remaining === 1) circuit.checkOverrun();
    if (remaining > 0 && !wasGlitch) return this.scheduleSample(state.index + 1);
    if (state.source === 'queue') circuit.queue.dropFirst();
    state.source = 'none';
    if (!wasGlitch) this.finishFrame();
    this.advance();
  }

  private finishFrame(): void {
    const { circuit } = this;
    const { format, errorSignal } = circuit.settings;
    const { word, framingError, parityError } = decodeFrame(this.state.bits, format);
    circuit.setError('FER', framingError);
    circuit.setError('PER', parityError);
    circuit.deliver(word);
    if (parityError && errorSignal) {
      this.errorSignalEnd.afterTicks(circuit.brg, TICKS_PER_BIT);
      this.signalError(true);
    }
  }
}

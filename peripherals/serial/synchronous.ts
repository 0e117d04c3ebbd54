import type { Driver } from '../../core/signal/driver';
import { type Bit, bitOf } from '../../core/signal/level';
import type { Sensor } from '../../core/signal/sensor';
import type { Alarm } from '../../core/time/alarm';
import type { Circuit, Engine } from './circuit';
import { FarClock } from './far-clock';
import {
  bitAt,
  bitSequence,
  CLOCK_PATTERN,
  dataOf,
  type Drives,
  HALF_CYCLES,
  OPEN_DRAIN,
  PUSH_PULL,
  recode,
} from './frame';
import { GciClock } from './gci-clock';

const BITS = 8;
/** The previous byte must have been read when this many bits of the next are in (Table 17.19). */
const OVERRUN_BITS = 7;

/** As `CLOCK_PATTERN`, with CKPH = 1. */
const DELAYED_CLOCK_PATTERN = 0b1_0101_0101_0101_0101;

/**
 * Clock synchronous mode (17.1), with the SS pin and clock phases of special mode 2 (17.4). The
 * internal clock is played as a waveform; an external one is followed edge by edge.
 */
export class Synchronous implements Engine {
  private readonly state: {
    loaded: boolean;
    data: number;
    /** These three are in wire order. `queued` is the byte that the far end is sending. */
    sending: number;
    queued: number | null;
    received: number;
    /** The far end has begun to clock its byte in. */
    farClocking: boolean;
    samples: number;
    /** How many edges of an external clock this byte has had. */
    edges: number;
    startTick: number;
    /** The data output keeps the last bit between bytes. */
    held: Bit;
  };
  private readonly step: Alarm;
  private readonly clk: Sensor;
  private readonly rxd: Sensor;
  private readonly srxd: Sensor;
  private readonly cts: Sensor;
  private readonly ss: Sensor;
  private readonly gci: GciClock;
  private readonly farClock: FarClock;

  constructor(private readonly circuit: Circuit) {
    const { block } = circuit;
    this.state = block.state<typeof this.state>(
      {
        loaded: false,
        data: 0,
        sending: 0,
        queued: null,
        received: 0,
        farClocking: false,
        samples: 0,
        edges: 0,
        startTick: 0,
        held: 1,
      },
      'synchronous',
    );
    this.step = block.alarm('synchronous/step', () => this.internalStep());
    this.clk = circuit.input('synchronous', 'CLK', 1, (level) =>
      this.gci.pass(level !== this.idleClock),
    );
    this.rxd = circuit.input('synchronous', 'RxD', 1);
    this.srxd = circuit.input('synchronous', 'SRxD', 1);
    this.cts = circuit.input('synchronous', 'CTS', 0, () => this.advance());
    this.ss = circuit.input('synchronous', 'SS', 1, () => this.configure());
    this.gci = new GciClock(circuit, (leading) => this.externalEdge(leading));
    this.farClock = new FarClock(circuit);
  }

  configure(): void {
    const { smr3 } = this.circuit.registers;
    this.ss.setEnabled(smr3.is('SSE'));
    this.gci.configure();
    if (this.detached && !smr3.is('DINC')) smr3.set('ERR', 1);
    // With CKPH = 1 the last edge carries no data, and a master may raise SS before it.
    if (this.detached && this.external && this.state.samples === BITS) this.finish();
    this.driveOutputs();
    this.advance();
  }

  advance(): void {
    const { circuit, state } = this;
    if (!state.loaded && this.mayStart) {
      if (this.external) this.load();
      else if (!this.step.armed) this.step.afterTicks(circuit.brg, 1);
    }
    const awaitingClock = state.loaded && this.external && state.edges === 0;
    if (awaitingClock && state.queued === null && this.takeQueued()) this.driveOutputs();
    const { handshake } = circuit.settings;
    const { c1 } = circuit.registers;
    this.clk.setEnabled(this.external && (state.loaded || this.gci.inUse));
    this.cts.setEnabled(handshake === 'cts' && !state.loaded && circuit.hasWordToSend);
    const rtsLow = handshake === 'rts' && awaitingClock && c1.is('RE') && !c1.is('RI');
    circuit.rts.set(rtsLow ? 0 : 1);
    if (handshake === 'rts' ? rtsLow : awaitingClock) this.clockQueued();
  }

  stop(): void {
    this.unload(1);
    this.step.cancel();
    this.gci.stop();
    for (const sensor of [this.clk, this.cts, this.ss]) sensor.setEnabled(false);
    this.farClock.release();
  }

  private get external(): boolean {
    return this.circuit.settings.externalClock;
  }

  private get delayed(): boolean {
    return this.circuit.registers.smr3.is('CKPH');
  }

  private get idleClock(): Bit {
    return bitOf(!this.circuit.registers.c0.is('CKPOL'));
  }

  /** Off the bus: a slave while SS is high, and a master while another pulls it low. */
  private get detached(): boolean {
    const { smr3 } = this.circuit.registers;
    return smr3.is('SSE') && this.ss.level === smr3.get('DINC');
  }

  private get mayStart(): boolean {
    return this.circuit.maySend(this.cts);
  }

  private load(): void {
    const { circuit, state } = this;
    const { format } = circuit.settings;
    state.loaded = true;
    state.data = dataOf(circuit.takeWord(), format);
    state.sending = recode(state.data, format);
    state.startTick = circuit.brg.ticks;
    this.takeQueued();
    this.driveOutputs();
    if (this.external) this.checkClockIdle();
  }

  private checkClockIdle(): void {
    const { circuit } = this;
    if (this.clk.level === this.idleClock || this.detached || this.gci.inUse) return;
    if (circuit.isFloating('CLK')) return;
    circuit.registers.tb.warn(
      'A transfer was set up while CLK was not at its idle level',
      '27.10.1',
    );
  }

  private takeQueued(): boolean {
    const { queue, registers, settings } = this.circuit;
    if (queue.length === 0 || !registers.c1.is('RE')) return false;
    this.state.queued = recode(queue.first, settings.format);
    return true;
  }

  /** A GCI frame needs a trigger too, which only a real master can time. */
  private clockQueued(): void {
    const { state } = this;
    if (state.queued === null || state.farClocking || this.gci.inUse) return;
    const { smr3 } = this.circuit.registers;
    state.farClocking = true;
    this.farClock.clockByte(this.idleClock, smr3.is('SSE') && smr3.is('DINC'));
  }

  private internalStep(): void {
    const { circuit, state } = this;
    if (state.loaded && state.samples < BITS) this.sample();
    else {
      if (state.loaded) this.finish();
      if (this.mayStart) this.load();
      else this.driveOutputs();
      this.advance();
      if (!state.loaded) return;
      if (!circuit.registers.c1.is('RE')) state.samples = BITS;
    }
    const halfCycle = Math.min(2 * state.samples + 1, HALF_CYCLES);
    this.step.atTick(circuit.brg, state.startTick + halfCycle);
  }

  private externalEdge(leading: boolean): void {
    const { state } = this;
    if (!state.loaded || this.detached || leading !== (state.edges % 2 === 0)) return;
    state.edges++;
    if (leading === this.delayed && state.samples < BITS) this.sample();
    if (state.edges === HALF_CYCLES) this.finish();
    this.advance();
    this.driveOutputs();
  }

  private sample(): void {
    const { circuit, state } = this;
    const { c1, smr3 } = circuit.registers;
    const input = smr3.is('DINC') ? this.srxd : this.rxd;
    state.received |= circuit.dataBit(input.level) << state.samples++;
    if (!c1.is('RE')) return;
    if (state.samples === OVERRUN_BITS) circuit.checkOverrun();
    if (state.samples < BITS) return;
    if (state.queued !== null) circuit.queue.dropFirst();
    circuit.deliver(recode(state.received, circuit.settings.format));
  }

  private finish(): void {
    this.unload(bitAt(this.state.sending, BITS - 1));
    this.circuit.finishWord(this.state.data);
  }

  private unload(held: Bit): void {
    Object.assign(this.state, { loaded: false, queued: null, received: 0, samples: 0, edges: 0 });
    this.state.farClocking = false;
    this.state.held = held;
  }

  private driveOutputs(): void {
    const { circuit, state, detached } = this;
    const { txd, stxd, farRxd, farSda, settings } = circuit;
    const isSlave = circuit.registers.smr3.is('DINC');
    const [output, farEnd] = isSlave ? [stxd, farSda] : [txd, farRxd];
    for (const unused of isSlave ? [txd, farRxd] : [stxd, farSda]) unused.set('z');
    if (detached) output.set('z');
    else this.shiftOut(output, state.loaded ? state.sending : null, state.held, settings.drives);
    if (state.queued === null) farEnd.set('z');
    else this.shiftOut(farEnd, state.queued, 1, settings.farEndDrives);
    this.driveClock();
  }

  private shiftOut(driver: Driver, bits: number | null, before: Bit, drives: Drives): void {
    const { edges, startTick } = this.state;
    if (bits === null) return driver.set(drives[before]);
    if (!this.external) {
      return driver.play(this.circuit.brg, bitSequence(startTick, 2, bits, BITS, drives));
    }
    const index = (this.delayed ? edges : edges - 1) >> 1;
    driver.set(drives[index < 0 ? before : bitAt(bits, index)]);
  }

  private driveClock(): void {
    const { clk, brg, registers } = this.circuit;
    if (this.external || this.detached) return clk.set('z');
    const [low, high] = registers.smr3.is('NODC') ? OPEN_DRAIN : PUSH_PULL;
    const drives: Drives = this.idleClock === 1 ? [low, high] : [high, low];
    if (!this.state.loaded) return clk.set(drives[1]);
    const pattern = this.delayed ? DELAYED_CLOCK_PATTERN : CLOCK_PATTERN;
    clk.play(brg, bitSequence(this.state.startTick, 1, pattern, HALF_CYCLES + 1, drives));
  }
}

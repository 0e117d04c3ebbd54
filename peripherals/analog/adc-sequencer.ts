import type { Register } from '../../core/bus/register';
import type { AnalogNet } from '../../core/signal/analog-net';
import type { Net } from '../../core/signal/net';
import type { Alarm } from '../../core/time/alarm';
import type { Clock } from '../../core/time/clock';
import { Hold } from '../../core/time/cycle-counter';
import type { Block } from '../block';
import type { InterruptLine } from '../interrupts/contract';
import type { Pin } from '../pins/pins';
import type { Needs } from '../services';
import type { Plan, Step } from './adc-plan';

export type SequencerNeeds = Needs<'bus' | 'clocks' | 'cycles' | 'interrupts' | 'pins'>;

const AD00_ADDRESS = 0x380;
const RESULT_COUNT = 8;
/** Keeps a voltage that lies exactly on a step from falling below it by a rounding error. */
const ROUNDING_GUARD = 1e-9;

interface SequencerState {
  /**
   * `settled` is a repeat mode whose conversions would change nothing that anyone sees. They go
   * on in principle, with no events, until an input changes or a request is wanted.
   */
  phase: 'idle' | 'converting' | 'settled';
  /** The conversion under way, and the tick of fAD at which it began. */
  step: number;
  startTick: number;
  /** The latest sample of each step, as a code. */
  codes: number[];
  /** How many conversions have ended since an input last changed. */
  quietCount: number;
}

/** Works through the conversions of a plan, and holds their results. */
export class AdcSequencer {
  private readonly state: SequencerState;
  private readonly results: readonly Register[];
  private readonly done: Alarm;
  private readonly line: InterruptLine;
  private readonly clock: Clock;
  private readonly vref: AnalogNet;
  private readonly toOpAmp: AnalogNet;
  private readonly fromOpAmp: AnalogNet;
  /** Pins that have ever been watched, and those that are now. */
  private readonly attached = new Set<Pin>();
  private watched = new Set<Net>();

  /** `plan` must give the same while the sequencer runs. `onEnd` follows a plan that does not repeat. */
  constructor(
    private readonly block: Block,
    private readonly needs: SequencerNeeds,
    private readonly plan: () => Plan,
    private readonly onEnd: () => void,
  ) {
    this.clock = needs.clocks.fAD;
    this.line = needs.interrupts.line('AD0');
    this.vref = needs.pins.pad('VREF').analog;
    this.toOpAmp = needs.pins.pad('ANEX0').analog;
    this.fromOpAmp = needs.pins.pad('ANEX1').analog;
    this.state = block.state<SequencerState>(
      { phase: 'idle', step: 0, startTick: 0, codes: [], quietCount: 0 },
      'sequencer',
    );
    this.done = block.alarm('conversion', () => this.finishConversion());
    this.results = Array.from({ length: RESULT_COUNT }, (_, i) => this.declareResult(i));

    this.vref.changed.watch(() => this.inputChanged());
    this.line.onWanted(() => {
      if (this.state.phase === 'settled' && this.plan().forDma) this.resume();
    });
    block.onReset(() => this.stop());
  }

  get running(): boolean {
    return this.state.phase !== 'idle';
  }

  get currentStep(): Step {
    const { steps } = this.plan();
    return steps[(this.state.step + this.skippedCount) % steps.length];
  }

  /** Starts from the first step, abandoning any conversion under way. */
  start(): void {
    this.resume();
    Object.assign(this.state, { phase: 'converting', step: 0, codes: [], quietCount: 0 });
    this.watchInputs();
    this.beginConversion();
  }

  stop(): void {
    this.resume();
    this.state.phase = 'idle';
    this.state.step = 0;
    this.done.cancel();
    this.toOpAmp.set('chip', null);
    this.watchInputs();
  }

  /** Only a repeat mode needs to hear of its inputs. Due again after a restore. */
  watchInputs(): void {
    const pins = this.running && this.plan().repeats ? this.plan().steps.map(({ pin }) => pin) : [];
    const before = this.watched;
    if (pins.length === 0 && before.size === 0) return;
    this.watched = new Set(pins.map(({ net }) => net));
    for (const pin of pins) this.attach(pin);
    for (const net of [...before, ...this.watched]) net.listenersChanged();
  }

  /** A pin with no voltage set has that of its logic level, so both kinds of change count. */
  private attach(pin: Pin): void {
    if (this.attached.has(pin)) return;
    this.attached.add(pin);
    const notice = (): void => {
      if (this.watched.has(pin.net)) this.inputChanged();
    };
    pin.analog.changed.watch(notice);
    pin.net.addSensor({ listensTo: (net) => this.watched.has(net), notice });
  }

  private declareResult(index: number): Register {
    const register: Register = this.block.register({
      name: `AD0${index}`,
      about: `A/D result ${index}`,
      address: AD00_ADDRESS + 2 * index,
      size: 2,
      reset: 0,
      access: 'RO',
      read: (stored) => (index === 0 ? (this.skippedDmaResult() ?? stored) : stored),
      onRead: () => {
        if (index !== 0 || !this.plan().forDma || this.needs.bus.master !== 'cpu') return;
        register.warn('Only the DMAC may read it in DMAC operating mode', '27.11');
      },
      explain: () =>
        `${((register.peek() * this.vref.volts) / 2 ** this.plan().bits).toFixed(3)} V`,
    });
    return register;
  }

  private beginConversion(): void {
    const { state } = this;
    const { steps, ticks, throughOpAmp } = this.plan();
    const volts = steps[state.step].pin.analog.volts;
    state.codes[state.step] = this.codeOf(volts);
    state.startTick = this.clock.ticks;
    this.done.atTick(this.clock, state.startTick + ticks);
    if (throughOpAmp) this.toOpAmp.set('chip', volts);
  }

  private finishConversion(): void {
    const { state } = this;
    const { steps, repeats, forDma, throughOpAmp } = this.plan();
    if (this.needs.cycles.isHeld(Hold.Wait)) {
      this.block.warn('The A/D converter must not run in wait mode', '27.11');
    }
    // An outside amplifier has until the end of the conversion to answer.
    const code = throughOpAmp ? this.codeOf(this.fromOpAmp.volts) : state.codes[state.step];
    this.results[steps[state.step].result].value = code;
    state.step = (state.step + 1) % steps.length;
    const ended = state.step === 0 && !repeats;
    if (forDma || ended) this.line.request();
    if (ended) {
      this.stop();
      return this.onEnd();
    }
    this.beginConversion();
    // One more than a full round, as the first of them may have been sampled before the change.
    const steady = ++state.quietCount > steps.length && !throughOpAmp;
    if (steady && !(forDma && this.line.wanted)) {
      state.phase = 'settled';
      this.done.cancel();
    }
  }

  private codeOf(volts: number): number {
    const codes = 2 ** this.plan().bits;
    if (volts <= 0) return 0;
    if (volts >= this.vref.volts) return codes - 1;
    return Math.min(Math.floor((volts / this.vref.volts) * codes + ROUNDING_GUARD), codes - 1);
  }

  private inputChanged(): void {
    this.state.quietCount = 0;
    this.resume();
  }

  /** How many conversions have ended with no event. */
  private get skippedCount(): number {
    const { phase, startTick } = this.state;
    return phase === 'settled' ? Math.floor((this.clock.ticks - startTick) / this.plan().ticks) : 0;
  }

  /** What the latest of those left in AD00, which all inputs share in DMAC operating mode. */
  private skippedDmaResult(): number | undefined {
    const skipped = this.skippedCount;
    if (skipped === 0 || !this.plan().forDma) return undefined;
    return this.state.codes[(this.state.step + skipped - 1) % this.plan().steps.length];
  }

  /** Goes back to an event for each conversion, from wherever the sequence has got to. */
  private resume(): void {
    const { state } = this;
    if (state.phase !== 'settled') return;
    const { steps, ticks } = this.plan();
    const skipped = this.skippedCount;
    this.results[0].value = this.results[0].peek();
    state.step = (state.step + skipped) % steps.length;
    state.startTick += skipped * ticks;
    state.phase = 'converting';
    this.done.atTick(this.clock, state.startTick + ticks);
  }
}

import type { Register } from '../../core/bus/register';
import type { AnalogNet } from '../../core/signal/analog-net';
import { Emitter } from '../../core/signal/outlet';
import type { Alarm } from '../../core/time/alarm';
import type { PowerControl } from '../clocks/power-control';
import type { Needs } from '../services';
import type { Watchdog } from '../watchdog';

export type DetectorNeeds = Needs<'config' | 'clocks' | 'interrupts' | 'pins'>;

const VDET4_VOLTS = 3.8;
const NOISE_REJECTION_NS = 200;
/** How many periods of the sampling clock a change of VC13 must last (Table 6.2). */
const FILTER_SAMPLES = 6;
const SAMPLING_DIVISORS = [8, 16, 32, 64];
const OFF_ON = ['off', 'on'];

/** The low voltage detection circuit and its interrupt (chapter 6). */
export class VoltageDetector {
  /** Firmware wrote VCR2. */
  readonly configured = new Emitter<void>();
  private readonly VCR1: Register<'VC13'>;
  private readonly VCR2: Register<'VC26' | 'VC27'>;
  private readonly D4INT: Register<'D40' | 'D41' | 'D42' | 'D43' | 'DF'>;
  private readonly supply: AnalogNet;
  /** VC13 as it last came through the digital filter, and whether VC27 has the circuit working. */
  private readonly state: { filtered: boolean; enabled: boolean };
  private readonly settled: Alarm;
  private readonly sampled: Alarm;

  constructor(
    private readonly needs: DetectorNeeds,
    private readonly power: PowerControl,
    watchdog: Watchdog,
  ) {
    const block = needs.block('voltage-detection', '6');
    this.supply = needs.pins.pad('VCC1').analog;
    this.state = block.state<typeof this.state>({ filtered: true, enabled: false });
    this.settled = block.alarm('settled', () => this.compare());
    this.sampled = block.alarm('sampled', () => this.passFilter());
    this.VCR1 = block.register({
      name: 'VCR1',
      about: 'Voltage detection register 1',
      address: 0x1b,
      reset: 0x08,
      reserved: { mask: 0xf7, value: 0 },
      fields: {
        VC13: { bits: 3, about: 'VCC1', values: ['below Vdet4', 'Vdet4 or more'], access: 'RO' },
      },
    });
    this.VCR2 = block.register({
      name: 'VCR2',
      about: 'Voltage detection register 2',
      address: 0x17,
      reset: 0,
      protect: 'PRC3',
      reserved: { mask: 0x3f, value: 0 },
      fields: {
        VC26: { bits: 6, about: 'Brown-out reset', values: OFF_ON },
        VC27: { bits: 7, about: 'Low voltage detection', values: OFF_ON },
      },
      beforeWrite: ({ value }) => this.unlessAbsent(this.VCR2, value),
      onWrite: () => this.configure(),
    });
    this.D4INT = block.register({
      name: 'D4INT',
      about: 'Low voltage detection interrupt register',
      address: 0x2f,
      reset: 0,
      protect: 'PRC3',
      fields: {
        D40: { bits: 0, about: 'Low voltage interrupt', values: OFF_ON },
        D41: { bits: 1, about: 'It ends wait and stop mode', values: OFF_ON },
        D42: { bits: 2, about: 'VCC1 has crossed Vdet4', access: 'W0' },
        D43: { bits: 3, about: 'The watchdog timer has run out', access: 'W0' },
        DF: {
          bits: [5, 4],
          about: 'Sampling clock',
          values: SAMPLING_DIVISORS.map((divisor) => `CPU clock / ${divisor}`),
        },
      },
      beforeWrite: ({ value }) => this.unlessAbsent(this.D4INT, value),
      onWrite: () => {
        if (this.D4INT.is('D40') && !this.state.enabled) this.D4INT.warn('Set VC27 before D40');
      },
    });
    this.supply.changed.watch(() => {
      if (this.supplyIsGood === this.VCR1.is('VC13')) this.settled.cancel();
      else if (!this.settled.armed) this.settled.after(NOISE_REJECTION_NS);
    });
    power.changed.watch(() => {
      if (this.state.enabled) this.react();
    });
    watchdog.underflowed.watch(() => this.D4INT.set('D43', 1));
  }

  get brownOutEnabled(): boolean {
    return this.VCR2.is('VC26') && this.power.mode !== 'stop';
  }

  private get supplyIsGood(): boolean {
    return !this.state.enabled || this.supply.volts >= VDET4_VOLTS;
  }

  private unlessAbsent(register: Register, value: number): number {
    const { part } = this.needs.config;
    if (!part.highReliability || value === 0) return value;
    register.warn(`The ${part.name} has no voltage detection`);
    return 0;
  }

  private configure(): void {
    this.state.enabled = this.VCR2.is('VC27');
    if (!this.state.enabled) {
      this.state.filtered = true;
      this.D4INT.set('D42', 0);
    }
    this.compare();
    this.configured.emit();
  }

  private compare(): void {
    this.VCR1.set('VC13', this.supplyIsGood);
    this.react();
  }

  /** The filter needs the CPU clock. In wait and stop mode only a good supply counts (6.1.1). */
  private react(): void {
    const { D4INT, sampled, state } = this;
    const good = this.VCR1.is('VC13');
    const asleep = this.power.mode !== 'run';
    if (asleep || good === state.filtered) sampled.cancel();
    else if (!sampled.armed) {
      const ticks = FILTER_SAMPLES * SAMPLING_DIVISORS[D4INT.get('DF')];
      sampled.afterTicks(this.needs.clocks.bclk, ticks);
    }
    if (asleep && good && state.enabled && D4INT.is('D40') && D4INT.is('D41')) {
      if (!state.filtered) D4INT.set('D42', 1);
      state.filtered = true;
      this.needs.interrupts.requestWatchdogVector('low-voltage');
    }
  }

  private passFilter(): void {
    const { D4INT } = this;
    this.state.filtered = this.VCR1.is('VC13');
    if (D4INT.is('D42')) return;
    D4INT.set('D42', 1);
    if (D4INT.is('D40')) this.needs.interrupts.requestWatchdogVector('low-voltage');
  }
}

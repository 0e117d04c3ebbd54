import type { Register } from '../../core/bus/register';
import type { RegisterWrite } from '../../core/bus/register-spec';
import { formatDuration } from '../../core/format';
import type { Sensor } from '../../core/signal/sensor';
import { NS_PER_SECOND } from '../../core/time/units';
import type { Block } from '../block';
import { type Plan, planOf } from './adc-plan';
import { type AdcControls, declareAdcControls } from './adc-registers';
import { type AdcRuleNeeds, checkAdcSettings } from './adc-rules';
import { AdcSequencer, type SequencerNeeds } from './adc-sequencer';

export type AdcNeeds = AdcRuleNeeds & SequencerNeeds;

const VREF_SETTLING_NS = 1000;

/** Chapter 18: the A/D converter's controls and triggers. */
export class Adc {
  private readonly block: Block;
  private readonly controls: AdcControls;
  private readonly sequencer: AdcSequencer;
  private readonly triggerPin: Sensor;
  private readonly state: { vrefConnectedNs: number };
  private cachedPlan: Plan | undefined = undefined;

  constructor(private readonly needs: AdcNeeds) {
    const block = (this.block = needs.block('adc', '18'));
    this.state = block.state({ vrefConnectedNs: 0 });
    this.controls = declareAdcControls(block, {
      written: (register, write) => this.controlWritten(register, write),
      sweepGroup: () => (this.controls.con3.is('MSS') ? this.sequencer.currentStep.group : 0),
      explain: () => this.explain(),
    });
    this.sequencer = new AdcSequencer(
      block,
      needs,
      () => this.plan,
      () => this.sequenceEnded(),
    );
    this.triggerPin = needs.pins.input(block.scope, 'ADTRG', {
      floatingAs: 1,
      onEdge: (level) => {
        if (level === 0) this.trigger();
      },
    });
    block.onReset(() => {
      this.cachedPlan = undefined;
      this.triggerPin.setEnabled(false);
    });
    block.scope.afterRestore(() => {
      this.cachedPlan = undefined;
      this.sequencer.watchInputs();
    });
  }

  /** The timer B2 interrupt request of the three-phase motor control timers. */
  timerTriggered(): void {
    if (this.awaitsTriggers && this.controls.con2.is('TRG0')) this.trigger();
  }

  private get plan(): Plan {
    return (this.cachedPlan ??= planOf(this.controls, this.needs.pins));
  }

  private get awaitsTriggers(): boolean {
    const { con0 } = this.controls;
    return con0.is('ADST') && con0.is('TRG');
  }

  /** A trigger during a conversion starts over (Table 18.9). */
  private trigger(): void {
    if (!this.sequencer.running || this.plan.retriggers) this.start();
  }

  private start(): void {
    const { con1 } = this.controls;
    if (!con1.is('VCUT')) con1.warn('VCUT must be 1 for a conversion, to connect VREF', '18.2.7');
    else if (this.block.nowNs - this.state.vrefConnectedNs < VREF_SETTLING_NS) {
      con1.warn('Wait 1 us between setting VCUT and starting a conversion', '27.11');
    }
    this.sequencer.start();
  }

  private sequenceEnded(): void {
    const { con0 } = this.controls;
    if (!con0.is('TRG')) con0.set('ADST', 0);
  }

  private controlWritten(register: Register, { previous, value }: RegisterWrite): void {
    if (value === previous) return;
    const { con0, con1, con2 } = this.controls;
    if (register === con1 && con1.is('VCUT') && !con1.is('VCUT', previous)) {
      this.state.vrefConnectedNs = this.block.nowNs;
    }
    if (this.sequencer.running) {
      if (con0.is('ADST'))
        register.warn('Change it only while the A/D converter is stopped', '27.11');
      this.sequencer.stop();
    }
    if (register !== con0 || con0.with('ADST', 0, previous ^ value) !== 0) {
      this.cachedPlan = undefined;
    }
    this.triggerPin.setEnabled(this.awaitsTriggers && !con2.is('TRG0'));
    if (!con0.is('ADST')) return;
    checkAdcSettings(this.controls, this.plan, this.needs);
    if (!con0.is('TRG')) this.start();
  }

  private explain(): string {
    const { mode, steps, bits, ticks } = this.plan;
    const inputs = [...new Set(steps.map(({ input }) => input))].join(' ');
    const hz = this.needs.clocks.fAD.hz;
    const time =
      hz === 0 ? 'no clock' : `${formatDuration((ticks * NS_PER_SECOND) / hz)} a conversion`;
    return `${mode} of ${inputs}, ${bits} bits, ${time}`;
  }
}

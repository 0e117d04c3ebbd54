import type { Register } from '../../core/bus/register';
import type { FieldSpec } from '../../core/bus/register-spec';
import type { Bit } from '../../core/signal/level';
import type { Sensor } from '../../core/signal/sensor';
import type { Alarm } from '../../core/time/alarm';
import type { Clock } from '../../core/time/clock';
import type { ChannelSetup } from './channel-setup';
import type { WaveformChannel } from './waveform-channel';

export const FIRST_GATED_CHANNEL = 6;
const G1TMCR0_ADDRESS = 0x118;
const G1TPR6_ADDRESS = 0x124;
const FILTER_SAMPLES = 3;

const Trigger = { None: 0, Rising: 1, Falling: 2, Both: 3 } as const;
const Filter = { None: 0, FBT1: 2, F1: 3 } as const;

const TRIGGER_FIELDS: Record<string, FieldSpec> = {
  CTS: {
    bits: [1, 0],
    about: 'Trigger',
    values: {
      [Trigger.None]: 'none',
      [Trigger.Rising]: 'rising edge',
      [Trigger.Falling]: 'falling edge',
      [Trigger.Both]: 'both edges',
    },
  },
  DF: {
    bits: [3, 2],
    about: 'Digital filter',
    values: { [Filter.None]: 'none', [Filter.FBT1]: 'fBT1', [Filter.F1]: 'f1' },
    onlyListed: true,
  },
};

const GATE_FIELDS: Record<string, FieldSpec> = {
  GT: { bits: 4, about: 'A trigger shuts the gate on later ones' },
  GOC: { bits: 5, about: 'A match with G1PO4 or G1PO5 opens the gate' },
  GSC: { bits: 6, about: 'Open the gate', access: 'PULSE' },
  PR: { bits: 7, about: 'Use the prescaler' },
};

/** The time measurement function of one channel (22.2). */
export class MeasuringChannel {
  private readonly control: Register;
  private readonly result: Register;
  private readonly prescaler: Register | undefined;
  private readonly input: Sensor;
  private readonly filter: Alarm;
  private readonly state: { filtered: Bit; gateShut: boolean; triggers: number };

  /** Only channels 6 and 7 have a gate, and with it a channel whose match opens that. */
  constructor(
    private readonly setup: ChannelSetup,
    private readonly f1: Clock,
    gateOpener: (() => WaveformChannel) | undefined,
  ) {
    const { index, timer, pins, address, measures } = setup;
    const { block } = timer;
    this.state = block.state<typeof this.state>(
      { filtered: 0, gateShut: false, triggers: 0 },
      `measurement${index}`,
    );
    this.input = pins.input(block.scope, `INPC1${index}`, {
      floatingAs: 0,
      onEdge: () => this.sensed(),
    });
    this.filter = block.alarm(`filter${index}`, () => this.passFilter());
    this.result = block.register({
      name: `G1TM${index}`,
      about: `Time measurement register 1${index}`,
      section: '22.2',
      address,
      size: 2,
      reset: 0,
      access: 'RO',
      when: measures,
    });
    this.control = timer.register<string>({
      name: `G1TMCR${index}`,
      about: `Time measurement control register 1${index}`,
      section: '22.2',
      address: G1TMCR0_ADDRESS + index,
      reset: 0,
      fields: gateOpener ? { ...TRIGGER_FIELDS, ...GATE_FIELDS } : TRIGGER_FIELDS,
      reserved: gateOpener ? undefined : { mask: 0xf0, value: 0 },
      onWrite: ({ written }) => gateOpener && this.gateWritten(written),
    });
    timer.changed.watch(() => this.listen());
    if (!gateOpener) return;
    this.prescaler = timer.register({
      name: `G1TPR${index}`,
      about: `Time measurement prescaler register 1${index}`,
      section: '22.2',
      address: G1TPR6_ADDRESS + index - FIRST_GATED_CHANNEL,
      reset: 0,
    });
    timer.addEvent({
      offsets: (course) => gateOpener().matches(course),
      wanted: () => this.state.gateShut && this.control.is('GOC'),
      fire: () => this.openGate(),
    });
  }

  private listen(): void {
    const { enabled, measures } = this.setup;
    const active = enabled() && measures() && this.control.get('CTS') !== Trigger.None;
    this.input.setEnabled(active);
    if (!active) this.filter.cancel();
    else if (!this.filter.armed) this.state.filtered = this.input.level;
  }

  private sensed(): void {
    const filter = this.control.get('DF');
    if (filter < Filter.FBT1) return this.passFilter();
    if (this.input.level === this.state.filtered) return this.filter.cancel();
    this.filter.afterTicks(filter === Filter.F1 ? this.f1 : this.setup.timer.clock, FILTER_SAMPLES);
  }

  private passFilter(): void {
    const { timer, line } = this.setup;
    const level = this.input.level;
    timer.catchUp();
    this.filter.cancel();
    this.state.filtered = level;
    const edge = level === 1 ? Trigger.Rising : Trigger.Falling;
    if ((this.control.get('CTS') & edge) === 0 || !this.passGateAndPrescaler()) return;
    this.result.value = timer.count;
    line.request();
  }

  private passGateAndPrescaler(): boolean {
    const { state, control, prescaler } = this;
    if (!prescaler) return true;
    if (state.gateShut) return false;
    if (control.is('PR') && state.triggers++ < prescaler.value) return false;
    state.triggers = 0;
    state.gateShut = control.is('GT');
    if (state.gateShut) this.setup.timer.eventWanted();
    return true;
  }

  private gateWritten(written: number): void {
    const { state, control } = this;
    if (!control.is('PR')) state.triggers = 0;
    if (!control.is('GT')) state.gateShut = false;
    else if (control.is('GSC', written) && state.gateShut) this.openGate();
  }

  /** Note 3 of Figure 22.5 has this clear GOC. */
  private openGate(): void {
    this.state.gateShut = false;
    this.control.set('GOC', 0);
  }
}

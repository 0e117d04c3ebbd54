import type { Register } from '../../core/bus/register';
import type { FieldSpec, RegisterWrite } from '../../core/bus/register-spec';
import type { Bit } from '../../core/signal/level';
import type { Sensor } from '../../core/signal/sensor';
import type { Pins } from '../pins/pins';
import { EventCounterMode } from './modes/event-counter';
import { IntervalMode } from './modes/interval';
import { MeasurementMode } from './modes/measurement';
import type { Mode } from './modes/mode';
import { TCK_FIELD, Timer, type TimerParts } from './timer';

export const TMOD_B = { Timer: 0, Event: 1, Measurement: 2 } as const;
const ADDRESSES = [0x350, 0x352, 0x354, 0x310, 0x312, 0x314];
const MODE_ADDRESSES = [0x35b, 0x35c, 0x35d, 0x31b, 0x31c, 0x31d];

const MODE_FIELDS: Record<string, FieldSpec> = {
  TMOD: {
    bits: [1, 0],
    about: 'Mode',
    values: ['timer', 'event counter', 'pulse measurement'],
    onlyListed: true,
  },
  MR0: { bits: 2, about: 'Edge to count or measure from', values: ['falling', 'rising'] },
  MR1: { bits: 3, about: 'Both edges, which measures pulse width' },
  MR3: { bits: 5, about: 'Overflow in measurement', access: 'RO', values: ['none', 'overflow'] },
  TCK: { ...TCK_FIELD, about: 'Count source. Event: 2 or 3 counts another timer B' },
};
/** Only TB0MR and TB3MR have MR2. */
const MODE_FIELDS_WITH_MR2 = { ...MODE_FIELDS, MR2: { bits: 4, about: 'Must be 0' } };

/** One of timers B0 to B5 (15.2). */
export class TimerB extends Timer {
  readonly modeRegister: Register;
  private readonly modes: readonly Mode[];
  private readonly inPin: Sensor;
  private readonly overflow: { tick: number };

  /** `previous` gives the timer whose overflows this one can count. */
  constructor(
    index: number,
    parts: TimerParts,
    pins: Pins,
    private readonly previous: () => Timer,
  ) {
    super(`TB${index}`, ADDRESSES[index], parts);
    const { block } = parts;
    const hasMr2 = index % 3 === 0;
    this.overflow = block.state({ tick: 0 }, 'overflow');
    this.modeRegister = block.register<string>({
      name: `${this.name}MR`,
      about: `Timer B${index} mode`,
      address: MODE_ADDRESSES[index],
      reset: 0,
      fields: hasMr2 ? MODE_FIELDS_WITH_MR2 : MODE_FIELDS,
      reserved: hasMr2 ? { mask: 0x10, value: 0 } : undefined,
      beforeWrite: () => this.catchUp(),
      onWrite: (write) => this.modeWritten(write),
      explain: () => this.explain(),
    });
    const events = new EventCounterMode(this, {
      countsUp: () => false,
      isFreeRunning: () => false,
      describeSource: () =>
        this.selectedLeader() ? `overflows of ${previous().name}` : this.describeEdges(),
    });
    const measurement = new MeasurementMode(this, {
      transfer: (count) => (this.data.value = count),
      overflowed: () => {
        this.modeRegister.set('MR3', 1);
        this.overflow.tick = this.clock.ticks;
      },
      describeQuantity: () => `the time between ${this.describeEdges()}`,
    });
    // The forbidden TMOD 11 measures too.
    this.modes = [new IntervalMode(this), events, measurement, measurement];
    this.inPin = pins.input(block.scope, `${this.name}IN`, {
      floatingAs: 0,
      onEdge: (level) => this.inEdge(level),
    });
  }

  protected selectedMode(): Mode {
    return this.modes[this.tmod];
  }

  protected selectedLeader(): Timer | undefined {
    const countsTimer = this.tmod === TMOD_B.Event && (this.modeRegister.get('TCK') & 2) !== 0;
    return countsTimer ? this.previous() : undefined;
  }

  protected isClocked(): boolean {
    return this.tmod !== TMOD_B.Event;
  }

  protected listen(): void {
    const usesPin = this.tmod !== TMOD_B.Timer && !this.selectedLeader();
    this.inPin.setEnabled(this.state.started && usesPin);
  }

  protected override checkSettings(): void {
    const mode = this.modeRegister;
    if (this.tmod !== TMOD_B.Timer && !this.selectedLeader() && mode.is('MR1') && mode.is('MR0')) {
      mode.warn('MR1 and MR0 must not both be 1', '15.2');
    }
  }

  protected override holdsResult(): boolean {
    return this.tmod >= TMOD_B.Measurement;
  }

  private get tmod(): number {
    return this.modeRegister.get('TMOD');
  }

  private describeEdges(): string {
    const mode = this.modeRegister;
    const edges = mode.is('MR1') ? 'all' : mode.is('MR0') ? 'rising' : 'falling';
    return `${edges} edges of ${this.name}IN`;
  }

  private inEdge(level: Bit): void {
    if (this.tmod === TMOD_B.Timer) return;
    if (this.modeRegister.is('MR1') || level === this.modeRegister.get('MR0')) this.trigger();
  }

  /** A write clears MR3, but only while counting and a count after the overflow (27.9.3.2). */
  private modeWritten({ previous, value }: RegisterWrite): void {
    const mode = this.modeRegister;
    const { started } = this.state;
    if (started && this.clock.ticks > this.overflow.tick) mode.set('MR3', 0);
    if (value === previous) return;
    const onlyEdgesChanged = ((value ^ previous) & ~(mode.mask('MR0') | mode.mask('MR1'))) === 0;
    if (started && onlyEdgesChanged && this.holdsResult()) this.line.request();
    else if (started) mode.warn('Change the mode only while the timer is stopped', '27.9.1');
    this.reconfigure();
  }
}

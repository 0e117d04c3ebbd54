import type { Register } from '../../core/bus/register';
import type { RegisterWrite } from '../../core/bus/register-spec';
import type { Bit } from '../../core/signal/level';
import { Emitter } from '../../core/signal/outlet';
import type { Sensor } from '../../core/signal/sensor';
import type { Pins } from '../pins/pins';
import { EventCounterMode } from './modes/event-counter';
import { IntervalMode } from './modes/interval';
import type { Mode } from './modes/mode';
import { OneShotMode } from './modes/one-shot';
import { PwmMode } from './modes/pwm';
import { TCK_FIELD, Timer, type TimerParts } from './timer';

export const TMOD_A = { Timer: 0, Event: 1, OneShot: 2, Pwm: 3 } as const;
const Z_PHASE_TIMER = 3;
const MULTIPLY_BY_4_TIMER = 4;

/** A timer's bits in the registers that all five share. */
export interface TimerAControls {
  /** The timer that TAiTGH and TAiTGL select; none for the TAiIN pin. */
  triggerSource(): Timer | undefined;
  countsUp(): boolean;
  isTwoPhase(): boolean;
  /** The INT2 level whose arrival resets timer A3; none while TAZIE is 0. */
  zPhaseLevel(): number | undefined;
}

/** One of timers A0 to A4 (15.1). */
export class TimerA extends Timer {
  readonly modeRegister: Register<'TMOD' | 'MR1' | 'MR2' | 'MR3' | 'TCK'>;
  readonly oneShotEnded = new Emitter<void>();
  private readonly events: EventCounterMode;
  private readonly pwm: PwmMode;
  private readonly modes: readonly Mode[];
  private readonly inPin: Sensor;
  private readonly outPin: Sensor;
  private readonly zPin: Sensor | undefined;

  constructor(
    private readonly index: number,
    parts: TimerParts,
    pins: Pins,
    private readonly controls: TimerAControls,
  ) {
    super(`TA${index}`, 0x346 + 2 * index, { ...parts, output: pins.output(`TA${index}OUT`) });
    const { block } = parts;
    const mode = (this.modeRegister = block.register({
      name: `${this.name}MR`,
      about: `Timer A${index} mode`,
      address: 0x356 + index,
      reset: 0,
      fields: {
        TMOD: {
          bits: [1, 0],
          about: 'Mode',
          values: ['timer', 'event counter', 'one-shot', 'PWM'],
        },
        MR1: {
          bits: 3,
          about: 'Gate level, or edge to count or trigger on',
          values: ['low or falling', 'high or rising'],
        },
        MR2: {
          bits: 4,
          about:
            'Timer: gate on. Event: direction from TAiOUT. Else: trigger from TAiTGH and TAiTGL',
        },
        MR3: { bits: 5, about: 'PWM width', values: ['16 bits', '8 bits'] },
        TCK: { ...TCK_FIELD, about: 'Count source. Event: 1 free running, 2 multiply by 4' },
      },
      reserved: { mask: 0x04, value: 0 },
      beforeWrite: () => this.catchUp(),
      onWrite: (write) => this.modeWritten(write),
      explain: () => this.explain(),
    }));
    this.events = new EventCounterMode(this, {
      countsUp: () => (mode.is('MR2') ? this.outPin.level === 1 : controls.countsUp()),
      isFreeRunning: () => (mode.get('TCK') & 1) !== 0,
      describeSource: () => this.describeEvents(),
    });
    this.pwm = new PwmMode(this, {
      is8Bit: () => mode.is('MR3'),
      waitsForTrigger: () => mode.is('MR2'),
    });
    this.modes = [new IntervalMode(this), this.events, new OneShotMode(this), this.pwm];
    const sensor = (name: string, floatingAs: Bit, onEdge: (level: Bit) => void): Sensor =>
      pins.input(block.scope, name, { floatingAs, onEdge });
    this.inPin = sensor(`${this.name}IN`, 0, (level) => this.inEdge(level));
    this.outPin = sensor(`${this.name}OUT`, 0, (level) => this.outEdge(level));
    this.zPin =
      index === Z_PHASE_TIMER ? sensor('INT2', 1, (level) => this.zEdge(level)) : undefined;
  }

  /** The TAiOS bit. */
  startOneShot(): void {
    if (this.tmod === TMOD_A.OneShot && !this.modeRegister.is('MR2')) this.trigger();
  }

  protected selectedMode(): Mode {
    return this.modes[this.tmod];
  }

  protected selectedLeader(): Timer | undefined {
    return this.usesTriggerSource ? this.controls.triggerSource() : undefined;
  }

  protected isClocked(): boolean {
    if (this.isGated) return this.inPin.level === this.modeRegister.get('MR1');
    return this.tmod !== TMOD_A.Event;
  }

  protected listen(): void {
    const { started } = this.state;
    const triggersFromPin = this.usesTriggerSource && !this.controls.triggerSource();
    const isTwoPhase = started && this.isTwoPhase;
    this.inPin.setEnabled(isTwoPhase || (started && (this.isGated || triggersFromPin)));
    this.outPin.setEnabled(isTwoPhase && this.multipliesBy4);
    this.zPin?.setEnabled(isTwoPhase && this.controls.zPhaseLevel() !== undefined);
  }

  protected override checkSettings(): void {
    const mode = this.modeRegister;
    if (this.tmod === TMOD_A.Pwm) {
      if (!this.pwm.isAlwaysHigh()) return;
      this.data.warn(
        'The PWM width must be below FFFFh, or FFh with 8 bits; it stays high',
        '15.1.4',
      );
    } else if (mode.is('MR3')) mode.warn('MR3 must be 0 except in PWM mode');
    if (this.isTwoPhase && (mode.is('MR1') || !mode.is('MR2') || this.controls.triggerSource())) {
      mode.warn('Two-phase input needs MR1 = 0, MR2 = 1 and the TAiIN pin as its source', '15.1.2');
    }
  }

  protected override expire(): void {
    super.expire();
    if (this.mode === this.modes[TMOD_A.OneShot]) this.oneShotEnded.emit();
  }

  private get tmod(): number {
    return this.modeRegister.get('TMOD');
  }

  private get isGated(): boolean {
    return this.tmod === TMOD_A.Timer && this.modeRegister.is('MR2');
  }

  private get isTwoPhase(): boolean {
    return this.tmod === TMOD_A.Event && this.controls.isTwoPhase();
  }

  /** Only timer A3 has the choice (Table 15.5). */
  private get multipliesBy4(): boolean {
    if (this.index === Z_PHASE_TIMER) return (this.modeRegister.get('TCK') & 2) !== 0;
    return this.index === MULTIPLY_BY_4_TIMER;
  }

  private get usesTriggerSource(): boolean {
    if (this.tmod === TMOD_A.Event) return !this.isTwoPhase;
    return this.tmod !== TMOD_A.Timer && this.modeRegister.is('MR2');
  }

  private describeEvents(): string {
    if (this.isTwoPhase) return `two-phase input${this.multipliesBy4 ? ' times four' : ''}`;
    const leader = this.controls.triggerSource();
    if (leader) return `overflows of ${leader.name}`;
    return `${this.modeRegister.is('MR1') ? 'rising' : 'falling'} edges of ${this.name}IN`;
  }

  private modeWritten({ previous, value }: RegisterWrite): void {
    if (value === previous) return;
    const mode = this.modeRegister;
    if (this.state.started) mode.warn('Change the mode only while the timer is stopped', '27.9.1');
    this.reconfigure();
    // Entering one-shot or PWM mode from the other two sets IR (27.9.2.3 and 27.9.2.4).
    if (mode.get('TMOD', previous) < TMOD_A.OneShot && this.tmod >= TMOD_A.OneShot) {
      this.line.request();
    }
  }

  private inEdge(level: Bit): void {
    if (this.isGated) this.gateClock();
    else if (!this.isTwoPhase) {
      if (this.usesTriggerSource && level === this.modeRegister.get('MR1')) this.trigger();
    } else if (this.multipliesBy4) this.countPhase(level === this.outPin.level);
    else if (this.outPin.level === 1) this.countPhase(level === 1);
  }

  private outEdge(level: Bit): void {
    if (this.isTwoPhase) this.countPhase(level !== this.inPin.level);
  }

  private zEdge(level: Bit): void {
    if (level === this.controls.zPhaseLevel()) this.state.triggered = true;
  }

  /** After the Z phase, the next count starts from the reload register (Figure 15.11). */
  private countPhase(up: boolean): void {
    if (this.state.triggered) this.state.count = this.reloadValue;
    this.state.triggered = false;
    if (this.events.step(up)) this.expire();
  }
}

import type { Register } from '../../core/bus/register';
import type { RegisterSpec } from '../../core/bus/register-spec';
import { formatFrequency } from '../../core/format';
import { Emitter } from '../../core/signal/outlet';
import type { Sensor } from '../../core/signal/sensor';
import type { Alarm } from '../../core/time/alarm';
import type { Clock } from '../../core/time/clock';
import type { Block } from '../block';
import type { InterruptLine } from '../interrupts/contract';
import type { Needs } from '../services';
import {
  type Course,
  HIGHEST_COUNT,
  lengthOf,
  nextTickAt,
  offsetsOf,
  type Run,
  runsFrom,
  standingAt,
} from './course';
import { Counting, CountSource, G1BCR0, G1BCR1, UNDIVIDED } from './timer-registers';

const BIT_9_FULL = 0x3ff;
/** A match with G1PO0 takes effect this many counts later (Figure 22.4). */
const RESET_LAG = 2;

/** Something that happens at certain counts. It costs an event only while it is wanted. */
interface TimerEvent {
  offsets(course: Course): readonly number[];
  readonly wanted: () => boolean;
  fire(): void;
}

/** What channel 0 has to say about resetting the base timer. */
interface ResetSources {
  /** G1PO0, as loaded. */
  readonly compare: number;
  /** BTRE. */
  readonly resetsAtBit9: boolean;
}

/** The 16-bit base timer (22.1). Its count is worked out from its course, never stepped. */
export class BaseTimer {
  /** fBT1. */
  readonly clock: Clock;
  /** The timer has returned to 0, or is held there. Comes before `changed`. */
  readonly wasReset = new Emitter<void>();
  /** A new course starts now. */
  readonly changed = new Emitter<void>();
  private readonly source: Register<keyof typeof G1BCR0.fields>;
  private readonly control: Register<keyof typeof G1BCR1.fields>;
  private readonly events: TimerEvent[] = [];
  private readonly overflow: InterruptLine;
  private readonly phases: Sensor[];
  private readonly resetPin: Sensor;
  private readonly alarm: Alarm;
  private readonly f1: Clock;
  private readonly state: { course: Course; held: boolean; pulses: number };

  constructor(
    readonly block: Block,
    { clocks, pins, interrupts }: Needs<'clocks' | 'pins' | 'interrupts'>,
    private readonly resetSources: () => ResetSources,
  ) {
    this.f1 = clocks.f1;
    this.clock = block.clock('fBT1');
    this.state = block.state({ course: standingAt(0, 0, false), held: true, pulses: 0 }, 'timer');
    this.alarm = block.alarm('match', () => this.reachEvent());
    this.phases = ['BTA', 'BTB'].map((pin, index) =>
      pins.input(block.scope, pin, { floatingAs: 0, onEdge: () => this.phaseEdge(index) }),
    );
    this.resetPin = pins.input(block.scope, 'BTZ', { floatingAs: 1, onEdge: () => this.replan() });
    this.source = block.register({
      ...G1BCR0,
      beforeWrite: () => this.catchUp(),
      onWrite: () => this.replan(),
      explain: () =>
        this.twoPhase ? 'two-phase pulses' : `fBT1 ${formatFrequency(this.clock.hz)}`,
    });
    this.control = this.register(G1BCR1);
    block.register({
      name: 'G1BT',
      about: 'Base timer register 1',
      section: '22.1',
      address: 0x120,
      size: 2,
      reset: 0,
      read: () => this.count,
      beforeWrite: ({ written, lanes }) => {
        this.replan((this.count & ~lanes) | written);
        return 0;
      },
    });
    this.overflow = interrupts.line('BT1');
    this.requestAt(this.overflow, (course) => this.overflowsOf(course));
  }

  get course(): Course {
    return this.state.course;
  }

  get count(): number {
    return runsFrom(this.course, this.clock.ticks)[0].from;
  }

  /** Kept at 0 by BTS or by the reset pin. */
  get held(): boolean {
    return !this.control.is('BTS') || (this.control.is('RST2') && this.resetPin.level === 0);
  }

  /** The ticks of fBT1 from one 0 to the next, with the present settings. */
  get periodTicks(): number {
    return lengthOf({ ...this.course, runs: this.runsUpFrom(0) });
  }

  /** Declares a register that the timer or its channels go by. */
  register<Field extends string = never>(spec: RegisterSpec<Field>): Register<Field> {
    return this.block.register({
      ...spec,
      beforeWrite: () => this.catchUp(),
      onWrite: (write) => {
        if (write.value !== 0 && this.source.get('BCK') === CountSource.Stopped) {
          this.block.warn('Set BCK in G1BCR0 before the other timer registers', '27.12.1');
        }
        spec.onWrite?.(write);
        this.replan();
      },
    });
  }

  addEvent(event: TimerEvent): void {
    this.events.push(event);
  }

  requestAt(line: InterruptLine, offsets: TimerEvent['offsets']): void {
    this.addEvent({ offsets, wanted: () => line.wanted, fire: () => line.request() });
    line.onWanted(() => this.eventWanted());
  }

  eventWanted(): void {
    this.catchUp();
    this.arm();
  }

  /** Another block's event may come first in the nanosecond of a match, which must not be lost. */
  catchUp(): void {
    if (this.alarm.armed && this.alarm.dueNs <= this.block.nowNs) this.reachEvent();
  }

  private get twoPhase(): boolean {
    return this.source.get('BCK') === CountSource.TwoPhase;
  }

  private get upAndDown(): boolean {
    return this.control.get('UD') === Counting.UpAndDown;
  }

  private get divisor(): number {
    const setting = this.source.get('DIV');
    return setting === UNDIVIDED ? 1 : 2 * (setting + 1);
  }

  /** Starts a new course from the present count, or from one that firmware wrote. */
  replan(written?: number): void {
    this.catchUp();
    const { state, clock, twoPhase } = this;
    if (this.source.get('BCK') === CountSource.F1) clock.follow(this.f1, this.divisor);
    else clock.stop();
    for (const phase of this.phases) phase.setEnabled(twoPhase);
    this.resetPin.setEnabled(this.control.is('RST2'));

    const wasHeld = state.held;
    state.held = this.held;
    if (state.held) {
      this.wasReset.emit();
      return this.follow(standingAt(0, clock.ticks, !wasHeld));
    }
    this.checkModes();
    if (wasHeld) clock.restartPeriod();
    const left = wasHeld ? [{ from: 0, to: 0 }] : runsFrom(this.course, clock.ticks);
    const value = written ?? left[0].from;
    if (twoPhase) return this.follow(standingAt(value, clock.ticks, false));
    const carriesOn = written === undefined && this.course.then !== 'stay' && this.isSettled(left);
    const runs = carriesOn ? left : this.runsUpFrom(value);
    this.follow({ startTick: clock.ticks, arrives: false, runs, then: 'restart' });
  }

  /** Whether no setting can change these runs: the match is past, or the timer is counting down. */
  private isSettled([{ from, to }]: readonly Run[]): boolean {
    return this.upAndDown ? to - from <= RESET_LAG : to >= from && to - from < RESET_LAG;
  }

  private runsUpFrom(from: number): Run[] {
    const { compare, resetsAtBit9 } = this.resetSources();
    let top = HIGHEST_COUNT;
    if (this.control.is('RST1') && from <= compare) {
      top = Math.min(top, compare + RESET_LAG - (this.upAndDown ? 0 : 1));
    }
    if (!this.upAndDown)
      return [{ from, to: resetsAtBit9 ? Math.min(top, from | BIT_9_FULL) : top }];
    return [
      { from, to: top },
      { from: top - 1, to: 1 },
    ];
  }

  /** The bit that IT selects overflows whenever counting takes it from 1 to 0. */
  private overflowsOf(course: Course): number[] {
    if (course.then === 'stay') return [];
    const last = course.runs[course.runs.length - 1].to;
    const full = this.resetSources().resetsAtBit9 ? BIT_9_FULL : HIGHEST_COUNT;
    const atEnd = (last & full) === full ? [lengthOf(course)] : [];
    if (!this.source.is('IT')) return [...atEnd, ...offsetsOf(course, 0x7fff, -1)];
    const downward = [0xbfff, 0x3fff].flatMap((value) => offsetsOf(course, value, -1));
    return [...atEnd, ...offsetsOf(course, 0x8000, 1), ...downward];
  }

  private follow(course: Course): void {
    this.alarm.cancel();
    this.state.course = course;
    this.changed.emit();
    if (course.arrives) this.fireEvents();
    this.arm();
  }

  private reachEvent(): void {
    this.alarm.cancel();
    this.fireEvents();
    const startTick = this.clock.ticks;
    if (startTick < this.restartTick) return this.arm();
    this.wasReset.emit();
    this.follow({ startTick, arrives: true, runs: this.runsUpFrom(0), then: 'repeat' });
  }

  private get restartTick(): number {
    const { course } = this;
    return course.then === 'restart' ? course.startTick + lengthOf(course) : Infinity;
  }

  private fireEvents(): void {
    const { course } = this;
    const tick = this.clock.ticks;
    for (const event of this.events) {
      if (event.wanted() && nextTickAt(course, event.offsets(course), tick - 1) === tick)
        event.fire();
    }
  }

  private arm(): void {
    const { course } = this;
    const tick = this.clock.ticks;
    let next = this.restartTick;
    for (const event of this.events) {
      if (event.wanted()) next = Math.min(next, nextTickAt(course, event.offsets(course), tick));
    }
    if (next === Infinity) this.alarm.cancel();
    else this.alarm.atTick(this.clock, next);
  }

  /** Every edge of either phase counts: up while the first leads (Figure 22.12). */
  private phaseEdge(phase: number): void {
    const { state } = this;
    if (state.held || ++state.pulses < this.divisor) return;
    state.pulses = 0;
    const up = (this.phases[0].level !== this.phases[1].level) === (phase === 0);
    const before = this.count;
    const matched =
      this.control.is('RST1') && before === this.resetSources().compare + RESET_LAG - 1;
    const value = up && matched ? 0 : (before + (up ? 1 : -1)) & HIGHEST_COUNT;
    const watchedBit = this.source.is('IT') ? 0x4000 : 0x8000;
    if (before & ~value & watchedBit && !(up && matched)) this.overflow.request();
    this.clock.pulse();
    if (value === 0) this.wasReset.emit();
    this.follow(standingAt(value, this.clock.ticks, true));
  }

  private checkModes(): void {
    const counting = this.control.get('UD');
    if (this.twoPhase && counting !== Counting.TwoPhase) {
      this.source.warn('BCK may be 10b only with UD at 10b');
    }
    if (this.resetSources().resetsAtBit9 && (this.twoPhase || counting !== Counting.Up)) {
      this.control.warn('BTRE needs the base timer to count f1 upwards');
    }
  }
}

import type { Register } from '../../core/bus/register';
import type { FieldSpec, RegisterWrite } from '../../core/bus/register-spec';
import type { Driver } from '../../core/signal/driver';
import type { Alarm } from '../../core/time/alarm';
import type { Clock } from '../../core/time/clock';
import type { Block } from '../block';
import type { ClockTree } from '../clocks/clock-tree';
import type { InterruptLine } from '../interrupts/contract';
import type { Counter, CounterState, Mode } from './modes/mode';

const COUNT_SOURCES = ['f1', 'f8', 'f2n', 'fC32'] as const;
const BOTH_BYTES = 0xffff;

export const TCK_FIELD: FieldSpec = { bits: [7, 6], values: COUNT_SOURCES };

/** Three-phase motor control, while it has a timer in its charge. */
export interface Supervisor {
  reloadValue(): number;
  /** The timer underflowed or ended its pulse. Returns whether it may request its interrupt. */
  expired(): boolean;
  /** Comes before the trigger loads the counter. */
  triggered?(): void;
  written?(): void;
  startFlagChanged(): void;
}

export interface TimerParts {
  readonly block: Block;
  readonly clocks: ClockTree;
  readonly line: InterruptLine;
  readonly output?: Driver;
}

export function warnOfByteAccess(register: Register, lanes: number): void {
  if (lanes !== BOTH_BYTES) register.warn('Read and write this register 16 bits at a time');
}

/**
 * What timers A and B share: the counter, its reload register, and the way from an underflow to
 * the interrupt and to other timers. The alarm is set only while something heeds those.
 */
export abstract class Timer implements Counter {
  readonly state: CounterState;
  readonly clock: Clock;
  readonly output: Driver | undefined;
  /** Its stored value is the reload register. */
  readonly data: Register;
  abstract readonly modeRegister: Register;
  supervisor: Supervisor | undefined = undefined;
  protected readonly line: InterruptLine;
  private readonly block: Block;
  private readonly clocks: ClockTree;
  private readonly alarm: Alarm;
  /** These three derive from the registers. */
  protected mode!: Mode;
  private leader: Timer | undefined = undefined;
  private followers: readonly Timer[] = [];

  constructor(
    readonly name: string,
    address: number,
    { block, clocks, line, output }: TimerParts,
  ) {
    this.block = block;
    this.clocks = clocks;
    this.line = line;
    this.output = output;
    this.state = block.state<CounterState>({
      started: false,
      count: 0,
      tick: 0,
      toggle: 0,
      triggered: false,
      periodTicks: 0,
    });
    this.clock = block.clock('clock');
    this.alarm = block.alarm('alarm', () => this.alarmFired());
    this.data = block.register({
      name,
      about: `Timer ${name.slice(1)}`,
      address,
      size: 2,
      reset: 0,
      read: (stored) => this.read(stored),
      onRead: (lanes) => warnOfByteAccess(this.data, lanes),
      beforeWrite: (write) => this.beforeDataWrite(write),
      onWrite: (write) => this.dataWritten(write),
      explain: () => this.explain(),
    });
    line.onWanted(() => this.heed());
    block.onReset(() => {
      this.mode = this.selectedMode();
      output?.set(0);
      this.connect();
    });
    block.scope.afterRestore(() => {
      this.mode = this.selectedMode();
      this.follow();
    });
  }

  get reloadValue(): number {
    return this.supervisor ? this.supervisor.reloadValue() : this.data.value;
  }

  get nowNs(): number {
    return this.block.nowNs;
  }

  get sourceHz(): number {
    return this.countSource.hz;
  }

  /** The TAiS or TBiS bit. */
  setStarted(started: boolean): void {
    if (started === this.state.started) return;
    if (started) this.start();
    else if (this.stop()) this.line.request();
    this.supervisor?.startFlagChanged();
  }

  /** The selected event or trigger has come. */
  trigger(): void {
    this.catchUp();
    if (!this.state.started) return;
    this.supervisor?.triggered?.();
    const expired = this.mode.trigger();
    this.schedule(true);
    if (expired) this.expire();
  }

  /** Something wants the next underflow, and those before now are of no concern to it. */
  heed(): void {
    if (this.alarm.armed || !this.state.started) return;
    this.mode.catchUp();
    this.schedule(true);
  }

  /** Due before any change to what the timer has been counting with. */
  catchUp(): void {
    if (!this.state.started || !this.mode.catchUp() || !this.alarm.armed) return;
    this.schedule(true);
    this.expire();
  }

  /** Takes up a change of mode or of the select bits. */
  reconfigure(): void {
    const mode = this.selectedMode();
    if (!this.state.started) this.mode = mode;
    else if (mode === this.mode) {
      this.catchUp();
      this.connect();
      this.applySettings();
    } else {
      this.stop();
      this.mode = mode;
      this.start();
    }
  }

  protected abstract selectedMode(): Mode;

  /** The timer whose overflows and underflows are this one's events or triggers. */
  protected abstract selectedLeader(): Timer | undefined;

  /** Whether the count source reaches the counter, given that the timer is started. */
  protected abstract isClocked(): boolean;

  /** Enables the sensors whose edges matter now. */
  protected abstract listen(): void;

  /** Warns of settings that must not be in force while the timer counts. */
  protected checkSettings(): void {}

  /** Whether the timer register shows and keeps a result, so that firmware cannot write it. */
  protected holdsResult(): boolean {
    return false;
  }

  protected explain(): string {
    return `${this.mode.explain()}${this.state.started ? '' : ' (stopped)'}`;
  }

  protected expire(): void {
    if (this.followers.length > 0) this.followers.forEach((follower) => follower.trigger());
    if (!this.supervisor || this.supervisor.expired()) this.line.request();
  }

  protected gateClock(): void {
    if (this.state.started && this.isClocked()) this.clock.follow(this.countSource);
    else this.clock.stop();
  }

  private get countSource(): Clock {
    return this.clocks[COUNT_SOURCES[this.modeRegister.get('TCK')]];
  }

  private start(): void {
    this.state.started = true;
    this.state.tick = this.clock.ticks;
    this.checkSettings();
    this.connect();
    this.mode.start();
    this.schedule(true);
  }

  private stop(): boolean {
    this.catchUp();
    const interrupts = this.mode.stop();
    Object.assign(this.state, { started: false, triggered: false, toggle: 0 });
    this.alarm.cancel();
    this.connect();
    this.output?.set(0);
    return interrupts;
  }

  private connect(): void {
    this.gateClock();
    this.listen();
    this.follow();
    this.leader?.heed();
  }

  /** Followers are kept in order of name, so that the order does not depend on history. */
  private follow(): void {
    const leader = this.state.started ? this.selectedLeader() : undefined;
    if (leader === this.leader) return;
    if (this.leader) this.leader.followers = this.leader.followers.filter((one) => one !== this);
    this.leader = leader;
    if (!leader) return;
    leader.followers = [...leader.followers, this].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  private applySettings(): void {
    this.mode.settingsChanged();
    this.schedule(true);
  }

  private schedule(heeded: boolean): void {
    const tick = this.mode.nextTick(heeded);
    if (tick === Infinity) this.alarm.cancel();
    else this.alarm.atTick(this.clock, tick);
  }

  /** The alarm lapses only once a request finds the one before it still waiting. */
  private alarmFired(): void {
    const expired = this.mode.catchUp();
    this.schedule(this.line.wanted || this.followers.length > 0 || this.supervisor !== undefined);
    if (expired) this.expire();
  }

  private read(stored: number): number {
    if (this.state.started) return this.mode.read();
    return this.holdsResult() ? stored : this.state.count;
  }

  private beforeDataWrite({ previous, value }: RegisterWrite): number {
    this.catchUp();
    return this.holdsResult() ? previous : value;
  }

  private dataWritten({ previous, value, lanes }: RegisterWrite): void {
    warnOfByteAccess(this.data, lanes);
    if (!this.state.started) this.state.count = value;
    else if (value !== previous) {
      this.checkSettings();
      this.applySettings();
    }
    this.supervisor?.written?.();
  }
}

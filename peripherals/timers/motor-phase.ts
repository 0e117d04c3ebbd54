import type { Register } from '../../core/bus/register';
import type { Driver } from '../../core/signal/driver';
import { bitOf } from '../../core/signal/level';
import type { Alarm } from '../../core/time/alarm';
import type { Clock } from '../../core/time/clock';
import type { Block } from '../block';
import type { Pins } from '../pins/pins';
import { type Supervisor, warnOfByteAccess } from './timer';
import type { TimerA } from './timer-a';

/** A phase is a pair of bits, positive in bit 0 and negative in bit 1. A 1 is the inactive level. */
const BOTH_INACTIVE = 3;

export interface PhaseConfig {
  readonly name: 'U' | 'V' | 'W';
  readonly timer: number;
  /** Of TAi1. */
  readonly address: number;
  /** Of its pair in IDB0 and IDB1. */
  readonly lsb: number;
}

/** The settings that the three phases share. */
export interface PhaseControls {
  readonly f1: Clock;
  /** In periods of f1; 0 for none. */
  deadTimeTicks(): number;
  /** INV11. */
  alternatesRegisters(): boolean;
  /** INV16. */
  deadTimeFollowsOutput(): boolean;
  /** INV14. */
  isActiveHigh(): boolean;
  /** Comes before the pins change. */
  bothActive(): void;
}

/** One phase of Figure 16.1: its timer A, output shift register, dead time timer and two pins. */
export class MotorPhase implements Supervisor {
  readonly state: { present: number; next: number; output: number; reloadControl: boolean };
  private readonly second: Register;
  private readonly deadTime: Alarm;
  private readonly drivers: readonly Driver[];

  constructor(
    block: Block,
    pins: Pins,
    readonly config: PhaseConfig,
    readonly timer: TimerA,
    private readonly controls: PhaseControls,
  ) {
    const { name, address } = config;
    this.state = block.state<MotorPhase['state']>(
      { present: BOTH_INACTIVE, next: BOTH_INACTIVE, output: BOTH_INACTIVE, reloadControl: false },
      name,
    );
    this.second = block.register({
      name: `${timer.name}1`,
      about: `Timer A${config.timer}-1: the first half of each ${name}-phase carrier cycle`,
      address,
      size: 2,
      reset: 0,
      onWrite: ({ lanes }) => warnOfByteAccess(this.second, lanes),
    });
    this.deadTime = block.alarm(`${name}-dead-time`, () => this.drive());
    this.drivers = [pins.output(name), pins.output(`/${name}`)];
  }

  /** In three-phase mode 1, TAi1 and TAi take turns, TAi1 first (Figure 16.5). */
  reloadValue(): number {
    return this.state.reloadControl ? this.second.value : this.timer.data.value;
  }

  triggered(): void {
    this.state.reloadControl = this.controls.alternatesRegisters() && !this.state.reloadControl;
  }

  startFlagChanged(): void {
    this.state.reloadControl = false;
  }

  /** The shift register is a ring, so one transfer serves every later carrier cycle. */
  expired(): boolean {
    this.load(this.state.next, this.state.present, true);
    return true;
  }

  transfer(IDB0: number, IDB1: number, startsDeadTime: boolean): void {
    const { lsb } = this.config;
    this.load((IDB0 >> lsb) & BOTH_INACTIVE, (IDB1 >> lsb) & BOTH_INACTIVE, startsDeadTime);
  }

  /** An output turns inactive at once, and active only while the dead time timer is at rest. */
  drive(): void {
    const state = this.state;
    state.output = this.deadTime.armed ? state.output | state.present : state.present;
    if (state.output === 0) this.controls.bothActive();
    const levels = this.controls.isActiveHigh() ? ~state.output : state.output;
    // The side that lets go does so first, so that watchers never see both active.
    const first = state.output & 1 ? 0 : 1;
    this.drivers[first].set(bitOf(levels & (1 << first)));
    this.drivers[1 - first].set(bitOf(levels & (2 >> first)));
  }

  private load(present: number, next: number, startsDeadTime: boolean): void {
    const { state, controls } = this;
    const rose = (present & ~state.present) !== 0;
    state.present = present;
    state.next = next;
    const ticks = controls.deadTimeTicks();
    if (ticks > 0 && (controls.deadTimeFollowsOutput() ? rose : startsDeadTime)) {
      this.deadTime.afterTicks(controls.f1, ticks);
    }
    this.drive();
  }
}

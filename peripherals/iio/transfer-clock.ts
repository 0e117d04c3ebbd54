import type { Alarm } from '../../core/time/alarm';
import type { Clock } from '../../core/time/clock';
import type { ClockTree } from '../clocks/clock-tree';
import type { BaseTimer } from './base-timer';
import { nextTickAt } from './course';
import type { WaveformChannel } from './waveform-channel';

/** By a unit's two bits of CCS. At 0, unit 1 takes its clock from the channels and unit 0 has none. */
const SOURCES = [undefined, 'f1', 'f2n', 'f8'] as const;
/** Frequencies are kept in these parts of a hertz, so that thirds and the like stay exact. */
const HZ_STEPS = 2520;

/** What unit 1 has of the base timer. */
interface ChannelClock {
  readonly timer: BaseTimer;
  /** The channel whose matches are the clock's edges. */
  readonly channel: () => WaveformChannel;
}

/** The internal transfer clock of a communication unit (Tables 22.13, 22.14, 22.21, 22.26, 22.27). */
export class TransferClock {
  constructor(
    private readonly clocks: ClockTree,
    private readonly selection: () => number,
    private readonly channels: ChannelClock | undefined,
  ) {}

  /** The bit rate; 0 while there is no clock. */
  get hz(): number {
    const { source, timer } = this;
    return source?.hz ?? (timer ? timer.clock.hz / (2 * timer.periodTicks) : 0);
  }

  /** Whether the clock's pin is inverted by its channel's INV bit. */
  get inverted(): boolean {
    return !this.source && this.channels?.channel().inverts === true;
  }

  /** Sets the alarm for the clock's next edge, if one is in sight. */
  awaitEdge(alarm: Alarm): void {
    const { source, timer, channels } = this;
    if (alarm.armed && alarm.dueNs <= (timer?.block.nowNs ?? -1)) return;
    alarm.cancel();
    if (source) alarm.afterTicks(source, 1);
    else if (timer && channels) {
      const { course, clock } = timer;
      const tick = nextTickAt(course, channels.channel().matches(course), clock.ticks);
      if (tick !== Infinity) alarm.atTick(clock, tick);
    }
  }

  /** Sets the alarm that many bits ahead, if there is a clock to go by. */
  awaitBits(alarm: Alarm, bits: number): void {
    const { source, timer } = this;
    if (source) alarm.afterTicks(source, bits);
    else if (timer) alarm.afterTicks(timer.clock, bits * 2 * timer.periodTicks);
  }

  /** Makes `halfBits` tick twice a bit. With `afresh`, its next tick is half a bit from now. */
  drive(halfBits: Clock, afresh: boolean): void {
    const { source, timer } = this;
    if (source) halfBits.oscillate(Math.round(2 * source.hz * HZ_STEPS), HZ_STEPS);
    else if (timer) halfBits.follow(timer.clock, timer.periodTicks);
    if (afresh) halfBits.restartPeriod();
  }

  private get source(): Clock | undefined {
    const name = SOURCES[this.selection()];
    return name && this.clocks[name];
  }

  private get timer(): BaseTimer | undefined {
    const timer = this.channels?.timer;
    return timer?.held ? undefined : timer;
  }
}

import type { Drive } from '../../core/signal/level';
import { Alarm } from '../../core/time/alarm';
import { Clock } from '../../core/time/clock';
import type { Block } from '../block';
import type { Pin } from './pins';

export const GENERATOR_COUNT = 16;

/** What a signal generator plays onto a pin, in ticks of its own clock. */
export interface Signal {
  /** The clock runs at `milliHz / 1000`. */
  readonly milliHz: number;
  /** How many times it plays; for ever if null. The last step then stays. */
  readonly repeat: number | null;
  readonly steps:
    | { readonly drives: readonly Drive[]; readonly ticks: readonly number[] }
    /** One a tick. */
    | { readonly volts: readonly number[] };
}

class Generator {
  private readonly clock: Clock;
  private readonly alarm: Alarm;
  private pin: Pin | undefined = undefined;
  private signal: Signal | undefined = undefined;
  private startTick = 0;

  constructor(block: Block, name: string, pad: (name: string) => Pin) {
    const scope = block.scope.child(name);
    this.clock = new Clock(scope, 'clock');
    this.alarm = new Alarm(scope, 'step', () => this.step());
    // Not `scope.state`: a signal never changes, so checkpoints can share it.
    scope.customState<[pin: string, signal: Signal, startTick: number] | null>('playing', {
      save: () => (this.pin && this.signal ? [this.pin.name, this.signal, this.startTick] : null),
      restore: (saved) => {
        this.pin = saved ? pad(saved[0]) : undefined;
        [, this.signal, this.startTick] = saved ?? ['', undefined, 0];
      },
    });
  }

  get playingOn(): Pin | undefined {
    return this.pin;
  }

  play(pin: Pin, signal: Signal): void {
    this.clock.oscillate(signal.milliHz, 1000);
    this.clock.restartPeriod();
    [this.pin, this.signal, this.startTick] = [pin, signal, this.clock.ticks];
    const { steps, repeat } = signal;
    if ('volts' in steps) return this.step();
    let periodTicks = 0;
    const offsets = steps.ticks.map((ticks) => (periodTicks += ticks) - ticks);
    if (repeat !== null) {
      const lastStep = periodTicks * (repeat - 1) + offsets[offsets.length - 1];
      this.alarm.afterTicks(this.clock, lastStep);
    }
    pin.outside.play(this.clock, {
      startTick: this.startTick,
      offsets,
      drives: steps.drives,
      periodTicks,
    });
  }

  /** Leaves the pin as it is at this moment. */
  stop(): void {
    const pin = this.pin;
    this.pin = this.signal = undefined;
    this.alarm.cancel();
    pin?.outside.set(pin.outside.drive);
  }

  private step(): void {
    const { pin, signal } = this;
    if (!pin || !signal || !('volts' in signal.steps)) return this.stop();
    const { volts } = signal.steps;
    const index = this.clock.ticks - this.startTick;
    if (index + 1 < volts.length * (signal.repeat ?? Infinity))
      this.alarm.afterTicks(this.clock, 1);
    else this.stop();
    pin.analog.set('outside', volts[index % volts.length]);
  }
}

/** Clocks, pulse trains and analog waveforms made inside the machine, so that they keep its time. */
export class Generators {
  private readonly pool: readonly Generator[];

  constructor(
    private readonly block: Block,
    pad: (name: string) => Pin,
  ) {
    this.pool = Array.from(
      { length: GENERATOR_COUNT },
      (_, i) => new Generator(block, `generator${i}`, pad),
    );
  }

  hasRoomFor(pin: Pin): boolean {
    return this.pool.some(({ playingOn }) => playingOn === undefined || playingOn === pin);
  }

  play(pin: Pin, signal: Signal): void {
    this.stop(pin);
    const free = this.pool.find(({ playingOn }) => playingOn === undefined);
    if (free) free.play(pin, signal);
    else
      this.block.warn(
        `All ${GENERATOR_COUNT} signal generators are busy, so none drives ${pin.name}`,
      );
  }

  stop(pin: Pin): void {
    for (const generator of this.pool) if (generator.playingOn === pin) generator.stop();
  }
}

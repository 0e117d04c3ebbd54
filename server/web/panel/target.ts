import { Emitter } from '../../../core/signal/outlet';
import type { Result } from '../../pins/protocol';
import type { SimEvent } from '../../session/topics';
import type { Link } from './link';

export type PinState = Result<'pin.list'>['pins'][number];
export type DeviceState = Result<'device.list'>['devices'][number];

/** What the page shows all the time, as it was at one moment. */
export type Sample = Result<'sim.status'> &
  Result<'sim.speed'> &
  Result<'pin.list'> &
  Result<'device.list'> & { readonly cpu: Result<'cpu.get'> };

export type Greeting = Omit<Result<'hello'>, 'pins'> & Sample;

const SAMPLE_PAUSE_MS = 50;

/**
 * The chip at the other end. Pins and devices are polled: a subscription would make the emulator
 * produce every edge of every signal, which costs it speed.
 */
export class Target {
  /** On each connection, before its first sample. It may be another chip than the last time. */
  readonly greeted = new Emitter<Greeting>();
  readonly sampled = new Emitter<Sample>();
  readonly simChanged = new Emitter<SimEvent & { readonly t: number }>();
  private isGreeted = false;

  constructor(readonly link: Link) {
    link.opened.watch(() => void link.attempt(() => this.greet()));
    link.closed.watch(() => (this.isGreeted = false));
    link.events.watch((events) => {
      for (const { t, topic, value } of events) {
        if (topic === 'sim') this.simChanged.emit({ ...(value as SimEvent), t });
      }
    });
    this.poll(SAMPLE_PAUSE_MS, async () => this.sampled.emit(await this.sample()));
  }

  /** Subscribes, and gives what was put out up to that very moment. */
  async join(topics: string[]): Promise<Result<'sim.recent'>> {
    const { link } = this;
    const [recent] = await link.together(() => [
      link.call('sim.recent'),
      link.call('subscribe', { topics }),
    ]);
    return recent;
  }

  /** Repeats `task` while there is a chip to ask. */
  poll(pauseMs: number, task: () => Promise<unknown>): void {
    this.link.poll(pauseMs, async () => this.isGreeted && task());
  }

  private async greet(): Promise<void> {
    const { link } = this;
    link.send('subscribe', { topics: ['sim'] });
    const [hello, sample] = await Promise.all([link.call('hello'), this.sample()]);
    this.greeted.emit({ ...hello, ...sample });
    this.isGreeted = true;
    this.sampled.emit(sample);
  }

  private async sample(): Promise<Sample> {
    const { link } = this;
    const [status, speed, pins, devices, cpu] = await link.together(() => [
      link.call('sim.status'),
      link.call('sim.speed'),
      link.call('pin.list'),
      link.call('device.list'),
      link.call('cpu.get'),
    ]);
    return { ...status, ...speed, ...pins, ...devices, cpu };
  }
}

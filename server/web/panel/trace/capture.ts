import { Emitter } from '../../../../core/signal/outlet';
import type { Events } from '../link';
import type { Greeting, PinState, Sample, Target } from '../target';
import { Edges, FLOATING, type State, UNKNOWN } from './edges';

const MOST_LANES = 16;
const FIRST_LANES = 6;
const EDGES_A_LANE = 2 ** 19;

export interface Lane {
  readonly pin: string;
  readonly edges: Edges;
  /** Until the server has taken the subscription, edges may pass unseen. */
  subscribed: boolean;
}

function stateOf(level: PinState['level']): State {
  return level === 'z' ? FLOATING : level;
}

/** The pins that someone has named, then those that the firmware drives. */
function interestingPins(pins: readonly PinState[]): string[] {
  const labelled = pins.filter(({ label }) => label !== undefined);
  const outputs = pins.filter(({ direction }) => direction === 'out');
  return [...new Set([...labelled, ...outputs])].slice(0, FIRST_LANES).map(({ pin }) => pin);
}

/** Records the traced pins, which are the only ones that the page subscribes to. */
export class Capture {
  readonly lanesChanged = new Emitter<void>();
  /** The record is complete up to here. */
  nowNs = 0;
  lostEvents = 0;
  private readonly byTopic = new Map<string, Lane>();
  /** Once the user has chosen pins, none are chosen for them. */
  private chosen = false;

  constructor(private readonly target: Target) {
    target.greeted.watch((greeting) => this.restart(greeting));
    target.sampled.watch((sample) => this.catchUp(sample));
    target.link.events.watch((events) => this.record(events));
    target.link.lost.watch((count) => {
      this.lostEvents += count;
      this.breakOff(this.nowNs);
    });
  }

  get lanes(): Lane[] {
    return [...this.byTopic.values()];
  }

  has(pin: string): boolean {
    return this.byTopic.has(`pin:${pin}`);
  }

  add(pin: string): void {
    if (this.has(pin)) return;
    if (this.byTopic.size === MOST_LANES) {
      return this.target.link.failed.emit(`The trace holds at most ${MOST_LANES} pins`);
    }
    this.chosen = true;
    this.open([pin]);
  }

  remove(pin: string): void {
    this.chosen = true;
    this.byTopic.delete(`pin:${pin}`);
    this.target.link.send('unsubscribe', { topics: [`pin:${pin}`] });
    this.lanesChanged.emit();
  }

  private open(pins: readonly string[]): void {
    const { link } = this.target;
    for (const pin of pins) {
      const lane = { pin, edges: new Edges(EDGES_A_LANE), subscribed: false };
      this.byTopic.set(`pin:${pin}`, lane);
      void link.attempt(async () => {
        const [, { time }, { level }] = await link.together(() => [
          link.call('subscribe', { topics: [`pin:${pin}`] }),
          link.call('sim.status'),
          link.call('pin.get', { pin }),
        ]);
        lane.edges.record(time, stateOf(level));
        lane.subscribed = true;
      });
    }
    this.lanesChanged.emit();
  }

  private restart({ pins, time }: Greeting): void {
    const kept = this.lanes
      .map(({ pin }) => pin)
      .filter((name) => pins.some(({ pin }) => pin === name));
    this.byTopic.clear();
    this.nowNs = time;
    this.lostEvents = 0;
    this.open(this.chosen ? kept : interestingPins(pins));
  }

  private record(events: Events): void {
    for (const { t, topic, value } of events) {
      this.byTopic.get(topic)?.edges.record(t, stateOf(value as PinState['level']));
      if (topic === 'sim' && 'timeMoved' in (value as object))
        this.breakOff(Math.min(t, this.nowNs));
      this.nowNs = t;
    }
  }

  private breakOff(timeNs: number): void {
    for (const { edges } of this.lanes) edges.record(timeNs, UNKNOWN);
  }

  /** A sample comes after all events up to its time, so it tells the level after a break. */
  private catchUp({ time, pins }: Sample): void {
    this.nowNs = time;
    for (const { pin, level } of pins) {
      const lane = this.byTopic.get(`pin:${pin}`);
      if (lane?.subscribed) lane.edges.record(time, stateOf(level));
    }
  }
}

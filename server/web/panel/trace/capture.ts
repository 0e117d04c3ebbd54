import { Emitter } from '../../../../core/signal/outlet';
import type { Events, Link } from '../link';
import type { PinState, Target } from '../target';
import { Edges, FLOATING, type State, UNKNOWN } from './edges';

const MOST_LANES = 16;
const FIRST_LANES = 6;
const EDGES_A_LANE = 2 ** 19;
const POLL_PAUSE_MS = 40;

export interface Lane {
  readonly pin: string;
  readonly edges: Edges;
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
  readonly advanced = new Emitter<void>();
  /** The record reaches up to here. */
  nowNs = 0;
  lostEvents = 0;
  /** By pin, the function name under which the user asked for it. */
  readonly aliases = new Map<string, string>();
  private readonly byTopic = new Map<string, Lane>();
  /** Once the user has chosen pins, none are chosen for them. */
  private chosen = false;

  constructor(
    target: Target,
    private readonly link: Link,
  ) {
    target.greeted.watch(({ pins }) => {
      const kept = this.lanes.filter((lane) => pins.some(({ pin }) => pin === lane.pin));
      this.restart(this.chosen ? kept.map(({ pin }) => pin) : interestingPins(pins));
    });
    link.opened.watch(() => this.restart(this.lanes.map(({ pin }) => pin)));
    link.events.watch((events) => this.record(events));
    link.lost.watch((count) => {
      this.lostEvents += count;
      this.breakOff(this.nowNs);
    });
    link.poll(POLL_PAUSE_MS, () => this.catchUp());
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
      return this.link.failed.emit(`The trace holds at most ${MOST_LANES} pins`);
    }
    this.chosen = true;
    this.open([pin]);
  }

  remove(pin: string): void {
    this.chosen = true;
    this.byTopic.delete(`pin:${pin}`);
    this.link.send('unsubscribe', { topics: [`pin:${pin}`] });
    this.lanesChanged.emit();
  }

  private open(pins: readonly string[]): void {
    for (const pin of pins) this.byTopic.set(`pin:${pin}`, { pin, edges: new Edges(EDGES_A_LANE) });
    this.link.send('subscribe', { topics: ['sim', ...this.byTopic.keys()] });
    this.lanesChanged.emit();
  }

  private restart(pins: readonly string[]): void {
    this.link.send('unsubscribe');
    this.byTopic.clear();
    this.lostEvents = 0;
    this.open(pins);
  }

  private record(events: Events): void {
    for (const { t, topic, value } of events) {
      this.byTopic.get(topic)?.edges.record(t, stateOf(value as PinState['level']));
      if (topic === 'sim' && 'timeMoved' in (value as object))
        this.breakOff(Math.min(t, this.nowNs));
      this.nowNs = t;
    }
    this.advanced.emit();
  }

  private breakOff(timeNs: number): void {
    for (const { edges } of this.lanes) edges.record(timeNs, UNKNOWN);
  }

  /** An answer comes after all events up to its time, so it gives the level at a start or after a break. */
  private async catchUp(): Promise<void> {
    const { link, lanes } = this;
    const [{ time }, levels] = await link.together(() => [
      link.call('sim.status'),
      Promise.all(lanes.map(({ pin }) => link.call('pin.get', { pin }))),
    ]);
    lanes.forEach(({ edges }, i) => edges.record(time, stateOf(levels[i].level)));
    this.nowNs = time;
    this.advanced.emit();
  }
}

import type { Driver } from '../../core/signal/driver';
import type { Net } from '../../core/signal/net';
import { Alarm } from '../../core/time/alarm';
import { BoardDevice, checkRange, type DeviceHost, LONGEST_DELAY_NS } from './device';

interface EncoderOptions {
  readonly a: Net;
  readonly b: Net;
  /** From one detent to the next: 1, 2 or, by default, 4. */
  readonly edgesPerStep?: number;
  /** From one edge to the next while it turns; 1 ms by default. */
  readonly edgeNs?: number;
}

type EncoderView = { readonly position: number };

const MOST_STEPS = 1_000_000;
/** Whether contacts A and B are closed, in each quarter of a cycle. A leads when turning up. */
const PHASES = [
  [false, false],
  [true, false],
  [true, true],
  [false, true],
];

/** A quadrature encoder: two contacts to ground, with pull-ups. */
export class Encoder extends BoardDevice<EncoderView> {
  /** Both in edges. */
  private readonly state: { at: number; target: number };
  private readonly contacts: readonly Driver[];
  private readonly pause: Alarm;
  private readonly edgesPerStep: number;
  private readonly edgeNs: number;

  constructor(host: DeviceHost, name: string, options: EncoderOptions) {
    super(host, 'encoder', name);
    const { a, b, edgesPerStep = 4, edgeNs = 1_000_000 } = options;
    this.edgesPerStep = checkRange(
      `The edges a step of ${name}`,
      edgesPerStep,
      1,
      4,
      'power of two',
    );
    this.edgeNs = checkRange(`The edge time of ${name}, in ns,`, edgeNs, 1, LONGEST_DELAY_NS);
    this.state = this.scope.state('state', { at: 0, target: 0 });
    this.contacts = [this.output('a', a, 'pull-up'), this.output('b', b, 'pull-up')];
    this.pause = new Alarm(this.scope, 'pause', () => this.makeEdge());
    this.defineAction(
      'turn',
      (steps) => {
        this.state.target += steps * this.edgesPerStep;
        if (!this.pause.armed) this.makeEdge();
      },
      (steps) => checkRange(`The steps to turn ${name}`, steps, -MOST_STEPS, MOST_STEPS),
    );
  }

  view(): EncoderView {
    return { position: Math.floor(this.state.at / this.edgesPerStep) };
  }

  private makeEdge(): void {
    const { state } = this;
    if (state.at === state.target) return;
    state.at += Math.sign(state.target - state.at);
    this.pause.after(this.edgeNs);
    PHASES[state.at & 3].forEach((closed, i) => this.contacts[i].set(closed ? 0 : 'pull-up'));
    if (state.at % this.edgesPerStep === 0) this.announce();
  }
}

import type { Driver } from '../../core/signal/driver';
import type { Bit, Drive } from '../../core/signal/level';
import type { Net } from '../../core/signal/net';
import { Clock } from '../../core/time/clock';
import { NS_PER_SECOND } from '../../core/time/units';
import { BoardDevice, checkRange, type DeviceHost, LONGEST_DELAY_NS } from './device';

interface ButtonOptions {
  readonly pin: Net;
  /** The level while it is pressed; 0 by default. */
  readonly active?: Bit;
  /** Whether it has its own resistor to the other level, as by default. */
  readonly pull?: boolean;
  /** How long the contact chatters after each press and release; 0 by default. */
  readonly bounceNs?: number;
}

type ButtonView = { readonly pressed: boolean };

/** When the contact changes, as parts of the bounce time. The same every time, so runs repeat. */
const BOUNCES = [0, 0.1, 0.25, 0.45, 0.6, 0.9, 1];

export class Button extends BoardDevice<ButtonView> {
  private readonly state: { pressed: boolean };
  private readonly contact: Driver;
  private readonly nanoseconds: Clock;
  private readonly drives: readonly [released: Drive, pressed: Drive];
  private readonly offsetsNs: readonly number[];

  constructor(host: DeviceHost, name: string, options: ButtonOptions) {
    super(host, 'button', name);
    const { pin, active = 0, pull = true, bounceNs = 0 } = options;
    checkRange(`The bounce time of ${name}, in ns,`, bounceNs, 0, LONGEST_DELAY_NS);
    this.offsetsNs = bounceNs === 0 ? [0] : BOUNCES.map((part) => Math.round(part * bounceNs));
    this.drives = [!pull ? 'z' : active === 0 ? 'pull-up' : 'pull-down', active];
    this.state = this.scope.state<typeof this.state>('state', { pressed: false });
    this.contact = this.output('contact', pin, this.drives[0]);
    this.nanoseconds = new Clock(this.scope, 'clock');
    this.nanoseconds.oscillate(NS_PER_SECOND);
    this.defineAction('press', () => this.move(true));
    this.defineAction('release', () => this.move(false));
  }

  view(): ButtonView {
    return { pressed: this.state.pressed };
  }

  private move(pressed: boolean): void {
    if (pressed === this.state.pressed) return;
    this.state.pressed = pressed;
    this.announce();
    this.contact.play(this.nanoseconds, {
      startTick: this.nanoseconds.ticks,
      offsets: this.offsetsNs,
      drives: this.offsetsNs.map((_, i) => this.drives[(i + Number(pressed)) % 2]),
    });
  }
}

import type { Net } from '../../core/signal/net';
import { BoardDevice, type DeviceHost } from './device';

interface PullOptions {
  readonly pin: Net;
  readonly direction: 'up' | 'down';
}

type PullView = Pick<PullOptions, 'direction'>;

export class PullResistor extends BoardDevice<PullView> {
  private readonly direction: PullOptions['direction'];

  constructor(host: DeviceHost, name: string, { pin, direction }: PullOptions) {
    super(host, 'pull', name);
    this.direction = direction;
    this.output('resistor', pin, `pull-${direction}`);
  }

  view(): PullView {
    return { direction: this.direction };
  }
}

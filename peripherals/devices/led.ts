import type { Bit } from '../../core/signal/level';
import type { Net } from '../../core/signal/net';
import { BoardDevice, type DeviceHost } from './device';

interface LedOptions {
  readonly pin: Net;
  /** The level that lights it; 1 by default. */
  readonly active?: Bit;
}

type LedView = { readonly on: boolean };

export class Led extends BoardDevice<LedView> {
  private restores = 0;

  constructor(
    host: DeviceHost,
    name: string,
    private readonly options: LedOptions,
  ) {
    super(host, 'led', name);
    this.scope.afterRestore(() => this.restores++);
  }

  view(): LedView {
    return { on: this.options.pin.level === (this.options.active ?? 1) };
  }

  /** The net is watched only while the LED is, so one on a fast PWM output costs nothing. */
  protected override watch(listener: (view: LedView) => void): () => void {
    let shown = this.view().on;
    let restores = this.restores;
    return this.options.pin.watch(() => {
      const view = this.view();
      // Between floating and the dark level nothing changes. After a restore, `shown` is stale.
      if (view.on !== shown || restores !== this.restores) listener(view);
      shown = view.on;
      restores = this.restores;
    });
  }
}

import type { AnalogNet } from '../../core/signal/analog-net';
import { SUPPLY_VOLTS } from '../pins/pins';
import { BoardDevice, checkRange, type DeviceHost } from './device';

interface PotentiometerOptions {
  readonly wiper: AnalogNet;
  /** From 0 to 1; the middle by default. */
  readonly position?: number;
  /** At positions 0 and 1; ground and the supply by default. */
  readonly lowVolts?: number;
  readonly highVolts?: number;
}

type PotentiometerView = { readonly position: number; readonly volts: number };

export class Potentiometer extends BoardDevice<PotentiometerView> {
  private readonly state: { position: number };

  constructor(
    host: DeviceHost,
    name: string,
    private readonly options: PotentiometerOptions,
  ) {
    super(host, 'potentiometer', name);
    const check = (position: number | undefined): number =>
      checkRange(`The position of ${name}`, position, 0, 1, 'number');
    this.state = this.scope.state('state', { position: 0 });
    this.turnTo(check(options.position ?? 0.5));
    this.defineAction('set', (position) => this.turnTo(position), check);
  }

  view(): PotentiometerView {
    const { lowVolts = 0, highVolts = SUPPLY_VOLTS } = this.options;
    const { position } = this.state;
    return { position, volts: lowVolts + position * (highVolts - lowVolts) };
  }

  private turnTo(position: number): void {
    this.state.position = position;
    this.announce();
    this.options.wiper.set('outside', this.view().volts);
  }
}

import { type Connection, Driver } from '../../core/signal/driver';
import type { Drive } from '../../core/signal/level';
import type { Net } from '../../core/signal/net';
import type { Scope } from '../../core/state/scope';
import type { Pins } from '../pins/pins';
import { OUTPUT_TABLE, ROUTED_OUTPUTS } from './output-table';

/** These have no P-channel transistor and no pull-up (Figure 24.6). */
export const OPEN_DRAIN_PINS: readonly string[] = ['P7_0', 'P7_1'];

/** The output stage of one pin: the port's own driver, and a switch for each peripheral output. */
export class Pad {
  readonly net: Net;
  readonly port: Driver;
  private readonly switches: (readonly [output: string, connection: Connection])[];

  constructor(
    scope: Scope,
    pins: Pins,
    readonly name: string,
  ) {
    this.net = pins.pad(name).net;
    this.port = new Driver(scope, name);
    this.port.connect(this.net);
    const outputs = ROUTED_OUTPUTS[name] ?? Object.keys(OUTPUT_TABLE[name]?.functions ?? {});
    const options = { enabled: false, openDrain: OPEN_DRAIN_PINS.includes(name) };
    this.switches = outputs.map((output) => [
      output,
      pins.output(output).connect(this.net, options),
    ]);
  }

  /** Changes the port's drive and the peripheral output together, with no glitch between. */
  configure(portDrive: Drive, output: string | undefined): void {
    if (this.switches.length === 0) return this.port.set(portDrive);
    this.net.change(() => {
      this.port.set(portDrive);
      for (const [name, connection] of this.switches) connection.setEnabled(name === output);
    });
  }
}

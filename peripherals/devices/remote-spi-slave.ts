import type { Door } from '../../core/machine/input-log';
import type { DeviceHost } from './device';
import { RemoteSlave, type SlaveWrite } from './remote-slave';
import { checkSpiWiring, type SpiWiring } from './spi-master';
import { SpiSlave } from './spi-slave';
import type { Terminals } from './terminals';

/**
 * It asks when it is selected, and after each byte once its answer is used up, since it cannot know
 * whether the master will go on. With no MISO it only listens. A missing answer reads as FF.
 */
export class RemoteSpiSlave extends RemoteSlave {
  private readonly state: { wiring: SpiWiring | null };
  private readonly bus: SpiSlave;
  private readonly door: Door<SpiWiring | null>;

  constructor(
    host: DeviceHost,
    name: string,
    private readonly terminals: Terminals,
  ) {
    super(host, name);
    this.state = this.scope.state<typeof this.state>('state', { wiring: null });
    this.bus = new SpiSlave(this.scope, terminals.nets, {
      driveMiso: (level) => terminals.driver(this.wiring?.miso)?.set(level),
      selected: () => this.prepareByte(),
      received: (byte) => {
        this.keepByte(byte);
        this.prepareByte();
        // Without chip select no transaction ever ends, so each byte is reported alone.
        if (this.wiring?.cs === undefined) this.flushWrite();
      },
      nextByte: () => this.takeByte(),
      deselected: () => this.endTransaction(),
    });
    this.door = host.inputs.door<SpiWiring | null>(this.scope, 'wiring', (wiring) =>
      this.rewire(wiring),
    );
  }

  /** Null while it is on no bus. */
  get wiring(): SpiWiring | null {
    return this.state.wiring;
  }

  attach(wiring: SpiWiring): void {
    this.door(checkSpiWiring(this.terminals, wiring));
  }

  detach(): void {
    this.door(null);
  }

  protected get context(): Pick<SlaveWrite, 'address'> {
    return {};
  }

  private prepareByte(): void {
    if (this.wiring?.miso !== undefined) this.requestIfEmpty();
  }

  private rewire(wiring: SpiWiring | null): void {
    const { terminals, bus } = this;
    bus.detach();
    this.endTransaction();
    terminals.driver(this.wiring?.miso)?.set('z');
    this.state.wiring = wiring;
    if (!wiring) return;
    const [sck, mosi, cs] = [wiring.sck, wiring.mosi, wiring.cs].map((pin) =>
      terminals.indexOf(pin),
    );
    bus.attach({ sck, mosi, cs, mode: wiring.mode ?? 0, lsbFirst: wiring.lsbFirst ?? false });
  }
}

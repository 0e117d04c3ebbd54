import type { Door } from '../../core/machine/input-log';
import { checkRange, type DeviceHost } from './device';
import { I2cSlave } from './i2c-slave';
import { RemoteSlave, type SlaveWrite } from './remote-slave';
import type { Terminals } from './terminals';

interface I2cSlaveWiring {
  readonly scl: string;
  readonly sda: string;
  /** Of 7 bits. It answers to all of them. */
  readonly addresses: readonly number[];
}

/** It acknowledges every write. A read with no answer is refused, and later bytes read as FF. */
export class RemoteI2cSlave extends RemoteSlave {
  private readonly state: { wiring: I2cSlaveWiring | null; address: number; reading: boolean };
  private readonly bus: I2cSlave;
  private readonly door: Door<I2cSlaveWiring | null>;

  constructor(
    host: DeviceHost,
    name: string,
    private readonly terminals: Terminals,
  ) {
    super(host, name);
    const state = (this.state = this.scope.state<typeof this.state>('state', {
      wiring: null,
      address: 0,
      reading: false,
    }));
    this.bus = new I2cSlave(this.scope, terminals.nets, {
      driveSda: (level) => state.wiring && terminals.pull(state.wiring.sda, level),
      addressed: (address, reading) => this.addressed(address, reading),
      written: (byte) => this.keepByte(byte),
      acknowledges: () => this.called && (!state.reading || this.hasAnswer),
      willRead: () => this.requestIfEmpty(),
      nextByte: () => this.takeByte(),
      condition: (isStop) => (isStop ? this.endTransaction() : this.reportWrite()),
    });
    this.door = host.inputs.door<I2cSlaveWiring | null>(this.scope, 'wiring', (wiring) =>
      this.rewire(wiring),
    );
  }

  /** Null while it is on no bus. */
  get wiring(): I2cSlaveWiring | null {
    return this.state.wiring;
  }

  /** Puts pull-ups on the pins. On the pins it is on already, it changes only the addresses. */
  attach({ scl, sda, addresses }: I2cSlaveWiring): void {
    this.terminals.check({ scl, sda });
    for (const address of addresses) checkRange('address', address, 0, 0x7f);
    this.door({ scl, sda, addresses: [...new Set(addresses)] });
  }

  detach(): void {
    this.door(null);
  }

  protected get context(): Pick<SlaveWrite, 'address'> {
    return { address: this.state.address };
  }

  private get called(): boolean {
    return this.state.wiring?.addresses.includes(this.state.address) ?? false;
  }

  /** A read after a repeated start keeps what was written before it, such as a register number. */
  private addressed(address: number, reading: boolean): void {
    const { state } = this;
    if (reading && address === state.address) this.endRead();
    else this.endTransaction();
    Object.assign(state, { address, reading });
    if (reading && this.called) this.requestIfEmpty();
  }

  private rewire(wiring: I2cSlaveWiring | null): void {
    const { terminals, bus } = this;
    const before = this.state.wiring;
    this.state.wiring = wiring;
    if (wiring?.scl === before?.scl && wiring?.sda === before?.sda) return;
    bus.detach();
    this.endTransaction();
    if (before) for (const pin of [before.sda, before.scl]) terminals.driver(pin)?.set('z');
    if (!wiring) return;
    for (const pin of [wiring.scl, wiring.sda]) terminals.pull(pin, 1);
    bus.attach(terminals.indexOf(wiring.scl), terminals.indexOf(wiring.sda));
  }
}

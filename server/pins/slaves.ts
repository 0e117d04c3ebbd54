import { UserError } from '../../core/user-error';
import type {
  RemoteI2cSlave,
  RemoteSpiSlave,
  SlaveRequest,
  SlaveWrite,
  SpiWiring,
} from '../../peripherals/devices';
import type { Session } from '../session/session';
import type { Client } from './client';
import { toBase64 } from './handlers/context';

type Tool = RemoteI2cSlave | RemoteSpiSlave;

interface Slave {
  readonly id: number;
  readonly client: Client;
  readonly tool: Tool;
  readonly timeoutMs: number;
  /** On I2C, where several slaves share one tool. */
  readonly i2c?: { readonly scl: string; readonly sda: string; readonly address: number };
  /** The request that time is being held for. */
  awaited?: { readonly request: number; readonly carryOn: () => void };
}

/** The I2C and SPI slaves that clients play. */
export class Slaves {
  private slaves: Slave[] = [];
  private nextId = 1;

  constructor(private readonly session: Session) {
    for (const tool of [...session.tools.i2cSlaves, ...session.tools.spiSlaves]) {
      tool.written.watch((write) => this.tell(tool, 'slave.write', write, {}));
      tool.requested.watch((request) => this.ask(tool, request));
    }
  }

  attachI2c(client: Client, i2c: NonNullable<Slave['i2c']>, timeoutMs: number): number {
    const { i2cSlaves } = this.session.tools;
    const onBus = this.slaves.filter(
      (slave) => slave.i2c?.scl === i2c.scl && slave.i2c.sda === i2c.sda,
    );
    if (onBus.some((slave) => slave.i2c?.address === i2c.address)) {
      throw new UserError(`address: another slave on these pins already answers at ${i2c.address}`);
    }
    const tool =
      i2cSlaves.find((candidate) => candidate === onBus[0]?.tool) ??
      this.unused(i2cSlaves, 'I2C buses with slaves');
    const addresses = [...onBus.flatMap((slave) => slave.i2c?.address ?? []), i2c.address];
    tool.attach({ ...i2c, addresses });
    return this.add({ client, tool, timeoutMs, i2c });
  }

  attachSpi(client: Client, wiring: SpiWiring, timeoutMs: number): number {
    const tool = this.unused(this.session.tools.spiSlaves, 'SPI slaves');
    tool.attach(wiring);
    return this.add({ client, tool, timeoutMs });
  }

  answer(client: Client, id: number, request: number, data: Uint8Array): void {
    const { tool, awaited } = this.owned(client, id);
    if (awaited?.request !== request)
      throw new UserError(`request: ${request} is not awaited; its time-out may have passed`);
    tool.answer(request, data);
    awaited.carryOn();
  }

  detach(client: Client, id: number): void {
    const slave = this.owned(client, id);
    this.slaves = this.slaves.filter((other) => other !== slave);
    slave.awaited?.carryOn();
    const others = this.slaves.flatMap(({ tool, i2c }) =>
      tool === slave.tool && i2c ? [i2c.address] : [],
    );
    if (!slave.i2c || others.length === 0) slave.tool.detach();
    else (slave.tool as RemoteI2cSlave).attach({ ...slave.i2c, addresses: others });
  }

  detachAll(leaver: Client): void {
    for (const { client, id } of this.slaves) if (client === leaver) this.detach(client, id);
  }

  private add(slave: Omit<Slave, 'id'>): number {
    this.slaves.push({ ...slave, id: this.nextId });
    return this.nextId++;
  }

  private unused<T extends Tool>(tools: readonly T[], what: string): T {
    const tool = tools.find((candidate) => !this.slaves.some((slave) => slave.tool === candidate));
    if (!tool) throw new UserError(`There can be at most ${tools.length} ${what} at a time`);
    return tool;
  }

  private owned(client: Client, id: number): Slave {
    const slave = this.slaves.find(
      (candidate) => candidate.id === id && candidate.client === client,
    );
    if (!slave) throw new UserError(`slave: this client has no slave ${id}`);
    return slave;
  }

  private tell(
    tool: Tool,
    method: string,
    { address, data }: SlaveWrite,
    more: object,
  ): Slave | undefined {
    const slave = this.slaves.find(
      (candidate) => candidate.tool === tool && candidate.i2c?.address === address,
    );
    const t = this.session.chip.machine.nowNs;
    slave?.client.notify(method, { t, slave: slave.id, data: toBase64(data), ...more });
    return slave;
  }

  private ask(tool: Tool, request: SlaveRequest): void {
    const slave = this.tell(tool, 'slave.read', request, {
      request: request.id,
      offset: request.offset,
    });
    if (!slave) return;
    slave.awaited?.carryOn();
    const release = this.session.runner.hold();
    const carryOn = (): void => {
      clearTimeout(timer);
      slave.awaited = undefined;
      release();
    };
    const timer = setTimeout(() => {
      this.session.log.warn(
        `Slave ${slave.id} did not answer within ${slave.timeoutMs} ms; the chip goes on without`,
      );
      carryOn();
    }, slave.timeoutMs);
    slave.awaited = { request: request.id, carryOn };
  }
}

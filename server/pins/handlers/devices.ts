import { within } from '../../../core/user-error';
import { pathInside } from '../../files/work-folder';
import { readSnapshot, restoreSnapshot, saveSnapshot } from '../../stored/snapshot';
import type { DEVICE_METHODS } from '../protocol/device-methods';
import { transfer } from '../transfers';
import { type Context, fromBase64, type Handlers } from './context';

const BUS_SIGNALS = ['scl', 'sda', 'sck', 'mosi', 'miso', 'cs'] as const;

/** The params, with each pin under its port name. */
function wired<T extends Partial<Record<(typeof BUS_SIGNALS)[number], string>>>(
  params: T,
  { session }: Context,
): T {
  const pins = BUS_SIGNALS.flatMap((signal) => {
    const name = params[signal];
    return name === undefined
      ? []
      : [[signal, within(signal, () => session.chip.pins.find(name).name)]];
  });
  return { ...params, ...Object.fromEntries(pins) };
}

function withFile(
  { session }: Context,
  file: string,
  use: (path: string) => void,
): { time: number } {
  within('file', () => use(pathInside(session.settings.workFolder, file)));
  return { time: session.chip.machine.nowNs };
}

export const DEVICE_HANDLERS: Handlers<keyof typeof DEVICE_METHODS> = {
  'device.list': (_, { session }) => ({
    devices: [...session.board.devices.values()].map((device) => {
      const { name, type, actions } = device;
      return { name, type, actions: [...actions], view: device.view() };
    }),
  }),
  'device.act': ({ device, action, value, at }, { session }) =>
    within('device', () => session.board.find(device)).act({ action, value }, at),

  'i2c.transfer': (params, context) => {
    const { i2cMaster } = context.session.tools;
    const transaction = { ...wired(params, context), write: fromBase64(params.write ?? '') };
    return transfer(context, i2cMaster.finished, (id) => i2cMaster.perform({ ...transaction, id }));
  },
  'spi.transfer': (params, context) => {
    const { spiMaster } = context.session.tools;
    const transaction = { ...wired(params, context), data: fromBase64(params.data) };
    return transfer(context, spiMaster.finished, (id) => spiMaster.perform({ ...transaction, id }));
  },

  'i2c.attach': ({ timeoutMs, ...wiring }, context) => ({
    slave: context.slaves.attachI2c(context.client, wired(wiring, context), timeoutMs),
  }),
  'spi.attach': ({ timeoutMs, ...wiring }, context) => ({
    slave: context.slaves.attachSpi(context.client, wired(wiring, context), timeoutMs),
  }),
  'slave.answer': ({ slave, request, data }, { slaves, client }) =>
    slaves.answer(client, slave, request, fromBase64(data)),
  'slave.detach': ({ slave }, { slaves, client }) => slaves.detach(client, slave),

  'snapshot.save': ({ file }, context) =>
    withFile(context, file, (path) => saveSnapshot(context.session, path)),
  'snapshot.load': ({ file }, context) =>
    withFile(context, file, (path) => restoreSnapshot(context.session, readSnapshot(path))),
};

import { nearestName } from '../../core/suggest';
import { quoted, UserError, within } from '../../core/user-error';
import type { Chip } from '../../peripherals/chip';
import { type Device, PullResistor } from '../../peripherals/devices';
import type { ChipOptions } from '../../peripherals/options';
import { findPart } from '../../peripherals/parts';
import type { Pin } from '../../peripherals/pins/pins';
import type { KeyPath } from '../files/yaml';
import { createDevice } from './devices';
import type { BoardSpec } from './schema';

export interface BoardSource {
  readonly spec: BoardSpec;
  /** Where a key stands in its file, for messages. */
  readonly placeOf?: (path: KeyPath) => string;
}

function at<T>({ placeOf }: BoardSource, path: KeyPath, make: () => T): T {
  return within(placeOf?.(path) ?? 'board', make);
}

/** The options as given, with what they leave open taken from the board. */
export function withBoard(options: ChipOptions, source: BoardSource | undefined): ChipOptions {
  if (!source) return options;
  const { chip, xtal, ram, memory } = source.spec;
  return {
    ...options,
    part:
      options.part ??
      (chip === undefined ? undefined : at(source, ['chip'], () => findPart(chip).name)),
    xtalHz: options.xtalHz ?? xtal,
    ramBytes: options.ramBytes ?? ram,
    externalMemory:
      options.externalMemory ??
      memory?.map(({ type, start, size }) => ({ kind: type, start, size })),
  };
}

/** What is wired to the chip's pins. Make it before the chip first runs. */
export class Board {
  readonly spec: BoardSpec;
  readonly devices = new Map<string, Device>();

  constructor({ pins, scope, machine }: Chip, source: BoardSource = { spec: {} }) {
    const spec = (this.spec = source.spec);
    const host = { scope, inputs: machine.inputs };
    const pinAt = (path: KeyPath, name: string): Pin => at(source, path, () => pins.find(name));

    for (const [pin, label] of Object.entries(spec.labels ?? {})) {
      at(source, ['labels', pin], () => pins.addLabel(pin, label));
    }
    spec.wires?.forEach((wire, i) => {
      const [first, ...others] = wire.map((name, j) => pinAt(['wires', i, j], name).net);
      for (const net of others) first.join(net);
    });
    for (const direction of ['up', 'down'] as const) {
      const key = `pull-${direction}` as const;
      for (const { name, net } of new Set(spec[key]?.map((pin, i) => pinAt([key, i], pin)))) {
        new PullResistor(host, `${key} ${name}`, { pin: net, direction });
      }
    }
    for (const [name, device] of Object.entries(spec.devices ?? {})) {
      const create = (): Device => createDevice(host, name, device, (pin) => pins.find(pin));
      this.devices.set(name, at(source, ['devices', name], create));
    }
  }

  /** Throws a `UserError` that suggests the nearest name. */
  find(name: string): Device {
    const device = this.devices.get(name);
    if (device) return device;
    const names = [...this.devices.keys()];
    const hint =
      names.length > 0
        ? `the nearest is ${nearestName(name, names)}`
        : 'devices come from a board file';
    throw new UserError(`There is no device ${quoted(name)}; ${hint}`);
  }
}

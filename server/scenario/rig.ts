import { dirname, isAbsolute, join } from 'node:path';
import type { CatchKind } from '../../core/machine/diagnostics';
import { Machine } from '../../core/machine/machine';
import type { Net } from '../../core/signal/net';
import { nearestName } from '../../core/suggest';
import { UserError, within } from '../../core/user-error';
import { CanBus } from '../../peripherals/can';
import { Chip } from '../../peripherals/chip';
import type { ChipOptions } from '../../peripherals/options';
import { findPart } from '../../peripherals/parts';
import { withBoard } from '../board/board';
import { readBoard } from '../board/read';
import { readFirmware } from '../files/read';
import type { KeyPath, YamlFile } from '../files/yaml';
import { SILENT_LOG } from '../log';
import { Session } from '../session/session';
import { FrameLog } from './frame-log';
import type { ChipSpec, ScenarioSpec } from './schema';
import { SerialLog } from './serial-log';

/** What the command line lays over every scenario. */
export interface Overrides {
  readonly chip?: string;
  readonly xtal?: number;
  readonly ram?: number;
  readonly jit?: boolean;
  readonly strict?: boolean;
  readonly catch?: readonly CatchKind[];
  readonly ignore?: readonly CatchKind[];
}

/** One chip of a scenario. */
export class Station {
  readonly console: SerialLog;
  private readonly uarts = new Map<number, SerialLog>();

  /** `name` is empty for a scenario's only chip. */
  constructor(
    readonly name: string,
    readonly session: Session,
    readonly firmwarePaths: readonly string[],
  ) {
    this.console = new SerialLog('the console', session.console.output, session.chip.machine);
  }

  get serialLogs(): SerialLog[] {
    return [this.console, ...this.uarts.values()];
  }

  /** A UART is listened to from the first time that it is asked for. */
  serialLog(uart: number | undefined): SerialLog {
    if (uart === undefined) return this.console;
    const { serial, machine } = this.session.chip;
    const log =
      this.uarts.get(uart) ?? new SerialLog(`UART${uart}`, serial.uarts[uart].transmitted, machine);
    this.uarts.set(uart, log);
    return log;
  }
}

/** The chips of a scenario, wired, programmed and powered on. */
export class Rig {
  readonly machine = new Machine();
  readonly stations: readonly Station[];
  readonly frames: FrameLog;

  constructor(
    private readonly path: string,
    private readonly file: YamlFile<ScenarioSpec>,
    private readonly overrides: Overrides,
  ) {
    const { machine } = this;
    const { chips, wires = [] } = file.value;
    const canBus = chips && new CanBus(machine, { acknowledge: true });
    this.stations = chips
      ? Object.entries(chips).map(([name, spec]) =>
          this.build(spec, ['chips', name], { machine, name, canBus }),
        )
      : [this.build(file.value, [], { machine })];
    wires.forEach((wire, i) => {
      const [first, ...others] = wire.map((end, j) =>
        this.at(['wires', i, j], () => this.netOf(end)),
      );
      for (const net of others) first.join(net);
    });
    // Only now, since a chip reads its strap pins as it is powered on.
    for (const { name, session, firmwarePaths } of this.stations) {
      const { base } = chips?.[name] ?? file.value;
      this.at([...(chips ? ['chips', name] : []), 'firmware'], () =>
        session.load(readFirmware(firmwarePaths, { base })),
      );
    }
    this.frames = new FrameLog(this.stations[0].session.chip.can.bus);
  }

  /** The first chip, unless one is named. */
  find(name: string | undefined): Station {
    const names = this.stations.map((station) => station.name);
    const station = this.stations[name === undefined ? 0 : names.indexOf(name)];
    if (station) return station;
    const hint = names[0]
      ? `the nearest is ${nearestName(name ?? '', names)}`
      : 'name them under chips';
    throw new UserError(`There is no chip ${JSON.stringify(name?.slice(0, 40))}; ${hint}`);
  }

  private at<T>(path: KeyPath, make: () => T): T {
    return within(this.file.placeOf(path), make);
  }

  /** A file that the scenario names, perhaps as Windows would. */
  private locate(name: string): string {
    const portable = name.replaceAll('\\', '/');
    return isAbsolute(portable) ? portable : join(dirname(this.path), portable);
  }

  private build(spec: ChipSpec, path: KeyPath, place: ChipOptions): Station {
    const { overrides } = this;
    const { board: boardName, chip: partName, firmware = [] } = spec;
    const board =
      boardName === undefined
        ? undefined
        : this.at([...path, 'board'], () => readBoard(this.locate(boardName)));
    const ownPart = partName && this.at([...path, 'chip'], () => findPart(partName).name);
    const options = {
      ...place,
      part: overrides.chip ?? ownPart,
      xtalHz: overrides.xtal ?? spec.xtal,
      ramBytes: overrides.ram ?? spec.ram,
      jit: overrides.jit,
    };
    const chip = this.at(path, () => new Chip(withBoard(options, board)));
    chip.diagnostics.choose(this.file.value);
    chip.diagnostics.choose(overrides);
    const session = new Session(chip, SILENT_LOG, { board, console: spec.console });
    return new Station(
      place.name ?? '',
      session,
      [firmware].flat().map((name) => this.locate(name)),
    );
  }

  private netOf(end: string): Net {
    if (!this.file.value.chips) return this.stations[0].session.chip.pins.find(end).net;
    const [name, ...pin] = end.split('.');
    if (pin.length === 0) throw new UserError('write a pin as CHIP.PIN, such as main.TxD0');
    return this.find(name).session.chip.pins.find(pin.join('.')).net;
  }
}

import { Machine } from '../../core/machine/machine';
import type { Net } from '../../core/signal/net';
import { UserError, within } from '../../core/user-error';
import { CanBus } from '../../peripherals/can';
import { Chip } from '../../peripherals/chip';
import type { ChipOptions, ExternalMemory } from '../../peripherals/options';
import { withBoard } from '../board/board';
import { readBoard } from '../board/read';
import { SILENT_LOG } from '../log';
import type { RunResult } from '../session/conditions';
import { Session } from '../session/session';
import { parseXtalHz } from '../values';
import { type Duration, type EmulatedChip, emulatedChip } from './emulated-chip';

export interface CreateChipOptions {
  /** A part number, or `gnu-sim`. `M30845FJ` by default. */
  readonly chip?: string;
  /** Hertz, or text such as `20MHz`. 32 MHz by default. */
  readonly xtal?: number | string;
  readonly ramBytes?: number;
  readonly externalMemory?: readonly ExternalMemory[];
  /** The path of a board file. The options above override it. */
  readonly board?: string;
  /** The paths of firmware files to load. */
  readonly firmware?: string | readonly string[];
  /** False selects the interpreter. */
  readonly jit?: boolean;
  /** End a run at every kind of mistake, not only at certain crashes. */
  readonly strict?: boolean;
}

/** Several chips on one emulated clock, and on one CAN bus. Running any of them runs all. */
export interface ChipSystem {
  readonly time: number;
  /** Add every chip, and wire them, before running. */
  addChip(name: string, options?: CreateChipOptions): EmulatedChip;
  /** Joins pins, each written as `chip.PIN`, into one wire: `wire('a.TxD0', 'b.RxD0')`. */
  wire(...pins: string[]): void;
  runFor(duration: Duration): RunResult;
}

function openChip(
  options: CreateChipOptions,
  place: Pick<ChipOptions, 'machine' | 'name' | 'canBus'>,
): [Chip, EmulatedChip] {
  const { chip: part, xtal, ramBytes, externalMemory, jit, firmware, strict } = options;
  const xtalHz = xtal === undefined ? undefined : within('xtal', () => parseXtalHz(xtal));
  const board = options.board === undefined ? undefined : readBoard(options.board);
  const chip = new Chip(
    withBoard({ part, xtalHz, ramBytes, externalMemory, jit, ...place }, board),
  );
  chip.diagnostics.choose({ strict });
  const emulated = emulatedChip(new Session(chip, SILENT_LOG, { board }));
  if (firmware !== undefined) emulated.load(firmware);
  else chip.probe.reset('power-on');
  return [chip, emulated];
}

export function createChip(options: CreateChipOptions = {}): EmulatedChip {
  return openChip(options, {})[1];
}

export function createSystem(): ChipSystem {
  const machine = new Machine();
  const canBus = new CanBus(machine);
  const chips = new Map<string, [Chip, EmulatedChip]>();

  function netOf(place: string): Net {
    const [name, ...pin] = place.split('.');
    const chip = chips.get(name)?.[0];
    if (!chip)
      throw new UserError(
        `"${place}" is not CHIP.PIN; the chips are ${[...chips.keys()].join(', ')}`,
      );
    return chip.pins.find(pin.join('.')).net;
  }

  return {
    get time() {
      return machine.nowNs;
    },
    addChip: (name, options = {}) => {
      if (!/^[\w-]+$/.test(name) || chips.has(name)) {
        throw new UserError(
          `"${name}" cannot name a chip: use letters, digits, - and _, and each name once`,
        );
      }
      const opened = openChip(options, { machine, name, canBus });
      chips.set(name, opened);
      return opened[1];
    },
    wire: (...pins) => {
      const [first, ...others] = pins.map(netOf);
      for (const net of others) first.join(net);
    },
    runFor: (duration) => {
      const [first] = chips.values();
      if (!first) throw new UserError('The system has no chip to run');
      return first[1].runFor(duration);
    },
  };
}

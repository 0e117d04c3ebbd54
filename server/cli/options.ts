import type { InferredOptionTypes } from 'yargs';
import type { AddressRange } from '../../core/bus/region';
import { stackBounds } from '../../core/checks';
import { CATCH_KINDS } from '../../core/machine/diagnostics';
import type { Level } from '../../core/signal/level';
import { UserError } from '../../core/user-error';
import type { ConsoleChoice } from '../console/console';
import { LOG_LEVELS } from '../log';
import { parseAddress, parseSizeBytes, parseXtalHz } from '../values';
import { choice, commaList, many, one, pair, text, under } from './option-types';

export function uartNumber(given: string): number {
  const match = /^(?:uart)?([0-4])$/i.exec(given.trim());
  if (!match) throw new UserError(`"${given}" is not a UART; there are uart0 to uart4`);
  return Number(match[1]);
}

function consoleChoice(given: string): ConsoleChoice {
  const name = given.trim().toLowerCase();
  return name === 'auto' || name === 'none' ? name : uartNumber(name);
}

function memoryRange(given: string): { start: number; size: number } {
  const [start, size] = pair(given, 'ADDRESS:SIZE, such as 0x100000:512K');
  return { start: parseAddress(start), size: parseSizeBytes(size) };
}

function stackRange(given: string): AddressRange {
  const [start, end] = pair(given, 'START:END, such as 0x2800:0x2C00');
  return stackBounds(parseAddress(start), parseAddress(end));
}

function pinLevel(given: string): { pin: string; level: Level } {
  const [pin, level] = pair(given, 'PIN=LEVEL, such as CNVSS=1');
  const chosen = choice(['0', '1', 'z'])(level);
  return { pin, level: chosen === 'z' ? 'z' : chosen === '1' ? 1 : 0 };
}

/** With no pin, the signal is left out. */
function signalMapping(given: string): { signal: string; pin: string } {
  const [signal, pin] = given.endsWith('=') ? [given.slice(0, -1), ''] : pair(given, 'SIGNAL=PIN');
  return { signal, pin };
}

const catchKinds = (given: string): (typeof CATCH_KINDS)[number][] =>
  commaList(given).map(choice(CATCH_KINDS));

const LOG_OPTIONS = {
  'log-level': one('log-level', `${LOG_LEVELS.join(', ')} [info]`, choice(LOG_LEVELS)),
} as const;

export const IMAGE_OPTIONS = {
  base: one('base', 'Load address of a raw binary', parseAddress),
} as const;

export const CHIP_OPTIONS = {
  chip: one('chip', 'Part number, or gnu-sim [M30845FJ]', text),
  ram: one('ram', "RAM size, such as 31K [the part's]", parseSizeBytes),
  xtal: one('xtal', 'Main oscillator [32MHz]', parseXtalHz),
  jit: { type: 'boolean', describe: 'Compile hot code; --no-jit only interprets [on]' },
} as const;

export const CATCH_OPTIONS = {
  strict: { type: 'boolean', describe: 'Stop at every kind of mistake' },
  catch: many('catch', `Also stop at: ${CATCH_KINDS.join(', ')}`, catchKinds),
  ignore: many('ignore', 'Do not stop at these kinds', catchKinds),
} as const;

/** What serving and `run` have in common. */
export const SESSION_OPTIONS = {
  speed: one('speed', 'realtime or max [realtime when serving]', choice(['realtime', 'max'])),
  console: one('console', 'UART on stdout and stdin: auto, uartN, none [auto]', consoleChoice),
  ...LOG_OPTIONS,
  ...under('Chip and board', {
    ...CHIP_OPTIONS,
    ...IMAGE_OPTIONS,
    board: one('board', 'Board file: part, wiring and devices', text),
    'external-ram': many('external-ram', 'RAM on the external bus, ADDRESS:SIZE', memoryRange),
    'external-rom': many('external-rom', 'ROM on the external bus, ADDRESS:SIZE', memoryRange),
    pin: many('pin', 'Drive a pin from power-on, PIN=LEVEL', (given) =>
      commaList(given).map(pinLevel),
    ),
    'boot-mode': { type: 'boolean', describe: 'Strap the pins for the serial boot ROM on UART1' },
  }),
  ...under('Files', {
    'flash-file': one('flash-file', 'Keep flash in this file between runs', text),
    snapshot: one('snapshot', 'Start from this snapshot', text),
    vcd: one('vcd', 'Record waveforms to this VCD file', text),
    'vcd-signals': many('vcd-signals', 'Pins, ports or irq to record', commaList),
    stimulus: one('stimulus', 'Replay this VCD file onto the pins', text),
    'stimulus-map': many('stimulus-map', 'SIGNAL=PIN for the stimulus', (given) =>
      commaList(given).map(signalMapping),
    ),
    record: one('record', "Record the run's inputs to this file", text),
    replay: one('replay', 'Repeat a recorded run', text),
    coverage: one('coverage', 'Write LCOV coverage to this file', text),
    profile: one('profile', 'Write a profile: a table, or speedscope for *.json', text),
  }),
  ...under('Catching mistakes', {
    ...CATCH_OPTIONS,
    stack: many('stack', 'Stop if SP leaves this stack, START:END', stackRange),
  }),
} as const;

export type SessionArguments = InferredOptionTypes<typeof SESSION_OPTIONS> & {
  readonly firmware?: string[];
};

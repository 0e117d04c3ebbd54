import { FLG } from '../../../core/cpu/contract';
import { IPL_SHIFT } from '../../../core/cpu/registers';
import { formatDuration } from '../../../core/format';
import type { InterruptStatus } from '../../../peripherals/interrupts';
import { choice } from '../../cli/option-types';
import type { Session } from '../../session/session';
import { columns } from '../columns';
import { type MonitorCommand, needPeripherals } from '../command';
import { relocatableHandler } from '../unwind/code';

interface Reading {
  readonly ns: number;
  /** Of the CPU clock, whatever its frequency was at the time. */
  readonly cycles: number;
}

const POWER_ON: Reading = { ns: 0, cycles: 0 };
const stopwatchStarts = new WeakMap<Session, Reading>();

function readingOf({ chip }: Session): Reading {
  return { ns: chip.machine.nowNs, cycles: chip.cycles.clock.ticks };
}

/** Negative after running backwards. */
function elapsed(session: Session, since: Reading): string {
  const now = readingOf(session);
  const ns = now.ns - since.ns;
  const rounded = (ns < 0 ? '-' : '') + formatDuration(Math.abs(ns));
  return `${ns} ns (${rounded}), ${now.cycles - since.cycles} cycles`;
}

function interruptRow({ chip, symbols }: Session, status: InterruptStatus): string[] {
  const { name, vector, level, pending, taken, worstLatencyNs, about } = status;
  const handler = vector === null ? undefined : relocatableHandler(chip, vector);
  return [
    name,
    String(vector ?? 'fixed'),
    String(level ?? '-'),
    pending ? 'yes' : 'no',
    String(taken),
    taken > 0 ? formatDuration(worstLatencyNs) : '-',
    handler === undefined ? about : `${about}, handled at ${symbols.describe(handler)}`,
  ];
}

function describeInterrupts(session: Session, [word]: readonly string[]): string[] {
  needPeripherals(session);
  const { interrupts, cpu } = session.chip;
  const showsAll = word !== undefined && choice(['all'])(word) === 'all';
  const shown = interrupts
    .describe()
    .filter(({ level, pending, taken }) => showsAll || level || pending || taken);
  const flg = cpu.readRegister('flg');
  const mask = flg & FLG.I ? 'enabled (I=1)' : 'disabled (I=0)';
  const state = `Interrupts are ${mask}, and IPL is ${(flg & FLG.IPL) >> IPL_SHIFT}.`;
  if (shown.length === 0) return [state, 'No source is in use; "monitor irq all" lists them.'];
  const heading = ['source', 'vector', 'level', 'pending', 'taken', 'worst latency', ''];
  return [state, ...columns([heading, ...shown.map((status) => interruptRow(session, status))])];
}

export const TIMING_COMMANDS: readonly MonitorCommand[] = [
  {
    name: 'irq',
    aliases: ['interrupts'],
    usage: '[all]',
    about: 'Show interrupt levels, requests, counts and worst latencies',
    details: ['Counts are since the last reset. Latency runs from a request to its acceptance.'],
    words: [0, 1],
    run: describeInterrupts,
  },
  {
    name: 'clocks',
    usage: '',
    about: 'Show the power mode and every clock frequency',
    words: [0, 0],
    run: ({ chip }) => chip.clockControl.describe(),
  },
  {
    name: 'time',
    aliases: ['cycles'],
    usage: '',
    about: 'Show the emulated time and the CPU clock cycles so far',
    words: [0, 0],
    run: (session) => [`Time: ${elapsed(session, POWER_ON)}`],
  },
  {
    name: 'stopwatch',
    usage: '[start|reset]',
    about: 'Show the time and cycles since it was started, or start it from zero',
    words: [0, 1],
    run: (session, [word]) => {
      if (word !== undefined) {
        choice(['start', 'reset'])(word);
        stopwatchStarts.set(session, readingOf(session));
      }
      return [`Stopwatch: ${elapsed(session, stopwatchStarts.get(session) ?? POWER_ON)}`];
    },
  },
];

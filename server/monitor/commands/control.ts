import { formatDuration } from '../../../core/format';
import { UserError } from '../../../core/user-error';
import { choice } from '../../cli/option-types';
import { pathInside } from '../../files/work-folder';
import type { Session } from '../../session/session';
import { readSnapshot, restoreSnapshot, saveSnapshot } from '../../stored/snapshot';
import { parseSizeBytes } from '../../values';
import type { MonitorCommand } from '../command';
import { historyOf } from '../replay';

const KB = 1024;
const STALE_REGISTERS =
  'GDB shows the old registers until the next step, or "maintenance flush register-cache".';

function place({ chip, symbols }: Session): string {
  return symbols.describe(chip.cpu.pc);
}

function formatSize(bytes: number): string {
  return bytes < KB * KB ? `${Math.ceil(bytes / KB)}K` : `${Number((bytes / KB / KB).toFixed(1))}M`;
}

function describeHistory(session: Session): string[] {
  const budget = session.settings.historyBytes;
  const history = historyOf(session);
  if (budget === 0) return ['History is off.'];
  if (history?.startNs === undefined) {
    return [`History is recorded while a debugger is attached, in ${formatSize(budget)}.`];
  }
  const { startNs, endNs, bytes, replaying } = history;
  const now = formatDuration(session.chip.machine.nowNs);
  return [
    `History runs from ${formatDuration(startNs)} to ${formatDuration(endNs)}, ` +
      `and takes ${formatSize(bytes)} of ${formatSize(budget)}.`,
    ...(replaying ? [`The chip is in the past, at ${now}. A change starts a new future.`] : []),
  ];
}

export const CONTROL_COMMANDS: readonly MonitorCommand[] = [
  {
    name: 'halt',
    usage: '',
    about: 'Stop the chip',
    words: [0, 0],
    run: (session) => {
      session.runner.pause();
      return [`Halted at ${place(session)}.`];
    },
  },
  {
    name: 'reset',
    usage: '[halt|init|power-on]',
    about: 'Reset, and stay halted at the reset vector',
    details: [
      'It is a reset by pin unless power-on is given. Breakpoints are kept.',
      STALE_REGISTERS,
    ],
    words: [0, 1],
    run: (session, [how = 'halt']) => {
      const isPowerOn = choice(['halt', 'init', 'power-on'])(how) === 'power-on';
      session.runner.pause();
      session.chip.probe.reset(isPowerOn ? 'power-on' : 'pin');
      return [`Reset; halted at ${place(session)}.`];
    },
  },
  {
    name: 'snapshot',
    usage: 'save|load FILE',
    about: 'Save the whole machine, or load it again',
    details: ['FILE lies inside the working folder (--work-dir).', STALE_REGISTERS],
    words: [2, Infinity],
    run: (session, [verb], text) => {
      const action = choice(['save', 'load'])(verb);
      const name = text
        .slice(verb.length)
        .trim()
        .replace(/^"(.*)"$/s, '$1');
      const path = pathInside(session.settings.workFolder, name);
      if (action === 'save') {
        saveSnapshot(session, path);
        return [`Saved ${path}.`];
      }
      restoreSnapshot(session, readSnapshot(path));
      const time = formatDuration(session.chip.machine.nowNs);
      return [`Loaded ${path}: ${place(session)}, at ${time}.`, STALE_REGISTERS];
    },
  },
  {
    name: 'history',
    usage: '[SIZE|off|clear]',
    about: 'Show how far back the chip can run, or set the memory for that',
    words: [0, 1],
    run: (session, [word]) => {
      const history = historyOf(session);
      if (word === undefined) return describeHistory(session);
      const isClear = word.toLowerCase() === 'clear';
      const bytes = isClear || word.toLowerCase() === 'off' ? 0 : parseSizeBytes(word);
      if (bytes === 0 && history?.replaying) {
        throw new UserError('The chip is in the past; continue to the end of history first');
      }
      if (isClear) history?.restart();
      else session.settings.historyBytes = bytes;
      history?.applyBudget();
      return describeHistory(session);
    },
  },
  {
    name: 'step-interrupts',
    usage: '[on|off]',
    about: 'Whether a single step may enter an interrupt handler',
    words: [0, 1],
    run: ({ settings }, [word]) => {
      if (word !== undefined) settings.stepIntoInterrupts = choice(['on', 'off'])(word) === 'on';
      return [
        settings.stepIntoInterrupts
          ? 'step-interrupts is on: a step enters the handler of a pending interrupt.'
          : 'step-interrupts is off: interrupts stay pending during a step.',
      ];
    },
  },
  {
    name: 'speed',
    usage: '[realtime|max]',
    about: 'Pace the chip, or run it flat out',
    words: [0, 1],
    run: ({ runner }, [word]) => {
      if (word !== undefined) runner.speed = choice(['realtime', 'max'])(word);
      return [`The speed is ${runner.speed}.`];
    },
  },
];

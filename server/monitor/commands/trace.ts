import type { Flow } from '../../../core/cpu/contract';
import { formatDuration } from '../../../core/format';
import { UserError } from '../../../core/user-error';
import { choice } from '../../cli/option-types';
import type { Session } from '../../session/session';
import { type MonitorCommand, wholeNumber } from '../command';
import { Replay } from '../replay';
import { TraceBuffer, type TraceEntry, traceLines } from '../trace-lines';

const DEFAULT_ENTRIES = 20;
const MOST_ENTRIES = 10_000;
/** A search for something rare gives up after this many steps, to answer within seconds. */
const MOST_STEPS = 3_000_000;

const KINDS = {
  instructions: undefined,
  calls: ['call', 'return', 'interrupt', 'interrupt-return'],
  interrupts: ['interrupt', 'interrupt-return'],
} as const;

function search(
  session: Session,
  replay: Replay,
  count: number,
  flows: readonly Flow[] | undefined,
): string[] {
  const { machine } = session.chip;
  let found: TraceEntry[] = [];
  let steps = 0;
  let note = `History begins at ${formatDuration(replay.past.startNs)}.`;
  for (const stretch of replay.backwards()) {
    const buffer = new TraceBuffer(count - found.length);
    replay.trace(stretch, (step) => {
      steps++;
      if (!flows || flows.includes(step.flow)) buffer.add(step, machine.nowNs);
    });
    found = [...buffer.entries, ...found];
    if (found.length === count) return traceLines(session, found);
    if (steps < MOST_STEPS) continue;
    note = `Looked back as far as ${formatDuration(stretch.startNs)}.`;
    break;
  }
  return [note, ...traceLines(session, found)];
}

export const TRACE_COMMAND: MonitorCommand = {
  name: 'trace',
  usage: '[calls|interrupts] [COUNT]',
  about: 'Show the last instructions, calls or interrupts',
  details: [
    'The oldest comes first. They are replayed from history, so there is nothing to turn on.',
  ],
  words: [0, 2],
  run: (session, words) => {
    let count = DEFAULT_ENTRIES;
    let flows: readonly Flow[] | undefined;
    for (const word of words) {
      if (/^[-\d]/.test(word)) count = wholeNumber(word, 1, MOST_ENTRIES);
      else flows = KINDS[choice(['instructions', 'calls', 'interrupts'])(word)];
    }
    const lines = Replay.visit(session, (replay) => search(session, replay, count, flows));
    if (lines) return lines;
    throw new UserError(
      'A trace comes from history, which is off; "monitor history 64M" starts it',
    );
  },
};

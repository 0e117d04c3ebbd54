import { CATCH_KINDS, type CatchKind } from '../../../core/machine/diagnostics';
import { nearestName } from '../../../core/suggest';
import { quoted, UserError } from '../../../core/user-error';
import type { Session } from '../../session/session';
import { columns } from '../columns';
import { type MonitorCommand } from '../command';
import { Replay } from '../replay';

/** About as many CPU cycles: a few seconds of the host's time. */
const CATCH_UP_EFFORT = 500_000_000;

const ABOUT: Readonly<Record<CatchKind, string>> = {
  'blank-vector': 'An interrupt or a reset whose vector is blank',
  'undefined-instruction': 'An opcode that is no instruction',
  'blank-flash': 'Executing erased flash, or where there is no memory',
  stack: 'A stack that leaves RAM or its stated bounds',
  reset: 'A software, watchdog or brown-out reset',
  watchdog: 'The watchdog timer running out',
  'rom-write': 'A write to ROM',
  'reserved-access': 'An access to reserved space',
  'uninitialised-read': 'A read of RAM never written since power-on',
  rule: 'Any other broken rule of the hardware manual',
};

function kindsOf(word: string): readonly CatchKind[] {
  if (word === 'all') return CATCH_KINDS;
  const kind = CATCH_KINDS.find((known) => known === word);
  if (kind) return [kind];
  const nearest = nearestName(word, CATCH_KINDS);
  throw new UserError(`There is no catch point ${quoted(word)}; the nearest is ${nearest}`);
}

/** Writes are followed only while the catch point is on, so the earlier ones come from history. */
function catchUpOnWrites(session: Session): void {
  const { knowsAllWrites, poweredOnNs } = session.chip.checks.unwrittenRam;
  if (knowsAllWrites) return;
  Replay.visit(session, (replay) => replay.recordAgain(poweredOnNs, CATCH_UP_EFFORT));
}

function describe({ chip }: Session, kinds: readonly CatchKind[]): string[] {
  const { caught } = chip.diagnostics;
  const lines = columns(kinds.map((kind) => [kind, caught.has(kind) ? 'on' : 'off', ABOUT[kind]]));
  const isBlind = caught.has('uninitialised-read') && !chip.checks.unwrittenRam.knowsAllWrites;
  if (!isBlind || !kinds.includes('uninitialised-read')) return lines;
  return [
    ...lines,
    'The writes since power-on are not known, so all RAM counts as written until "monitor reset power-on".',
  ];
}

export const CATCH_COMMAND: MonitorCommand = {
  name: 'catch',
  usage: '[on|off KIND...|all]',
  about: 'List the mistakes that stop the chip, or choose them',
  words: [0, Infinity],
  run: (session, given) => {
    const words = given.flatMap((word) => word.toLowerCase().split(',')).filter(Boolean);
    if (words.length === 0 || words.join() === 'list') return describe(session, CATCH_KINDS);
    const switches: string[] = words.filter((word) => word === 'on' || word === 'off');
    const kinds = words.filter((word) => !switches.includes(word)).flatMap(kindsOf);
    if (kinds.length === 0 || switches.length > 1) {
      throw new UserError('Give on or off, and the kinds: monitor catch on rom-write');
    }
    const isOn = switches[0] !== 'off';
    session.chip.diagnostics.choose(isOn ? { catch: kinds } : { ignore: kinds });
    if (isOn && kinds.includes('uninitialised-read')) catchUpOnWrites(session);
    return describe(session, kinds);
  },
};

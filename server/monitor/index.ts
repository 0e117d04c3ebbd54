import { nearestName } from '../../core/suggest';
import { messageOf, quoted, UserError } from '../../core/user-error';
import { printable } from '../log';
import type { Session } from '../session/session';
import { columns } from './columns';
import { type MonitorCommand } from './command';
import { CATCH_COMMAND } from './commands/catch';
import { CONTROL_COMMANDS } from './commands/control';
import { CPU_COMMANDS } from './commands/cpu';
import { SFR_COMMAND } from './commands/sfr';
import { SIGNAL_COMMANDS } from './commands/signals';
import { STACK_COMMAND } from './commands/stack';
import { TIMING_COMMANDS } from './commands/timing';
import { TRACE_COMMAND } from './commands/trace';

const HELP_COMMAND: MonitorCommand = {
  name: 'help',
  aliases: ['?'],
  usage: '[COMMAND]',
  about: 'List the commands, or explain one',
  words: [0, 1],
  run: (_, [name]) => {
    if (name === undefined) {
      return columns(COMMANDS.map((command) => [synopsis(command), command.about]));
    }
    const command = findCommand(name);
    const { about, details = [], aliases } = command;
    const otherNames = aliases ? [`Also called ${aliases.join(', ')}.`] : [];
    return [`monitor ${synopsis(command)}`, `${about}.`, ...details, ...otherNames];
  },
};

export const COMMANDS: readonly MonitorCommand[] = [
  HELP_COMMAND,
  ...CPU_COMMANDS,
  TRACE_COMMAND,
  STACK_COMMAND,
  SFR_COMMAND,
  ...SIGNAL_COMMANDS,
  ...TIMING_COMMANDS,
  CATCH_COMMAND,
  ...CONTROL_COMMANDS,
];

function synopsis({ name, usage }: MonitorCommand): string {
  return `${name} ${usage}`.trimEnd();
}

function findCommand(given: string): MonitorCommand {
  const folded = given.toLowerCase();
  const found = COMMANDS.find(({ name, aliases }) => name === folded || aliases?.includes(folded));
  if (found) return found;
  const names = COMMANDS.map(({ name }) => name);
  const nearest = names.find((name) => name.startsWith(folded)) ?? nearestName(given, names);
  throw new UserError(
    `Unknown command ${quoted(given)}; the nearest is ${nearest}. "monitor help" lists them all.`,
  );
}

function run(session: Session, line: string): string[] {
  const [name] = line.split(/\s/, 1);
  const command = findCommand(name || HELP_COMMAND.name);
  const text = line.slice(name.length).trimStart();
  const words = text === '' ? [] : text.split(/\s+/);
  const [fewest, most] = command.words;
  if (words.length < fewest || words.length > most) {
    throw new UserError(`Usage: monitor ${synopsis(command)}`);
  }
  return command.run(session, words, text);
}

/** Runs one `monitor` command and returns its text. A failure is text too. */
export function runMonitorCommand(session: Session, line: string): string {
  let lines: string[];
  try {
    lines = run(session, line.trim());
  } catch (error) {
    if (!(error instanceof UserError)) {
      session.log.error({ err: error }, 'A monitor command failed; please report this');
    }
    lines = [`Error: ${messageOf(error)}`];
  }
  return printable(`${lines.join('\n')}\n`);
}

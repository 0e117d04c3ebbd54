import { existsSync } from 'node:fs';
import { nearestName } from '../../core/suggest';
import { UserError } from '../../core/user-error';

export const PROGRAM = 'm32c-gdbserver';

interface Synopsis {
  readonly usage: string;
  readonly options: object;
}

/** Empty for the default command. */
const nameOf = ({ usage }: Synopsis): string => /^[a-z]*/.exec(usage)?.[0] ?? '';

function explainOption(option: string, given: Synopsis, commands: readonly Synopsis[]): string {
  const owners = commands.filter(({ options }) => Object.hasOwn(options, option));
  if (owners.length > 0) {
    return `--${option} is only for ${owners.map((owner) => nameOf(owner) || 'serving').join(', ')}`;
  }
  const nearest = nearestName(option, [...Object.keys(given.options), 'help', 'version']);
  return `Unknown option --${option}; the nearest is --${nearest}`;
}

/** Rewords a complaint of yargs's so that it says what to type instead. The default command is first. */
export function explainUsage(
  complaint: string,
  argv: readonly string[],
  commands: readonly Synopsis[],
): string {
  const given = commands.find((command) => argv.includes(nameOf(command))) ?? commands[0];
  const help = `See ${[PROGRAM, nameOf(given), '--help'].filter(Boolean).join(' ')}`;
  const unknown = /^Unknown arguments?: ([^,]+)/.exec(complaint)?.[1];
  if (unknown && argv.some((word) => word.split('=')[0] === `--${unknown}`)) {
    return `${explainOption(unknown, given, commands)}. ${help}`;
  }
  if (complaint.startsWith('Not enough non-option')) {
    return `Name a file: ${PROGRAM} ${given.usage}. ${help}`;
  }
  return `${complaint}. ${help}`;
}

/** The default command would take a misspelt command for its firmware. */
export function refuseUnknownCommand(
  [word]: readonly string[],
  commands: readonly Synopsis[],
): void {
  const names = commands.map(nameOf).filter(Boolean);
  if (!/^[a-z]+$/i.test(word ?? '') || [...names, 'help'].includes(word) || existsSync(word))
    return;
  throw new UserError(
    `There is no command or file "${word}". The commands are ${names.join(', ')}; with none, it serves.`,
  );
}

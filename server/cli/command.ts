import type { Argv, InferredOptionTypes, Options } from 'yargs';

/** A subcommand. `run` imports what it needs itself, so that no command pays for another's start-up. */
export interface Command<O extends Record<string, Options>, Positionals = object> {
  /** In the form yargs takes, such as `run [firmware..]`. */
  readonly usage: string;
  readonly describe: string;
  readonly positionals: Readonly<Record<string, string>>;
  readonly options: O;
  /** Resolves to the exit status. */
  run(args: InferredOptionTypes<O> & Positionals): Promise<number>;
}

/** What @types/yargs lacks. */
interface Internals {
  getInternalMethods(): { getUsageInstance(): { cacheHelpMessage(): void } };
}

/** After a handler, yargs lays out the help in case it fails later, which slows start-up. */
function skipUnusedHelp(parser: Argv): void {
  (parser as unknown as Internals).getInternalMethods().getUsageInstance().cacheHelpMessage =
    () => {};
}

/** Adds a command to the parser. When it is the one given, `chosen` gets the way to run it. */
export function addCommand<O extends Record<string, Options>, Positionals>(
  parser: Argv,
  command: Command<O, Positionals>,
  chosen: (run: () => Promise<number>) => void,
): void {
  parser.command(
    command.usage,
    command.describe,
    (builder) => {
      for (const [name, describe] of Object.entries(command.positionals)) {
        builder.positional(name, { type: 'string', describe });
      }
      return builder.options(command.options);
    },
    (args) => {
      skipUnusedHelp(parser);
      chosen(() => command.run(args as unknown as InferredOptionTypes<O> & Positionals));
    },
  );
}

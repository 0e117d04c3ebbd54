import yargs from 'yargs/yargs';
import { UserError } from '../../core/user-error';
import { version } from '../../package.json';
import { printable } from '../log';
import { addCommand } from './command';
import { disasm } from './commands/disasm';
import { init } from './commands/init';
import { run } from './commands/run';
import { serve } from './commands/serve';
import { svd } from './commands/svd';
import { test } from './commands/test';
import { EXIT, exitWhenFlushed } from './exit';
import { explainUsage, PROGRAM, refuseUnknownCommand } from './usage';

const COMMANDS = [serve, run, test, disasm, svd, init];

interface HelpSettings {
  usageConfiguration(settings: Record<string, boolean>): void;
}

async function main(argv: string[]): Promise<number> {
  refuseUnknownCommand(argv, COMMANDS);
  let action = (): Promise<number> => Promise.resolve(EXIT.passed);
  const choose = (chosen: typeof action): void => void (action = chosen);
  const parser = yargs(argv)
    .scriptName(PROGRAM)
    .locale('en')
    .parserConfiguration({
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-positional-numbers': false,
    })
    .version(version)
    .alias('help', 'h')
    .strict()
    .exitProcess(false)
    .wrap(Math.min(100, process.stdout.columns ?? 100))
    .fail((message, error) => {
      throw new UserError(error ? error.message : explainUsage(message, argv, COMMANDS));
    });
  // Every option is read as text, so its type would tell nothing. @types/yargs lacks this call.
  (parser as unknown as HelpSettings).usageConfiguration({ 'hide-types': true });
  addCommand(parser, serve, choose);
  addCommand(parser, run, choose);
  addCommand(parser, test, choose);
  addCommand(parser, disasm, choose);
  addCommand(parser, svd, choose);
  addCommand(parser, init, choose);
  parser.parseSync();
  return action();
}

function report(error: unknown): number {
  if (error instanceof UserError) {
    process.stderr.write(`${PROGRAM}: ${printable(error.message)}\n`);
    return EXIT.badInput;
  }
  const detail = error instanceof Error ? error.stack : String(error);
  process.stderr.write(`${PROGRAM}: internal error; please report this\n${detail}\n`);
  return EXIT.internalError;
}

// A reader that goes away, as `head` does, is no error of ours.
process.stdout.on('error', () => undefined);
void main(process.argv.slice(2)).catch(report).then(exitWhenFlushed);

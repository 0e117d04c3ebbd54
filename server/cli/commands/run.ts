import type { InferredOptionTypes } from 'yargs';
import { parseDurationNs } from '../../values';
import type { Command } from '../command';
import { many, one, text } from '../option-types';
import { SESSION_OPTIONS } from '../options';

const OPTIONS = {
  for: one('for', 'Emulated time limit, such as 500ms or 2s', parseDurationNs),
  expect: many('expect', 'Pass on this console text; several must come in order', text),
  fail: many('fail', 'Fail on this console text', text),
  junit: one('junit', 'Write the verdict to this file as a JUnit report', text),
  ...SESSION_OPTIONS,
} as const;

export type RunArguments = InferredOptionTypes<typeof OPTIONS> & { firmware?: string[] };

export const run: Command<typeof OPTIONS, { firmware?: string[] }> = {
  usage: 'run [firmware..]',
  describe: 'Run firmware headless, and end with a verdict',
  positionals: { firmware: 'ELF, S-record, Intel HEX or raw binary' },
  options: OPTIONS,
  run: async (args) => (await import('../headless')).runHeadless(args),
};

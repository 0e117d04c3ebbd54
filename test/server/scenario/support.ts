import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { doJob, type Job } from '../../../server/scenario/job';
import { fixturePath } from '../../support/bench';
import { tempFolder } from '../../support/server';

export const PUPPET = fixturePath('scenario/puppet');

const COMMANDS = [
  'pulse',
  'dac',
  'crash',
  'every byte',
  'follow',
  'recurse',
  'break rule',
  'number',
  'long line',
] as const;

/** The step that has the puppet firmware do something. It must have started by then. */
export const order = (command: (typeof COMMANDS)[number]) =>
  `set-variable: {name: command, value: ${COMMANDS.indexOf(command) + 1}}`;

export const STARTED = 'expect-serial: "> "';

/** The first step is on the line after `steps:`, which follows `head`. */
export function scenarioText(steps: string[], head = `firmware: ${PUPPET}\ntimeout: 100ms`) {
  return `${head}\nsteps:\n${steps.map((step) => `  - ${step}\n`).join('')}`;
}

export function writeFile(name: string, content: string | Buffer, folder = tempFolder()) {
  const path = join(folder, name);
  writeFileSync(path, content);
  return path;
}

export function attempt(content: string | Buffer, job: Partial<Job> = {}) {
  return doJob({ path: writeFile('s.yaml', content), overrides: {}, ...job });
}

/** The result of a scenario that has no mistake in it. */
export function play(steps: string[], head?: string, job?: Partial<Job>) {
  const { result, mistake } = attempt(scenarioText(steps, head), job);
  if (!result) throw new Error(mistake);
  return result;
}

/** Has all steps but the last pass, and gives that one's failure. */
export function failLast(steps: string[], head?: string, job?: Partial<Job>) {
  const { failure } = play(steps, head, job);
  expect(failure).toMatchObject({ step: expect.stringContaining(`step ${steps.length},`) });
  return failure!;
}

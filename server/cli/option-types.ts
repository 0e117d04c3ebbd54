import { UserError, within } from '../../core/user-error';

type Given = string | string[];

interface Parsed<T> {
  readonly type: 'string';
  readonly requiresArg: true;
  readonly describe: string;
  readonly coerce: (given: Given) => T;
}

/** An option with one value. Given twice, the later one counts. */
export function one<T>(name: string, describe: string, parse: (text: string) => T): Parsed<T> {
  const coerce = (given: Given): T => within(`--${name}`, () => parse([given].flat().at(-1) ?? ''));
  return { type: 'string', requiresArg: true, describe, coerce };
}

/** An option that may be repeated. */
export function many<T>(
  name: string,
  describe: string,
  parse: (text: string) => T | T[],
): Parsed<T[]> {
  const coerce = (given: Given): T[] => within(`--${name}`, () => [given].flat().flatMap(parse));
  return { type: 'string', requiresArg: true, describe, coerce };
}

/** The same options, listed under a heading of their own in the help. */
export function under<const O extends Record<string, object>>(heading: string, options: O): O {
  const grouped = Object.entries(options).map(([name, option]) => [
    name,
    { ...option, group: `${heading}:` },
  ]);
  return Object.fromEntries(grouped) as O;
}

export function text(given: string): string {
  if (given === '') throw new UserError('the value is empty');
  return given;
}

export function commaList(given: string): string[] {
  return given.split(',').map((item) => text(item.trim()));
}

export function choice<const T extends string>(choices: readonly T[]): (given: string) => T {
  return (given) => {
    const found = choices.find((name) => name === given.trim().toLowerCase());
    if (found === undefined) throw new UserError(`"${given}" is not one of ${choices.join(', ')}`);
    return found;
  };
}

/** `form` shows the two halves, such as `PIN=LEVEL`. */
export function pair(given: string, form: string): [string, string] {
  const match = /^([^=:]+)[=:](.+)$/.exec(given);
  if (!match) throw new UserError(`"${given}" is not of the form ${form}`);
  return [match[1].trim(), match[2].trim()];
}

export function port(given: string): number {
  if (!/^\d+$/.test(given.trim()) || Number(given) > 0xffff) {
    throw new UserError(`"${given}" is not a port number from 0 to 65535`);
  }
  return Number(given);
}

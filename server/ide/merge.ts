import { isDeepStrictEqual } from 'node:util';
import {
  applyEdits,
  type JSONPath,
  modify,
  parse,
  type ParseError,
  printParseErrorCode,
} from 'jsonc-parser';
import { UserError } from '../../core/user-error';

/** The entries that belong in one of VS Code's files. */
export interface EntryList {
  /** Of the file's format. */
  readonly version: string;
  /** The property that holds the list. */
  readonly key: string;
  /** The property by which an entry is known. */
  readonly nameKey: string;
  readonly entries: readonly Readonly<Record<string, unknown>>[];
}

interface Merged {
  readonly text: string;
  /** The names of entries that were there already in another form, and stay so. */
  readonly kept: readonly string[];
}

const BYTE_ORDER_MARK = '\uFEFF';
const DEFAULT_INDENT = '    ';

/** Undefined for a file with nothing but comments. */
function parseSettings(text: string, path: string): Record<string, unknown> | undefined {
  const errors: ParseError[] = [];
  const root: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors.length > 0) {
    const line = text.slice(0, errors[0].offset).split('\n').length;
    const cause = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, ' $&');
    throw new UserError(`${path}:${line}: ${cause.toLowerCase()}`);
  }
  if (root === undefined || (typeof root === 'object' && root !== null && !Array.isArray(root))) {
    return root as Record<string, unknown> | undefined;
  }
  throw new UserError(`${path} does not hold a JSON object`);
}

/** Adds the entries that are missing, and leaves every other entry and comment as it is. */
export function mergeEntries(
  original: string,
  path: string,
  { version, key, nameKey, entries }: EntryList,
  replace: boolean,
): Merged {
  const mark = original.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : '';
  let text = original.slice(mark.length);
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? DEFAULT_INDENT;
  const formattingOptions = { insertSpaces: !indent.includes('\t'), tabSize: indent.length };
  const set = (place: JSONPath, value: unknown): void => {
    text = applyEdits(text, modify(text, place, value, { formattingOptions }));
  };

  const root = parseSettings(text, path);
  if (!root) text += `${text === '' || text.endsWith('\n') ? '' : '\n'}{}\n`;
  if (root?.version === undefined) set(['version'], version);
  const present = root?.[key] === undefined ? [] : root[key];
  if (!Array.isArray(present)) throw new UserError(`${path}: "${key}" is not a list`);

  const kept: string[] = [];
  for (const entry of entries) {
    const index = present.findIndex((other) => other?.[nameKey] === entry[nameKey]);
    const plain = (value: unknown): unknown => JSON.parse(JSON.stringify(value));
    if (index < 0) set([key, -1], entry);
    else if (isDeepStrictEqual(plain(present[index]), plain(entry))) continue;
    else if (replace) set([key, index], entry);
    else kept.push(String(entry[nameKey]));
  }
  return { text: mark + text, kept };
}

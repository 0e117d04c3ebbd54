import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import type { z } from 'zod';
import { decodeText } from '../../core/image/text';
import { nearestName } from '../../core/suggest';
import { messageOf, UserError } from '../../core/user-error';
import { readUserFile } from './read';
import { findExcess, YAML_LIMITS } from './yaml-limits';

export type KeyPath = readonly PropertyKey[];

/** A YAML file that passed its schema, and that can still say where each value stands. */
export interface YamlFile<T> {
  readonly value: T;
  lineOf(path: KeyPath): number;
  /** `file:line: key`, to put in front of a message. */
  placeOf(path: KeyPath): string;
  /** A scalar as it is written, such as `0x10` where the value is 16. */
  sourceOf(path: KeyPath): string | undefined;
}

/** Where the key at `path` is written, or else the nearest thing around it. */
function offsetOf(root: unknown, path: KeyPath): number {
  let node = root;
  let offset = isNode(root) ? (root.range?.[0] ?? 0) : 0;
  for (const key of path) {
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
      : undefined;
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
    const written = pair ? pair.key : node;
    if (!isNode(written)) break;
    offset = written.range?.[0] ?? offset;
  }
  return offset;
}

function formatPath(path: KeyPath): string {
  const parts = path.map((key) =>
    typeof key === 'number' ? `[${key}]` : `.${String(key).slice(0, 60)}`,
  );
  return parts.join('').replace(/^\./, '');
}

/** Has zod's messages speak of keys as users see them. */
function wording(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'invalid_type' && issue.input === undefined) return 'this key is missing';
  if (issue.code === 'invalid_type' && issue.input === null) return 'the value is missing';
  if (issue.code !== 'unrecognized_keys') return undefined;
  const known = Object.keys((issue.inst as z.ZodObject | undefined)?.shape ?? {});
  return known.length > 0
    ? `unknown key; the nearest is ${nearestName(issue.keys[0], known)}`
    : 'unknown key';
}

/** Text copied from a web page has these. They look like spaces, and YAML takes them for letters. */
function noBreakSpaceHint(text: string, line: number): string {
  const hasOne = /^[ -]*\u00a0|:\u00a0/.test(text.split('\n', line)[line - 1]);
  return hasOne ? '. This line has a no-break space (U+00A0): type a plain one' : '';
}

/** Every mistake is a `UserError` with the file, the line and the key. `name` is for messages. */
export function parseYaml<S extends z.ZodType>(
  bytes: Uint8Array,
  name: string,
  schema: S,
): YamlFile<z.output<S>> {
  const text = decodeText(bytes);
  const excess = findExcess(text);
  if (excess) {
    const line = text.slice(0, excess.offset).split('\n').length;
    throw new UserError(`${name}:${line}: ${excess.what}`);
  }
  const lineCounter = new LineCounter();
  const document = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    merge: true,
    logLevel: 'error',
  });
  const [syntaxError] = document.errors;
  if (syntaxError) {
    const { line } = lineCounter.linePos(syntaxError.pos[0]);
    throw new UserError(`${name}:${line}: ${syntaxError.message}${noBreakSpaceHint(text, line)}`);
  }
  const lineOf = (path: KeyPath): number =>
    lineCounter.linePos(offsetOf(document.contents, path)).line;
  const placeOf = (path: KeyPath): string =>
    [`${name}:${lineOf(path)}`, formatPath(path)].filter(Boolean).join(': ');
  const sourceOf = (path: KeyPath): string | undefined => {
    const node = document.getIn(path, true);
    return isScalar(node) ? node.source : undefined;
  };

  let data: unknown;
  try {
    data = document.toJS({ maxAliasCount: YAML_LIMITS.aliases });
  } catch (error) {
    throw new UserError(
      `${name}: ${messageOf(error)} (aliases may expand ${YAML_LIMITS.aliases} times)`,
    );
  }
  const checked = schema.safeParse(data ?? {}, { error: wording });
  if (checked.success) return { value: checked.data, lineOf, placeOf, sourceOf };
  // A misspelt key also leaves the right one missing; the misspelling is the cause.
  const { issues } = checked.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path;
  throw new UserError(`${placeOf(path)}: ${issue.message}${noBreakSpaceHint(text, lineOf(path))}`);
}

/** `what` is for messages, such as `board file`. */
export function readYaml<S extends z.ZodType>(
  path: string,
  what: string,
  schema: S,
): YamlFile<z.output<S>> {
  return parseYaml(readUserFile(path, what, YAML_LIMITS.fileBytes), path, schema);
}

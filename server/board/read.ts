import { UserError } from '../../core/user-error';
import { readYaml } from '../files/yaml';
import type { BoardSource } from './board';
import { boardSchema, type BoardSpec } from './schema';

export function readBoard(path: string): BoardSource {
  const { value, placeOf } = readYaml(path, 'board file', boardSchema);
  return { spec: value, placeOf };
}

/** The keys whose value a file gives with a unit, and a spec in nanoseconds. */
const DURATION_KEY = /^bounce$|-time$/;

/** Holds the board in a snapshot or a recording to the rules of a board file. */
export function storedBoard(spec: BoardSpec, name: string): BoardSource {
  const asWritten = JSON.stringify(spec, (key, value) =>
    DURATION_KEY.test(key) && typeof value === 'number' ? `${value}ns` : value,
  );
  if (boardSchema.safeParse(JSON.parse(asWritten)).success) return { spec, placeOf: () => name };
  throw new UserError(`${name} is damaged: its board cannot be read.`);
}

import { readYaml } from '../files/yaml';
import type { BoardSource } from './board';
import { boardSchema } from './schema';

export function readBoard(path: string): BoardSource {
  const { value, placeOf } = readYaml(path, 'board file', boardSchema);
  return { spec: value, placeOf };
}

import { isDeepStrictEqual } from 'node:util';
import type { Machine, Snapshot } from '../../core/machine/machine';
import { toPlainJson } from '../../server/stored/plain-json';
import { check } from './target';

export function checkSameState(expected: Snapshot, machine: Machine, what: string): void {
  const { state } = machine.save();
  const path = Object.keys(state).find(
    (key) => !isDeepStrictEqual(state[key], expected.state[key]),
  );
  if (path === undefined) return;
  const [a, b] = [expected.state, state].map((side) => toPlainJson(side[path]).slice(0, 400));
  check(false, `${what} differs at ${path}:\n${a}\n${b}`);
}

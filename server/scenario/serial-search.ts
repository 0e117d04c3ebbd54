import { createContext, Script } from 'node:vm';
import { SCENARIO_LIMITS } from './limits';
import type { SerialLog } from './serial-log';
import { Halt } from './timeline';

/** Goes on from where it last looked. Gives the position after the match, once there is one. */
export type Search = (nowNs: number) => number | undefined;

/** After this much silence, a line with no end, such as a prompt, is tried as it is. */
export const UNFINISHED_LINE_NS = 50_000_000;

const [LF, CR] = [0x0a, 0x0d];
/** What matching one line may take without counting against the limit. */
const FREE_MS_PER_LINE = 2;

export function searchForBytes(log: SerialLog, wanted: Uint8Array): Search {
  let from = log.unread;
  return () => {
    const index = log.slice(from).indexOf(wanted);
    if (index >= 0) return from + index + wanted.length;
    from = Math.max(from, log.end - wanted.length + 1);
    return undefined;
  };
}

/** Only a script can be interrupted, and a regular expression may backtrack for years. */
function limitedTest(pattern: RegExp): (line: string) => boolean {
  const script = new Script('pattern.test(line)');
  const context = createContext({ pattern, line: '' });
  let leftMs: number = SCENARIO_LIMITS.patternMs;
  return (line) => {
    const startMs = performance.now();
    context.line = line;
    try {
      return script.runInContext(context, { timeout: Math.max(1, Math.ceil(leftMs)) }) === true;
    } catch {
      throw new Halt('the pattern takes too long to match; avoid nested repeats such as (a+)+');
    } finally {
      const spentMs = performance.now() - startMs - FREE_MS_PER_LINE;
      leftMs = Math.min(SCENARIO_LIMITS.patternMs, leftMs - spentMs);
    }
  };
}

/** Whole lines are matched, so that `\d+` is not satisfied by the first digit of a number. */
export function searchForLine(log: SerialLog, pattern: RegExp, isOver: () => boolean): Search {
  const test = limitedTest(pattern);
  let lineStart = log.unread;
  let position = lineStart;
  let triedUpTo = lineStart;
  const matchesUpTo = (end: number): boolean =>
    end > lineStart && test(log.slice(lineStart, end).toString());

  return (nowNs) => {
    while (position < log.end) {
      const byte = log.byteAt(position++);
      const isLineEnd = byte === LF || byte === CR;
      if (!isLineEnd && position - lineStart < SCENARIO_LIMITS.lineBytes) continue;
      if (matchesUpTo(isLineEnd ? position - 1 : position)) return position;
      lineStart = position;
    }
    const isQuiet = isOver() || nowNs - log.lastByteNs >= UNFINISHED_LINE_NS;
    if (!isQuiet || triedUpTo === position) return undefined;
    triedUpTo = position;
    return matchesUpTo(position) ? position : undefined;
  };
}

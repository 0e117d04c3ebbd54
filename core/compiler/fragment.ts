import type { Line } from '../cpu/code-cache';
import { LONGEST_RUN } from '../cpu/direct-runs';
import { profileOf } from './profile';
import type { Step } from './step';

export const Flag = { C: 1, Z: 2, S: 4, O: 8 } as const;
export const SIGN_AND_ZERO = Flag.S | Flag.Z;
export const ALL_FLAGS = Flag.C | Flag.Z | Flag.S | Flag.O;

/** Generated code keeps each field of `Registers` in a local variable of the same name. */
export const FLAG_VARIABLES = [
  [Flag.C, 'carry'],
  [Flag.Z, 'zero'],
  [Flag.S, 'sign'],
  [Flag.O, 'overflow'],
] as const;

export type Statement =
  | { readonly kind: 'code'; readonly text: string }
  /** Left out if nothing reads these flags. */
  | { readonly kind: 'flags'; readonly flags: number; readonly text: string }
  /** If `text` is true, the interpreter does the step. It comes before any of the step's effects. */
  | { readonly kind: 'guard'; readonly text: string };

/** The JavaScript for one step, before anything is known of what follows it. */
export class Fragment {
  readonly statements: Statement[] = [];
  /** Checked before the step, for it and for later steps of its block. */
  readonly anchors: Anchor[] = [];
  flagsRead = 0;
  flagsWritten = 0;
  /** When a branch is taken. */
  condition = '';
  /** It takes cycles off `budget` itself, so the next step has to check what is left. */
  hasVariableCycles: boolean;

  constructor(readonly step: Step) {
    this.hasVariableCycles = step.viaBus;
  }
}

export function plus(value: string, offset: number): string {
  if (value === '') return `${offset}`;
  return offset === 0 ? value : `${value}${offset < 0 ? '' : '+'}${offset}`;
}

interface Span {
  start: number;
  end: number;
  isWritten: boolean;
}

/**
 * The value that a base register has at the start of some step. All accesses at known offsets from
 * it, for as long as the register is only stepped by constants, share one check there.
 */
export class Anchor {
  /** The instructions that rely on the check. */
  readonly lines = new Set<Line>();
  private readonly spans: Span[] = [];
  private lowestSp = 0;
  private highestSp = 0;

  /** An empty `variable` is for absolute addresses. */
  constructor(private readonly variable: string) {}

  /** The conditions under which the check fails. */
  get failures(): string[] {
    const { variable, lowestSp, highestSp } = this;
    const failures = this.spans.map(({ start, end, isWritten }) => {
      // Beyond either end of the address space, the look-up gives undefined.
      return `!(${isWritten ? 'writable' : 'readable'}[${plus(variable, start)}]>=${end - start})`;
    });
    if (lowestSp < 0) failures.push(`${plus(variable, lowestSp)}<stack.floor`);
    if (highestSp > 0) failures.push(`${plus(variable, highestSp)}>stack.ceiling`);
    return failures;
  }

  addAccess(line: Line, start: number, size: number, isWritten: boolean): void {
    this.lines.add(line);
    const end = start + size;
    for (const span of this.spans) {
      if (Math.max(span.end, end) - Math.min(span.start, start) > LONGEST_RUN) continue;
      if (profileOf(line).checksAlone && (end < span.start || start > span.end)) continue;
      span.start = Math.min(span.start, start);
      span.end = Math.max(span.end, end);
      span.isWritten ||= isWritten;
      return;
    }
    this.spans.push({ start, end, isWritten });
  }

  /** SP takes the value at this offset, which has to be within the stack's stated bounds. */
  addStackPosition(offset: number): void {
    this.lowestSp = Math.min(this.lowestSp, offset);
    this.highestSp = Math.max(this.highestSp, offset);
  }
}

import type { Line } from '../cpu/code-cache';
import { isPrefix, type Step, stepAt } from './step';

/** The host's optimiser takes more than twice as long over a function that is twice as big. */
export const MOST_STEPS = 300;

/** Bounds the search through instructions that are left to the interpreter. */
const MOST_VISITS = 4 * MOST_STEPS;

/** The code that goes into one function. */
export interface Region {
  /** In the order to write them out, in which only loops, calls and returns lead backwards. */
  readonly steps: readonly Step[];
  /** Where the function can be entered. */
  readonly entries: ReadonlySet<number>;
  /** The entries that backward jumps go to. */
  readonly loopHeads: ReadonlySet<number>;
}

/**
 * Gathers what can be reached from `roots`, calls included, as far as `lineAt` knows the code and
 * no other unit can be entered.
 */
export function findRegion(
  roots: readonly number[],
  lineAt: (address: number) => Line | undefined,
): Region {
  const steps = new Map<number, Step>();
  const starts = new Set(roots);
  // A set visits what is added to it on the way, so this is breadth first.
  const reached = new Set(roots);
  const resumeAt = (address: number): void => {
    starts.add(address);
    reached.add(address);
  };

  let visits = 0;
  for (const address of reached) {
    if (steps.size >= MOST_STEPS || ++visits > MOST_VISITS) break;
    const line = lineAt(address);
    if (!line || line.profile?.entered) continue;
    const step = stepAt(line, lineAt);
    if (!step) {
      for (const resumption of resumptionsAfter(line, lineAt)) resumeAt(resumption);
      continue;
    }
    steps.set(address, step);
    if (step.fallsThrough) reached.add(step.next);
    if (step.isCall) resumeAt(step.next);
    if (step.isReturn) continue;
    for (const target of step.targets) {
      if (step.isCall) resumeAt(target);
      else reached.add(target);
    }
  }
  return arrange(steps, starts);
}

/** Where the interpreter hands back after an instruction that is left to it. */
function resumptionsAfter(line: Line, lineAt: (address: number) => Line | undefined): number[] {
  const { mnemonic, dest } = line.instruction;
  if (['REIT', 'FREIT', 'UND', 'BRK'].includes(mnemonic)) return [];
  const mayEnable = mnemonic === 'FSET' || mnemonic === 'LDIPL' || dest.register === 'flg';
  const following = mayEnable || isPrefix(line) ? lineAt(line.next) : undefined;
  return following ? [line.next, following.next] : [line.next];
}

/** Reverse postorder, with what a step runs on into visited last, so that it comes next. */
function arrange(steps: ReadonlyMap<number, Step>, starts: ReadonlySet<number>): Region {
  const order: Step[] = [];
  const entries = new Set([...starts].filter((address) => steps.has(address)));
  const seen = new Set<number>();
  const visit = (address: number): void => {
    const step = steps.get(address);
    if (!step || seen.has(address)) return;
    seen.add(address);
    if (step.isCall) visit(step.next);
    if (!step.isReturn) step.targets.forEach(visit);
    if (step.fallsThrough) visit(step.next);
    order.push(step);
  };
  entries.forEach(visit);
  order.reverse();

  const passed = new Set<number>();
  const loopHeads = new Set<number>();
  for (const step of order) {
    passed.add(step.address);
    for (const address of successorsOf(step)) if (passed.has(address)) loopHeads.add(address);
  }
  return { steps: order, entries: new Set([...entries, ...loopHeads]), loopHeads };
}

export function successorsOf(step: Step): readonly number[] {
  return step.fallsThrough ? [...step.targets, step.next] : step.targets;
}

import type { Line } from '../cpu/code-cache';
import { endsHandler } from './control';
import { isPrefix, type Step, stepAt } from './step';

/** The host's optimiser takes more than twice as long over a function that is twice as big. */
export const MOST_STEPS = 300;

/** Bounds the search through instructions that are left to the interpreter. */
const MOST_VISITS = 4 * MOST_STEPS;

/** The most cycles from one entry to the next, which micro-ops run after an interrupt. */
const ENTRY_CYCLES = 160;

/** The code that goes into one function. */
export interface Region {
  /** In the order to write them out, in which only loops, calls and returns lead backwards. */
  readonly steps: readonly Step[];
  /** Where the function can be entered: its heads, and every so often along the way. */
  readonly entries: ReadonlySet<number>;
  /** The roots, the functions called, the return addresses and the loop heads. */
  readonly heads: ReadonlySet<number>;
  /** The heads that backward jumps go to. */
  readonly loopHeads: ReadonlySet<number>;
}

/**
 * Gathers what can be reached from `roots`, calls included, as far as `lineAt` knows the code and
 * no other unit has a head there.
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
    if (!line || line.profile?.isHead) continue;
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
  if (mnemonic === 'UND' || mnemonic === 'BRK' || endsHandler(line.instruction)) return [];
  const mayEnable = mnemonic === 'FSET' || mnemonic === 'LDIPL' || dest.register === 'flg';
  const following = mayEnable || isPrefix(line) ? lineAt(line.next) : undefined;
  return following ? [line.next, following.next] : [line.next];
}

/** Reverse postorder, with what a step runs on into visited last, so that it comes next. */
function arrange(steps: ReadonlyMap<number, Step>, starts: ReadonlySet<number>): Region {
  const order: Step[] = [];
  const heads = new Set([...starts].filter((address) => steps.has(address)));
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
  heads.forEach(visit);
  order.reverse();

  const passed = new Set<number>();
  const loopHeads = new Set<number>();
  for (const step of order) {
    passed.add(step.address);
    for (const address of successorsOf(step)) if (passed.has(address)) loopHeads.add(address);
  }
  for (const address of loopHeads) heads.add(address);
  return { steps: order, entries: spreadEntries(order, heads), heads, loopHeads };
}

function spreadEntries(steps: readonly Step[], heads: ReadonlySet<number>): Set<number> {
  const entries = new Set(heads);
  const cyclesSinceEntry = new Map<number, number>();
  for (const step of steps) {
    const before = cyclesSinceEntry.get(step.address) ?? 0;
    if (before > ENTRY_CYCLES) entries.add(step.address);
    const after = (entries.has(step.address) ? 0 : before) + step.mostCycles;
    for (const address of successorsOf(step)) {
      cyclesSinceEntry.set(address, Math.max(after, cyclesSinceEntry.get(address) ?? 0));
    }
  }
  return entries;
}

export function successorsOf(step: Step): readonly number[] {
  return step.fallsThrough ? [...step.targets, step.next] : step.targets;
}

import type { Emitter } from './emitter';
import { ALL_FLAGS, type Fragment } from './fragment';
import { type Region, successorsOf } from './region';
import { continuationOf, type Step } from './step';
import { translate } from './translate';

/** The most cycles from one check of the budget to the next. */
const CHECK_CYCLES = 40;

/** A step with what the code around it means for it. */
export interface Node {
  readonly step: Step;
  readonly fragment: Fragment;
  readonly position: number;
  /** Something jumps here, so it starts a block. */
  readonly isLabelled: boolean;
  /** Something jumps back here. */
  readonly isLoopHead: boolean;
  /** The position of the first step that leads here. */
  readonly firstComer: number;
  /** The conditions under which its anchors send it to the interpreter. */
  failures: readonly string[];
  checksBudget: boolean;
  /** The most cycles from its start to the next check of the budget. */
  cyclesAhead: number;
  flagsLiveBefore: number;
  flagsLiveAfter: number;
}

export type Graph = ReadonlyMap<number, Node>;

/** Translates a region. The result is by address, in the region's order. */
export function analyse(region: Region, out: Emitter): Graph {
  const labelled = findLabels(region);
  const graph = new Map<number, Node>();
  const firstComers = new Map<number, number>();
  region.steps.forEach((step, position) => {
    for (const address of successorsOf(step)) {
      if (!firstComers.has(address)) firstComers.set(address, position);
    }
    const isLabelled = labelled.has(step.address);
    if (isLabelled) out.forgetChecks();
    graph.set(step.address, {
      step,
      fragment: translate(out, step),
      position,
      isLabelled,
      isLoopHead: region.loopHeads.has(step.address),
      firstComer: firstComers.get(step.address) ?? position,
      failures: [],
      checksBudget: region.entries.has(step.address),
      cyclesAhead: 0,
      flagsLiveBefore: 0,
      flagsLiveAfter: 0,
    });
  });
  placeBudgetChecks(graph);
  lookAhead(graph);
  return graph;
}

function findLabels({ steps, entries }: Region): Set<number> {
  const labelled = new Set(entries);
  steps.forEach((step, position) => {
    const continuation = continuationOf(step);
    if (step.control !== 'jump') for (const target of step.targets) labelled.add(target);
    if (continuation !== undefined && steps.at(position + 1)?.address !== continuation) {
      labelled.add(continuation);
    }
  });
  return labelled;
}

function placeBudgetChecks(graph: Graph): void {
  const cyclesSinceCheck = new Map<number, number>();
  for (const node of graph.values()) {
    const { step, fragment } = node;
    const before = cyclesSinceCheck.get(step.address) ?? 0;
    if (before > CHECK_CYCLES) node.checksBudget = true;
    let after = (node.checksBudget ? 0 : before) + step.mostCycles;
    if (fragment.hasVariableCycles) after = Infinity;
    for (const address of successorsOf(step)) {
      cyclesSinceCheck.set(address, Math.max(after, cyclesSinceCheck.get(address) ?? 0));
    }
  }
}

/**
 * One pass from the end is enough, because every backward jump lands on a check. A step that gives
 * up is always run by the interpreter at once, so the flags that it overwrites need not be right.
 */
function lookAhead(graph: Graph): void {
  const nodes = [...graph.values()];
  for (const node of nodes) {
    const { anchors, flagsRead, flagsWritten } = node.fragment;
    node.failures = anchors.flatMap(({ failures }) => failures);
    node.flagsLiveBefore = flagsRead | (ALL_FLAGS & ~flagsWritten);
  }
  for (const node of nodes.reverse()) {
    const { step, fragment } = node;
    let live = step.control === 'computed' || fragment.hasVariableCycles ? ALL_FLAGS : 0;
    let ahead = 0;
    for (const address of successorsOf(step)) {
      const successor = graph.get(address);
      live |= successor?.flagsLiveBefore ?? ALL_FLAGS;
      if (successor && !successor.checksBudget) ahead = Math.max(ahead, successor.cyclesAhead);
    }
    node.cyclesAhead = step.mostCycles + ahead;
    node.flagsLiveAfter = live;
    const isGuarded =
      node.failures.length > 0 || fragment.statements.some((s) => s.kind === 'guard');
    if (node.checksBudget || isGuarded) continue;
    node.flagsLiveBefore = fragment.flagsRead | (live & ~fragment.flagsWritten);
  }
}

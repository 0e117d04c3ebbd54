import { formatAddress, formatDuration } from '../../core/format';
import { printable } from '../log';
import type { CallTree } from './call-tree';
import type { Profile } from './profiler';
import type { Routine } from './routines';

interface FunctionCost {
  readonly routine: Routine;
  selfCycles: number;
  /** With the functions that it calls, and without the handlers that interrupt it. */
  totalCycles: number;
  calls: number;
}

/** The costliest first. */
export function functionCosts({ nodes }: CallTree): FunctionCost[] {
  const costs = new Map<Routine, FunctionCost>();
  for (const node of nodes) {
    const { routine } = node;
    const cost = costs.get(routine) ?? { routine, selfCycles: 0, totalCycles: 0, calls: 0 };
    costs.set(routine, cost);
    cost.selfCycles += node.selfCycles;
    cost.calls += node.calls;
    if (!node.parent?.closest(routine)) cost.totalCycles += node.totalCycles;
  }
  return [...costs.values()].sort((a, b) => b.selfCycles - a.selfCycles);
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function share(part: number, whole: number): string {
  return `${(whole > 0 ? (100 * part) / whole : 0).toFixed(1)}%`;
}

/** Figures to the right of their columns, and the last column, a name, as it is. */
function columns(rows: readonly (readonly (string | number)[])[]): string {
  const cells = rows.map((row) => row.map(String));
  const widths = cells[0].map((_, i) => Math.max(...cells.map((row) => row[i].length)));
  const aligned = (cell: string, i: number): string =>
    i < widths.length - 1 ? cell.padStart(widths[i]) : printable(cell).replace(/[\n\t]/g, ' ');
  return cells.map((row) => row.map(aligned).join('  ')).join('\n');
}

function place({ address, name }: Routine): [string, string] {
  return [address < 0 ? '' : formatAddress(address), name];
}

export function formatTable({ tree, pausedCycles, asleepNs, durationNs }: Profile): string {
  const costs = functionCosts(tree);
  const executing = sum(costs.map(({ selfCycles }) => selfCycles));
  const all = executing + sum(Object.values(pausedCycles));
  const ofAll = (cycles: number): [number, string] => [cycles, share(cycles, all)];
  const ofExecuting = (cycles: number): [number, string] => [cycles, share(cycles, executing)];
  const handlers = [...tree.handlers.values()].sort((a, b) => b.totalCycles - a.totalCycles);

  const sections = [
    `${all} CPU cycles in ${formatDuration(durationNs)}, ` +
      `asleep for ${formatDuration(asleepNs)} (${share(asleepNs, durationNs)})`,
    columns([
      ['Cycles', '%', 'State'],
      [...ofAll(executing), 'executing'],
      [...ofAll(pausedCycles.asleep), 'asleep'],
      [...ofAll(pausedCycles.stalled), 'stalled'],
      [...ofAll(pausedCycles.reset), 'reset'],
    ]),
    columns([
      ['Self', '%', 'Total', '%', 'Calls', 'Address', 'Function'],
      ...costs.map(({ selfCycles, totalCycles, calls, routine }) => [
        ...ofExecuting(selfCycles),
        ...ofExecuting(totalCycles),
        calls,
        ...place(routine),
      ]),
    ]),
  ];
  if (handlers.length > 0) {
    const rows = handlers.map(({ totalCycles, calls, routine }) => [
      ...ofExecuting(totalCycles),
      calls,
      (totalCycles / calls).toFixed(1),
      ...place(routine),
    ]);
    sections.push(columns([['Total', '%', 'Entries', 'Mean', 'Address', 'Handler'], ...rows]));
  }
  if (tree.truncated) {
    sections.push(
      'There were too many call paths to keep: Self and Calls are exact, Total is low.',
    );
  }
  return `${sections.join('\n\n')}\n`;
}

import { availableParallelism, cpus, loadavg, totalmem, type } from 'node:os';
import type { Row } from './measure';
import { figure } from './support/statistics';

export function meetsMust({ value, goal }: Row): boolean {
  if (!goal) return true;
  return goal.bound === 'at least' ? value >= goal.must : value <= goal.must;
}

function cells(row: Row): string[] {
  const { title, value, unit, goal, detail = '' } = row;
  const shown = (number?: number): string => (number === undefined ? '' : figure(number) + unit);
  const must = goal ? `${goal.bound === 'at least' ? '≥' : '≤'} ${shown(goal.must)}` : '';
  const measured = meetsMust(row) ? shown(value) : `**${shown(value)}** (missed)`;
  return [title, measured, must, shown(goal?.aim), detail];
}

export function markdownTable(rows: readonly Row[]): string {
  const head = ['Measure', 'Measured', 'Must', 'Aim', 'Detail'];
  const lines = [head, head.map(() => '---'), ...rows.map(cells)];
  return lines.map((line) => `| ${line.join(' | ')} |`).join('\n');
}

export function describeHost(): string {
  return (
    `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ` +
    `${Math.round(totalmem() / 2 ** 30)} GB, ${type()} ${process.arch}, Node ${process.version}; ` +
    `load average at the start ${loadavg()[0].toFixed(1)}.`
  );
}

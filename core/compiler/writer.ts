import type { Line } from '../cpu/code-cache';
import type { Coverage, InstructionCounts } from '../cpu/coverage';
import { TAKEN_BRANCH_CYCLES } from '../cpu/instructions/jump';
import { analyse, type Graph, type Node } from './analysis';
import { endsHandler } from './control';
import { Emitter, TEMPORARIES } from './emitter';
import { FLAG_VARIABLES, type Statement } from './fragment';
import { COMPUTED } from './micro/op';
import { type Region, successorsOf } from './region';
import { continuationOf } from './step';
import { Exit } from './unit';

/** With fewer cases, the host compares one by one, and deoptimises on reaching a new one. */
const FEWEST_SWITCH_CASES = 6;

export interface WriterOptions {
  readonly name: string;
  readonly checksStackBounds: boolean;
  readonly coverage: Coverage | undefined;
}

/** Nodes that run one after another. Only the first can be jumped to. */
type Block = Node[];

/**
 * Writes a region as one function. Each block follows a labelled statement that holds all the blocks
 * before it, so a forward jump is a `break`. An innermost loop is a real loop. Any other backward
 * jump goes through the `switch` that also picks the entry.
 */
export class Writer {
  readonly exits: Exit[] = [];
  readonly entries: readonly number[];
  /** The objects that the source calls `counts0`, `counts1` and so on. */
  readonly counts: InstructionCounts[] = [];
  private readonly emitter: Emitter;
  private readonly graph: Graph;
  private loopHead: Node | undefined = undefined;
  /** Cycles of the current block that are not yet off the budget. */
  private pending = 0;

  constructor(
    region: Region,
    private readonly options: WriterOptions,
  ) {
    this.entries = [...region.entries];
    this.emitter = new Emitter(options.checksStackBounds);
    this.graph = analyse(region, this.emitter);
  }

  /** For each entry, the budget at or below which the unit would leave at once. */
  get entryBudgets(): Map<number, number> {
    const nodes = [...this.graph.values()].filter(({ step }) =>
      this.entries.includes(step.address),
    );
    return new Map(nodes.map(({ step, cyclesAhead }) => [step.address, cyclesAhead]));
  }

  /** The body of a function that returns the unit's. */
  source(): string {
    const blocks: Block[] = [];
    for (const node of this.graph.values()) {
      if (node.isLabelled) blocks.push([]);
      blocks[blocks.length - 1].push(node);
    }
    const body = this.sequence(this.dispatch(), blocks);
    const { used, changed } = this.emitter;
    const variables = [
      ...[...used].map((name) => `${name}=registers.${name}`),
      ...[...TEMPORARIES, 'exit'].map((name) => `${name}=0`),
    ];
    return [
      `'use strict';`,
      ...this.counts.map((_, index) => `const counts${index}=counts[${index}];`),
      `return (function ${this.options.name}(entry,budget,pause){`,
      `var ${variables.join(',')};`,
      `dispatch:for(;;){\n${body}}`,
      ...[...changed].map((name) => `registers.${name}=${name};`),
      'registers.pc=pc;cycles.budget=budget;return exit})',
    ].join('\n');
  }

  private dispatch(): string {
    const { entries } = this;
    if (entries.length === 1) return `break ${label(entries[0])};`;
    const cases = Array.from(
      { length: Math.max(entries.length, FEWEST_SWITCH_CASES) },
      (_, entry) =>
        `case ${entry}:${entry < entries.length ? `break ${label(entries[entry])};` : ''}`,
    );
    return `switch(entry){${cases.join('')}}`;
  }

  private sequence(start: string, blocks: readonly Block[]): string {
    let text = start;
    for (let index = 0; index < blocks.length;) {
      const [head] = blocks[index];
      const length = this.loopHead ? 0 : this.loopLength(blocks.slice(index));
      text = `${label(head.step.address)}:{${text}}\n`;
      if (length === 0) text += this.block(blocks[index++]);
      else {
        this.loopHead = head;
        const inner = blocks.slice(index + 1, index + length);
        text += `loop:for(;;){\n${this.sequence(this.block(blocks[index]), inner)}}\n`;
        this.loopHead = undefined;
        index += length;
      }
    }
    return text;
  }

  /** How many of these blocks make a loop that can be entered only at the first, if any do. */
  private loopLength(blocks: readonly Block[]): number {
    const [head] = blocks[0];
    if (!head.isLoopHead) return 0;
    let length = 0;
    for (const [index, block] of blocks.entries()) {
      const { step, firstComer } = block[0];
      if (index > 0 && (this.entries.includes(step.address) || firstComer < head.position)) break;
      if (block.some(({ step }) => successorsOf(step).includes(head.step.address)))
        length = index + 1;
    }
    return length;
  }

  private block(block: Block): string {
    this.pending = 0;
    let text = '';
    for (const node of block)
      text += `${this.checks(node)}${this.effects(node)}${this.branches(node)}\n`;
    const last = block[block.length - 1];
    const continuation = continuationOf(last.step);
    return continuation === undefined
      ? text
      : `${text}${this.jump(last, continuation, this.pending)}\n`;
  }

  private checks(node: Node): string {
    const { step, fragment, failures, checksBudget, cyclesAhead, isLoopHead } = node;
    if (!checksBudget && failures.length === 0) return '';
    const isShort = isLoopHead
      ? `(budget-${cyclesAhead}|0)<=pause`
      : `budget<=${this.pending + cyclesAhead}`;
    const conditions = checksBudget ? [isShort, ...failures] : failures;
    const shortBudget = checksBudget ? cyclesAhead : 0;
    const lines = fragment.anchors.flatMap(({ lines }) => [...lines]);
    const exit = new Exit(
      isLoopHead ? 'loop' : 'stop',
      step.address,
      this.pending,
      shortBudget,
      lines,
    );
    return `if(${conditions.join('||')}){${this.leave(exit)}}`;
  }

  private effects(node: Node): string {
    const { step, fragment } = node;
    const prefixCycles = step.prefix?.cycles ?? 0;
    let text = '';
    if (step.viaBus)
      text += `reachOut(${step.line.address},budget-${this.pending + prefixCycles});`;
    else if (fragment.hasVariableCycles) text += this.charge(this.pending);
    if (fragment.hasVariableCycles) this.pending = 0;
    for (const statement of fragment.statements) text += this.statement(node, statement);
    if (step.viaBus) text += 'budget=comeBack();';
    this.pending += step.viaBus ? step.cycles - prefixCycles : step.cycles;
    for (const line of step.lines) text += this.count(line, 'executed');
    return text;
  }

  private statement({ step, flagsLiveAfter }: Node, statement: Statement): string {
    switch (statement.kind) {
      case 'code':
        return `${statement.text};`;
      case 'flags': {
        let targets = '';
        for (const [flag, name] of FLAG_VARIABLES) {
          if (flag & statement.flags & flagsLiveAfter) targets += `${name}=`;
        }
        return targets && `${targets}${statement.text};`;
      }
      case 'guard': {
        const exit = new Exit('stop', step.address, this.pending, 0, step.lines);
        return `if(${statement.text}){${this.leave(exit)}}`;
      }
    }
  }

  private branches(node: Node): string {
    const { control, targets, line } = node.step;
    if (control === 'branch') {
      const jump = this.jump(node, targets[0], this.pending + TAKEN_BRANCH_CYCLES);
      return `if(${node.fragment.condition}){${this.count(line, 'taken')}${jump}}`;
    }
    if (control !== 'computed') return '';
    const known = targets.filter((target) => this.graph.has(target));
    return (
      this.charge(this.pending) +
      known.map((target) => `if(pc===${target}){${this.jump(node, target, 0)}}`).join('') +
      this.leave(
        new Exit(endsHandler(line.instruction) ? 'handler-end' : 'computed', COMPUTED, 0, 0, [
          line,
        ]),
      )
    );
  }

  private jump(from: Node, address: number, cycles: number): string {
    const to = this.graph.get(address);
    if (!to) return this.leave(new Exit('jump', address, cycles, 0, []));
    const charge = this.charge(cycles);
    if (to.position > from.position) return `${charge}break ${label(address)};`;
    if (to === this.loopHead) return `${charge}continue loop;`;
    return `${charge}entry=${this.entries.indexOf(address)};continue dispatch;`;
  }

  private charge(cycles: number): string {
    return cycles === 0 ? '' : `budget=budget-${cycles}|0;`;
  }

  /** Has no operation in it, which the host would have to deoptimise to run for the first time. */
  private leave(exit: Exit): string {
    return `exit=${this.exits.push(exit) - 1};break dispatch;`;
  }

  private count(line: Line, what: keyof InstructionCounts): string {
    const counts = this.options.coverage?.countsAt(line.address);
    return counts ? `counts${this.counts.push(counts) - 1}.${what}++;` : '';
  }
}

function label(address: number): string {
  return `at${address.toString(16)}`;
}

import type { Line } from '../cpu/code-cache';
import type { Datapath } from '../cpu/datapath';
import type { Interpreter } from '../cpu/interpreter';
import { hex } from '../format';
import { lowerUnit } from './micro/lower';
import type { MicroOp } from './micro/op';
import { profileOf } from './profile';
import { findRegion } from './region';
import { createRuntime } from './runtime';
import { Unit, type UnitFunction } from './unit';
import { Writer } from './writer';

/** Beyond this many steps in all units together, compiling starts afresh. */
const MOST_STEPS_KEPT = 20_000;

/** The host shares what it learns between functions of equal source, which suits no two chips. */
let unitsEverBuilt = 0;

/** Builds units, attaches them to their instructions, and discards them. */
export class UnitStore {
  private readonly units = new Set<Unit>();
  private stepCount = 0;
  private readonly runtime: Record<string, unknown>;

  /** Code that `lineAt` does not give is left out of units. */
  constructor(
    private readonly cpu: Datapath,
    private readonly interpreter: Interpreter,
    private readonly lineAt: (address: number) => Line | undefined,
  ) {
    this.runtime = createRuntime(cpu);
  }

  build(roots: readonly number[]): void {
    if (this.stepCount > MOST_STEPS_KEPT) this.discardAll();
    const region = findRegion(roots, this.lineAt);
    const { steps } = region;
    // Decoding ahead may have filled the cache, and so emptied it.
    if (steps.length === 0 || steps.some(({ lines }) => lines.some(({ cached }) => !cached)))
      return;

    const writer = new Writer(region, {
      name: this.nameOf(roots[0]),
      checksStackBounds: this.cpu.stackGuard.stacks.length > 0,
      coverage: this.interpreter.coverage,
    });
    const source = `${writer.source()} // ${unitsEverBuilt++}`;
    const bindings = { ...this.runtime, counts: writer.counts };
    const create = new Function(...Object.keys(bindings), source);
    const run = create(...Object.values(bindings)) as UnitFunction;
    const unit = new Unit(run, writer.exits, steps, writer.entryBudgets, roots);

    this.units.add(unit);
    this.stepCount += steps.length;
    for (const { lines, address } of steps) {
      for (const line of lines) profileOf(line).units = [...profileOf(line).units, unit];
      const entryBudget = unit.entryBudgets.get(address);
      if (entryBudget === undefined) continue;
      const profile = profileOf(lines[0]);
      profile.entered = unit;
      profile.entryBudget = entryBudget;
      profile.isHead = region.heads.has(address);
      profile.entry = writer.entries.indexOf(address);
    }
  }

  /** Micro-ops keep no count for coverage, and do not hold SP to its bounds. */
  microOpsOf(unit: Unit): ReadonlyMap<number, MicroOp> {
    const steps = this.interpreter.coverage ? [] : unit.steps;
    const mayMoveStack = this.cpu.stackGuard.stacks.length === 0;
    return (unit.microOps ??= lowerUnit(steps, unit.entryBudgets, mayMoveStack));
  }

  /** Builds one unit in place of these, with what has been learnt since. */
  rebuild(units: readonly Unit[], moreRoots: readonly number[] = []): void {
    for (const unit of units) this.discard(unit);
    this.build([...new Set([...units.flatMap(({ roots }) => roots), ...moreRoots])]);
  }

  discardWith(line: Line): void {
    for (const unit of line.profile?.units ?? []) this.discard(unit);
    // One of them may be running.
    this.cpu.cycles.endSlice();
  }

  discardAll(): void {
    for (const unit of this.units) this.discard(unit);
  }

  private discard(unit: Unit): void {
    if (!this.units.delete(unit)) return;
    this.stepCount -= unit.steps.length;
    for (const profile of unit.steps.flatMap(({ lines }) => lines.map(profileOf))) {
      profile.units = profile.units.filter((other) => other !== unit);
      profile.heat = 0;
      profile.microOp = undefined;
      if (profile.entered !== unit) continue;
      profile.entered = undefined;
      profile.isHead = false;
    }
  }

  private nameOf(address: number): string {
    const symbol = this.cpu.wiring.nameOf(address)?.slice(0, 80).replace(/\W/g, '_');
    return `m32c_${symbol === undefined ? '' : `${symbol}_`}${hex(address, 6)}`;
  }
}

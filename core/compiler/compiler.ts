import type { Line } from '../cpu/code-cache';
import type { Datapath } from '../cpu/datapath';
import type { Interpreter } from '../cpu/interpreter';
import { runMicroOps } from './micro/engine';
import { COMPUTED } from './micro/op';
import { profileOf } from './profile';
import { MOST_STEPS } from './region';
import type { Exit, Unit } from './unit';
import { UnitStore } from './unit-store';

/** How many times something has to happen before it is worth compiling for. */
interface Patience {
  /** An instruction runs in the interpreter. */
  readonly heat: number;
  /** A check of memory fails. */
  readonly failures: number;
  /** One unit leads to another. */
  readonly crossings: number;
  /** The interpreter runs an instruction of a unit, at the start or the end of a slice. */
  readonly interpreted: number;
}

const PATIENT: Patience = { heat: 100, failures: 64, crossings: 256, interpreted: 200 };
const EAGER: Patience = { heat: 1, failures: 4, crossings: 16, interpreted: 1 };

/** Rarer code is left out of a unit: the host deoptimises all of it on reaching anything new. */
const FEWEST_RUNS = 4;

/** The host has not optimised a unit that has run fewer cycles, so little is lost with it. */
const YOUNG_CYCLES = 200_000;
/** Building a bigger unit again costs more than the crossings of a short run. */
const FEW_STEPS = 100;
/** As many crossings take about as long as optimising a unit again. */
const COSTLY_CROSSINGS = 1 << 20;
/**
 * A unit returns this often until it has run `SETTLED_CYCLES`. The host then switches to its
 * optimised code between two calls, and need not compile it a second time to do so within one.
 */
const SHORT_CALL_CYCLES = 4000;
const SETTLED_CYCLES = 50_000_000;

/** Node can be told to forbid it, with --disallow-code-generation-from-strings. */
export function mayGenerateCode(): boolean {
  try {
    new Function('');
    return true;
  } catch {
    return false;
  }
}

/** Runs hot code as JavaScript functions, and all else in the interpreter. See docs/compiler.md. */
export class Compiler {
  private readonly store: UnitStore;
  private readonly patience: Patience;

  constructor(
    private readonly cpu: Datapath,
    private readonly interpreter: Interpreter,
    eager: boolean,
  ) {
    const { code } = interpreter;
    this.patience = eager ? EAGER : PATIENT;
    const lineAt = (address: number): Line | undefined => {
      if (eager) return code.at(address);
      const line = code.find(address);
      return line && profileOf(line).runs >= FEWEST_RUNS ? line : undefined;
    };
    this.store = new UnitStore(cpu, interpreter, lineAt);
    code.dropped.watch((line) => this.discardCodeWith(line));
  }

  run(): void {
    const { cpu, interpreter } = this;
    const { cycles, registers } = cpu;
    cpu.alert = true;
    while (cycles.budget > 0) {
      cpu.alert &&= interpreter.needsCare();
      const line = cpu.alert ? undefined : interpreter.code.at(registers.pc);
      if (line === undefined) {
        this.stepWithCare();
        continue;
      }
      const { entered, entry, entryBudget } = profileOf(line);
      if (entered !== undefined && cycles.budget > entryBudget) this.runUnits(entered, entry);
      else this.runOutside(line);
    }
  }

  discardCodeWith(line: Line): void {
    this.store.discardWith(line);
  }

  discardAll(): void {
    this.store.discardAll();
  }

  private warm(line: Line): void {
    if (++profileOf(line).heat === this.patience.heat) this.store.build([line.address]);
  }

  private stepWithCare(): void {
    const { cpu, interpreter } = this;
    const { busAccesses } = cpu;
    const { pc } = cpu.registers;
    interpreter.step();
    const line = cpu.flow === 'interrupt' ? undefined : interpreter.code.find(pc);
    if (line) this.noteRun(line, busAccesses);
  }

  private interpret(line: Line): void {
    const { busAccesses } = this.cpu;
    this.interpreter.executePlainly(line);
    this.noteRun(line, busAccesses);
  }

  private noteRun(line: Line, busAccessesBefore: number): void {
    const { busAccesses, nextPc } = this.cpu;
    const profile = profileOf(line);
    if (profile.runs < FEWEST_RUNS) profile.runs++;
    if (busAccesses !== busAccessesBefore && !profile.usesBus) profile.busRuns++;
    if (profile.isComputedJump && nextPc !== line.next) profile.noteTarget(nextPc);
  }

  /** Where no unit can start. An instruction that is in a unit is sure to run. */
  private runOutside(line: Line): void {
    const { microOp } = profileOf(line);
    if (microOp === undefined || !runMicroOps(this.cpu, microOp)) this.runCold(line);
  }

  private runCold(line: Line): void {
    const profile = profileOf(line);
    const { units } = profile;
    if (line.watched) return this.stepWithCare();
    if (units.length === 0) {
      this.warm(line);
      if (profile.entered) return;
    } else if (++units[0].interpreted >= this.patience.interpreted) {
      profile.microOp ??= this.store.microOpsOf(units[0]).get(line.address);
    }
    this.interpret(line);
  }

  /** Goes from unit to unit for as long as one leads to the next. */
  private runUnits(unit: Unit, entry: number): void {
    const { cpu } = this;
    const { cycles, registers } = cpu;
    for (;;) {
      const before = cycles.budget;
      const pause = unit.cycles < SETTLED_CYCLES ? Math.max(0, before - SHORT_CALL_CYCLES) : 0;
      const exit = unit.exits[unit.run(entry, before, pause)];
      const left = (cycles.budget -= exit.cycles);
      // A bus access may have cut the budget, which is no work done.
      if (unit.cycles < SETTLED_CYCLES) unit.cycles += Math.min(before - left, SHORT_CALL_CYCLES);
      if (exit.address !== COMPUTED) registers.pc = exit.address;
      if (exit.kind === 'handler-end') return cpu.setFlags(cpu.restoredFlg);
      if (left <= 0) return;

      const line = this.interpreter.code.find(registers.pc);
      if (line === undefined) return;
      const profile = profileOf(line);
      if (exit.kind === 'stop' || exit.kind === 'loop') {
        const spare = left - exit.shortBudget;
        const isPause = exit.kind === 'loop' && spare <= pause;
        if (spare <= 0) return this.runOutside(line);
        if (!isPause || profile.entered !== unit) return this.checkFailed(unit, exit, line);
        entry = profile.entry;
        continue;
      }
      const next = profile.entered;
      if (next === undefined) {
        if (profile.units.length > 0) this.warm(line);
        return;
      }
      const count = ++exit.count;
      if ((count & (count - 1)) === 0 && this.joined(unit, exit, next)) return;
      unit = next;
      entry = profile.entry;
    }
  }

  private checkFailed(unit: Unit, exit: Exit, line: Line): void {
    this.interpret(line);
    if (++exit.count % this.patience.failures !== 0) return;
    const isStale = unit.steps.some(({ line, viaBus }) => profileOf(line).usesBus !== viaBus);
    const merged = exit.lines.map(profileOf).filter(({ checksAlone }) => !checksAlone);
    if (!isStale && merged.length === 0) return;
    // Each access is direct, and something between two of them is not.
    if (!isStale) for (const profile of merged) profile.checksAlone = true;
    if (line.cached) this.store.rebuild([unit]);
  }

  /** Makes one unit of two that often lead to each other, if that is likely to pay. */
  private joined(from: Unit, exit: Exit, to: Unit): boolean {
    const units = from === to ? [from] : [from, to];
    const steps = units.reduce((sum, unit) => sum + unit.steps.length, 0);
    const isCheap = steps <= FEW_STEPS && units.every(({ cycles }) => cycles < YOUNG_CYCLES);
    if (exit.count < (isCheap ? this.patience.crossings : COSTLY_CROSSINGS)) return false;
    if (from !== to && steps > MOST_STEPS) return false;
    const { pc } = this.cpu.registers;
    if (exit.kind === 'computed' && !profileOf(exit.lines[0]).noteTarget(pc) && from === to) {
      return false;
    }
    this.store.rebuild(units, [pc]);
    return true;
  }
}

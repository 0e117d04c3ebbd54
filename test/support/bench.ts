import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Image } from '../../core/image/image';
import { parseImage } from '../../core/image/parse';
import type { Diagnostic } from '../../core/machine/diagnostics';
import type { Input } from '../../core/machine/input-log';
import type { Snapshot } from '../../core/machine/machine';
import type { Level } from '../../core/signal/level';
import { Chip } from '../../peripherals/chip';
import type { ChipOptions } from '../../peripherals/options';
import { ROOT } from './tools';

export const US = 1_000;
export const MS = 1_000_000;

/** Where the fixtures' start-up code looks for the function to call. */
const PROGRAM_POINTER = 'selected_program';
const HOPS = 3;

export interface BenchOptions extends ChipOptions {
  /** Joins nets and attaches devices. It runs again for each copy of the chip. */
  wire?: (chip: Chip) => void;
}

const images = new Map<string, Image>();
const spares = new Map<string, Chip[]>();
let benches: Bench[] = [];

export function fixturePath(name: string) {
  return join(ROOT, 'test', 'firmware', `${name}.elf`);
}

export function fixture(name: string) {
  if (!images.has(name)) images.set(name, parseImage(readFileSync(fixturePath(name)), name));
  return images.get(name)!;
}

/**
 * A whole chip running one function of a fixture, such as `boot('timers/timer-a', 'one_shot')`.
 *
 * This is also the generic save-and-restore test. After each test, its inputs are replayed on the
 * other engine with nothing watching, moving to another chip through a snapshot on the way, and the
 * final state must be the same. So change the chip only through its inputs.
 */
export function boot(name: string, program?: string, options: BenchOptions = {}) {
  const bench = new Bench(fixture(name), options);
  if (program) bench.write(PROGRAM_POINTER, bench.address(program), 4);
  return bench;
}

export class Bench {
  readonly chip: Chip;
  readonly warnings: Diagnostic[] = [];
  private readonly initial: Snapshot;
  private readonly inputs: Input[] = [];

  constructor(
    readonly image: Image,
    private readonly options: BenchOptions = {},
  ) {
    this.chip = this.build(options.jit);
    this.chip.probe.load(image);
    this.initial = this.chip.machine.save();
    this.chip.machine.inputs.applied.watch((input) => this.inputs.push(input));
    this.chip.diagnostics.warnings.watch((warning) => this.warnings.push(warning));
    benches.push(this);
  }

  get now() {
    return this.chip.machine.nowNs;
  }

  /** Runs for that long, and fails if anything stops the chip sooner. */
  run(ns: number) {
    const stop = this.chip.machine.runUntil(this.now + ns);
    if (stop.kind !== 'time') throw new Error(`Stopped by ${JSON.stringify(stop)} ${this.where()}`);
    return this;
  }

  /** Runs until the next stop, or for `limitNs`. */
  runToStop(limitNs = 1000 * MS) {
    return this.chip.machine.runUntil(this.now + limitNs);
  }

  /** Runs to the next entry of a function. The start-up code calls `finished` when a program returns. */
  runTo(symbol = 'finished', limitNs = 1000 * MS) {
    const address = this.address(symbol);
    this.chip.cpu.addBreakpoint(address);
    const stop = this.runToStop(limitNs);
    this.chip.cpu.removeBreakpoint(address);
    if (stop.kind !== 'breakpoint') {
      throw new Error(`Did not reach ${symbol}: ${JSON.stringify(stop)} ${this.where()}`);
    }
    return this;
  }

  address(symbol: string) {
    const found = this.image.symbols.find(symbol);
    if (!found) throw new Error(`${this.image.name} has no symbol ${symbol}`);
    return found.address;
  }

  /** A variable of up to four bytes, unsigned. */
  read(symbol: string) {
    return this.chip.bus.peek(this.address(symbol), this.image.symbols.find(symbol)!.size);
  }

  readArray(symbol: string, elementSize: 1 | 2 | 4, count?: number) {
    const address = this.address(symbol);
    const length = count ?? this.image.symbols.find(symbol)!.size / elementSize;
    return Array.from({ length }, (_, i) =>
      this.chip.bus.peek(address + i * elementSize, elementSize),
    );
  }

  /** Before start-up code has run, this lasts only for variables declared `NOINIT`. */
  write(symbol: string, value: number, size = this.image.symbols.find(symbol)?.size ?? 0) {
    const data = Uint8Array.from({ length: size }, (_, i) => value >>> (8 * i));
    this.chip.probe.writeMemory(this.address(symbol), data);
    return this;
  }

  sfr(name: string) {
    return this.chip.registers.find(name)!.peek();
  }

  level(pin: string) {
    return this.chip.pins.find(pin).net.level;
  }

  /** A list that fills with the pin's changes from now on. */
  edges(pin: string) {
    const edges: { t: number; level: Level }[] = [];
    this.chip.pins.find(pin).net.watch((level) => edges.push({ t: this.now, level }));
    return edges;
  }

  expectRestorable() {
    const copies = this.copies();
    let snapshot: Snapshot = { state: this.initial.state, pendingInputs: this.inputs };
    for (let hop = 1; hop <= HOPS; hop++) {
      const { machine } = copies[hop % 2];
      machine.restore(snapshot);
      const targetNs = Math.floor((this.now * hop) / HOPS);
      do machine.runUntil(targetNs);
      while (machine.nowNs < targetNs || machine.scheduler.nextNs <= targetNs);
      snapshot = machine.save();
    }
    const original = this.chip.machine.save().state;
    const differing = Object.keys(original).filter(
      (path) => !isDeepStrictEqual(original[path], snapshot.state[path]),
    );
    const brief = (state: typeof original) =>
      differing.map((path) => `${path}: ${JSON.stringify(state[path])?.slice(0, 2000)}`);
    expect(brief(snapshot.state)).toEqual(brief(original));
    expect(differing).toEqual([]);
  }

  /** Making a chip is slow, so tests share these. State left over from another test shows up too. */
  private copies() {
    const jit = this.options.jit === false ? 'eager' : false;
    const key = JSON.stringify({ ...this.options, jit });
    const copies = (!this.options.wire && spares.get(key)) || [this.build(jit), this.build(jit)];
    if (!this.options.wire) spares.set(key, copies);
    return copies;
  }

  private build(jit: ChipOptions['jit']) {
    const chip = new Chip({ ...this.options, jit });
    this.options.wire?.(chip);
    return chip;
  }

  private where() {
    return `at ${this.image.symbols.describe(this.chip.cpu.pc)}, ${this.now} ns`;
  }
}

afterEach(() => {
  const finished = benches;
  benches = [];
  for (const bench of finished) bench.expectRestorable();
});

import type { Level } from '../../../core/signal/level';
import { type Bench, boot } from '../../support/bench';

/** One period of f1, with the crystal that these tests use. */
export const TICK = 100;
export const [MR0, MR1, MR2, MR3, TCK0, TCK1] = [0x04, 0x08, 0x10, 0x20, 0x40, 0x80];

/** A program at the moment its timers start, with times in periods of f1 from there. */
export class Timing {
  readonly bench: Bench;
  private readonly startNs: number;

  constructor(fixture: string, program: string, variables: Record<string, number> = {}) {
    this.bench = boot(`timers/${fixture}`, program, { xtalHz: 10_000_000 });
    for (const [name, value] of Object.entries(variables)) this.bench.write(name, value);
    this.startNs = this.bench.runTo('counting').now;
  }

  get tick() {
    return (this.bench.now - this.startNs) / TICK;
  }

  get warnings() {
    return this.bench.warnings.map(({ register, message }) => `${register}: ${message}`);
  }

  runTo(tick: number) {
    this.bench.run(this.timeOf(tick) - this.bench.now);
    return this;
  }

  /** Fills with `[tick, level]` for each change of a pin. */
  edges(pin: string) {
    const edges: [number, Level][] = [];
    this.bench.chip.pins.find(pin).net.watch((level) => edges.push([this.tick, level]));
    return edges;
  }

  /** Fills with the tick of each interrupt request. */
  requests(name: string) {
    const ticks: number[] = [];
    this.bench.chip.interrupts.activity.watch(({ source, event }) => {
      if (source === name && event === 'request') ticks.push(this.tick);
    });
    return ticks;
  }

  /** Drives a pin high at the first tick, low at the second, and so on. */
  pulses(pin: string, ticks: number[]) {
    ticks.forEach((tick, i) => this.bench.chip.pins.set(pin, i % 2 ? 0 : 1, this.timeOf(tick)));
    return this;
  }

  /** Writes a register at an exact moment, which firmware cannot aim for. */
  write(tick: number, name: string, value: number) {
    const { address, size } = this.bench.chip.registers.find(name)!;
    const bytes = Uint8Array.of(value, value >> 8).subarray(0, size);
    this.bench.chip.probe.writeMemory(address, bytes, this.timeOf(tick));
    return this;
  }

  sfr(name: string) {
    return this.bench.sfr(name);
  }

  private timeOf(tick: number) {
    return this.startNs + Math.round(tick * TICK);
  }
}

/** Edges that alternate, rising first. */
export function highFrom(...ticks: number[]) {
  return ticks.map((tick, i) => [tick, i % 2 ? 0 : 1]);
}

export function lowFrom(...ticks: number[]) {
  return ticks.map((tick, i) => [tick, i % 2]);
}

export function gaps(ticks: number[]) {
  return ticks.slice(1).map((tick, i) => Math.round(tick - ticks[i]));
}

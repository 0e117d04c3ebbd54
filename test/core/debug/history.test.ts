import fc from 'fast-check';
import { isDeepStrictEqual } from 'node:util';
import { Debugger } from '../../../core/debug/debugger';
import { Chip } from '../../../peripherals/chip';
import { fixture, MS, US } from '../../support/bench';

const MB = 1024 * 1024;
const image = fixture('gdb/programs');
const at = (symbol: string) => image.symbols.find(symbol)!.address;

/** A chip that runs one of the fixture's programs under a debugger. */
class Rig {
  readonly chip = new Chip();
  readonly machine = this.chip.machine;
  readonly debug: Debugger;

  constructor(program: string, settings = {}) {
    this.chip.probe.load(image);
    const pointer = Buffer.alloc(4);
    pointer.writeUInt32LE(at(program));
    this.chip.probe.writeMemory(at('selected_program'), pointer);
    const defaults = { historyBytes: 64 * MB, stepIntoInterrupts: false };
    // A host so slow that a checkpoint is due every 120,000 cycles.
    const hostMs = () => this.machine.effortSpent / 4000;
    this.debug = new Debugger(this.chip, { ...defaults, ...settings }, hostMs);
  }

  get state() {
    return this.machine.save().state;
  }

  /** Going on from every stop. */
  runTo(timeNs: number) {
    while (this.machine.nowNs < timeNs) {
      this.debug.begin();
      this.debug.runUntil(timeNs, 100_000);
    }
  }

  step() {
    this.debug.begin({ kind: 'step' });
    while (this.debug.runUntil(Infinity, 100_000).kind === 'time');
  }

  back(kind: 'step' | 'continue') {
    const reversal = this.debug.reverse(kind)!;
    for (;;) {
      const reason = reversal.advance();
      if (reason) return reason;
    }
  }

  expectState(expected: Rig['state']) {
    const state = this.state;
    const paths = Object.keys(expected);
    expect(paths.filter((path) => !isDeepStrictEqual(state[path], expected[path]))).toEqual([]);
  }
}

const stimulus = fc.record({
  afterNs: fc.integer({ min: 1, max: 900 * US }),
  kind: fc.constantFrom('pin', 'later pin', 'byte', 'memory', 'steps', 'reset'),
  value: fc.nat(255),
});

function apply(rig: Rig, kind: string, value: number) {
  const { pins, serial, probe } = rig.chip;
  if (kind === 'pin') pins.set('INT0', value % 2 ? 1 : 0);
  if (kind === 'later pin') pins.set('INT0', value % 2 ? 1 : 0, rig.machine.nowNs + value * US);
  if (kind === 'byte') serial.uarts[0].write(Uint8Array.of(value));
  if (kind === 'memory') probe.writeMemory(at('laps'), Uint8Array.of(value));
  if (kind === 'steps') for (let i = 0; i < value; i++) rig.step();
  if (kind === 'reset' && value < 64) probe.reset();
}

test('running forward, back and forward again under random stimulus gives the same machine', () => {
  const stimuli = fc.array(stimulus, { minLength: 5, maxLength: 15 });
  const moves = fc.array(fc.constantFrom('step', 'continue'), { minLength: 1, maxLength: 12 });
  const property = fc.property(stimuli, moves, (inputs, backwards) => {
    const rig = new Rig('does_everything');
    const record: { timeNs: number; state: Rig['state'] }[] = [];
    for (const { afterNs, kind, value } of inputs) {
      rig.runTo(rig.machine.nowNs + afterNs);
      apply(rig, kind, value);
      record.push({ timeNs: rig.machine.nowNs, state: rig.state });
    }
    rig.debug.breakpoints.set('software', at('on_byte'));
    rig.debug.watchpoints.set({ kind: 'write', start: at('samples'), end: at('samples') + 2 });
    for (const kind of backwards) {
      const fromNs = rig.machine.nowNs;
      if (rig.back(kind).kind !== 'history-start') expect(rig.machine.nowNs).toBeLessThan(fromNs);
      expect(rig.debug.history.replaying).toBe(true);
    }
    for (const { timeNs, state } of record.filter(({ timeNs }) => timeNs >= rig.machine.nowNs)) {
      rig.runTo(timeNs);
      rig.expectState(state);
    }
    expect(rig.debug.history.replaying).toBe(false);
  });
  fc.assert(property, { seed: 1, numRuns: 10 });
});

test('a run is the same with breakpoints, watchpoints, and steps that hold no interrupt', () => {
  const plain = new Rig('does_everything', { historyBytes: 0 });
  const debugged = new Rig('does_everything', { stepIntoInterrupts: true });
  debugged.debug.breakpoints.set('software', at('on_tick'));
  debugged.debug.watchpoints.set({ kind: 'access', start: at('source'), end: at('source') + 2 });
  debugged.runTo(2 * MS);
  for (let i = 0; i < 1500; i++) debugged.step();
  for (const rig of [plain, debugged]) rig.runTo(10 * MS);
  debugged.expectState(plain.state);
});

test('steps back retrace the steps forward, through interrupts, WAIT and DMA', () => {
  const rig = new Rig('does_everything', { stepIntoInterrupts: true });
  rig.runTo(2 * MS);
  const trail: number[] = [];
  for (let i = 0; i < 300; i++) {
    trail.push(rig.chip.cpu.pc);
    rig.step();
  }
  expect(trail).toContain(at('on_tick'));
  const retraced = trail.map(() => (rig.back('step'), rig.chip.cpu.pc));
  expect(retraced.reverse()).toEqual(trail);
});

test('checkpoints are thinned to the budget, and history still reaches back to its start', () => {
  const historyBytes = 3 * MB;
  const rig = new Rig('count', { historyBytes });
  const first = rig.state;
  for (let ms = 10; ms <= 300; ms += 10) {
    rig.runTo(ms * MS);
    expect(rig.debug.history.bytes).toBeLessThanOrEqual(historyBytes);
  }
  expect(rig.debug.history.bytes).toBeGreaterThan(historyBytes * 0.8);
  expect(rig.back('continue').kind).toBe('history-start');
  rig.expectState(first);
});

test('when inputs outgrow the budget, history begins later', () => {
  const historyBytes = 4 * MB;
  const rig = new Rig('dozes', { historyBytes });
  for (let i = 1; i <= 1000; i++) {
    rig.runTo(i * 10 * US);
    rig.chip.probe.writeMemory(0xf80000, new Uint8Array(8192).fill(i));
    expect(rig.debug.history.bytes).toBeLessThanOrEqual(historyBytes);
  }
  const last = rig.state;
  rig.back('continue');
  expect(rig.machine.nowNs).toBe(rig.debug.history.startNs);
  expect(rig.machine.nowNs).toBeGreaterThan(5 * MS);
  expect(rig.machine.inputs.pending.length * 8192).toBeLessThan(historyBytes);
  rig.runTo(10 * MS);
  rig.expectState(last);
});

test('a step back undoes the whole of a string instruction', () => {
  const rig = new Rig('fills');
  rig.debug.breakpoints.set('software', at('at_sstr'));
  while (rig.debug.runUntil(Infinity, 100_000).kind === 'time');
  const before = rig.state;
  rig.step();
  expect(rig.chip.cpu.readRegister('r3')).toBe(0);
  rig.back('step');
  rig.expectState(before);
});

test('a range step holds an interrupt with few inputs, and lets it in when it ends', () => {
  const rig = new Rig('count');
  const ticks = () => rig.chip.bus.peek(at('ticks'), 2);
  rig.runTo(1.05 * MS);
  const [ticksBefore, inputsBefore] = [ticks(), rig.machine.inputs.position];
  rig.debug.begin({ kind: 'step', range: { start: 0, end: 0x1000000 } });
  const endNs = rig.machine.nowNs + 300 * US;
  while (rig.machine.nowNs < endNs) rig.debug.runUntil(endNs, 100_000);
  expect(ticks()).toBe(ticksBefore);
  expect(rig.machine.inputs.position - inputsBefore).toBeLessThan(10);
  rig.runTo(rig.machine.nowNs + 5 * US);
  expect(ticks()).toBe(ticksBefore + 1);
});

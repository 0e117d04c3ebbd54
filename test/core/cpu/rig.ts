import { Bus } from '../../../core/bus/bus';
import { ADDRESS_SPACE } from '../../../core/bus/region';
import { createCpu } from '../../../core/cpu';
import { type Acceptance, type CpuRegister, FLG, UNMASKABLE } from '../../../core/cpu/contract';
import { type Diagnostic, Diagnostics } from '../../../core/machine/diagnostics';
import { Machine } from '../../../core/machine/machine';
import type { StopReason } from '../../../core/machine/stop-reason';
import { Clock } from '../../../core/time/clock';
import { CycleCounter, Hold } from '../../../core/time/cycle-counter';
import { assemble, ORIGIN } from './assembler';

export const STACK_TOP = 0x7000;
export const VECTORS = 0xf000;

/** Registers by name, the set `flags` by letter, and bytes in hexadecimal by address. */
export type State = Partial<Record<CpuRegister, number>> & {
  flags?: string;
  [address: number]: string;
};

const FLAG_LETTERS = ['U', 'I', 'O', 'B', 'S', 'Z', 'D', 'C'] as const;

/** The CPU alone, on 16 MB of RAM, with a cycle of one nanosecond. */
export class Rig {
  readonly machine = new Machine();
  readonly warnings: Diagnostic[] = [];
  readonly diagnostics;
  readonly cycles;
  readonly bus;
  readonly cpu;
  /** Where the program ends. */
  end = ORIGIN;
  private readonly requests: Acceptance[] = [];

  constructor(jit: boolean | 'eager' = false) {
    const { machine, requests } = this;
    const { scope } = machine;
    const requestStop = (reason: StopReason) => machine.requestStop(reason);
    const clock = new Clock(scope, 'clock');
    clock.oscillate(1e9);
    const cycles = (this.cycles = new CycleCounter(scope, clock));
    const diagnostics = (this.diagnostics = new Diagnostics(
      (): { pc: number; timeNs: number } => ({ pc: this.cpu.pc, timeNs: machine.nowNs }),
      (diagnostic) => requestStop({ kind: 'caught', diagnostic }),
    ));
    diagnostics.warnings.watch((warning) => this.warnings.push(warning));
    const bus = (this.bus = new Bus(cycles, diagnostics));
    bus.map({ name: 'RAM', kind: 'ram', start: 0, end: ADDRESS_SPACE });
    this.cpu = createCpu({ scope, bus, cycles, diagnostics, requestStop, jit });
    this.cpu.wiring.interrupts = {
      get pendingLevel() {
        const [first] = requests;
        if (!first) return 0;
        if (first.entry === 'relocatable') return first.level;
        return first.entry === 'high-speed' ? 7 : UNMASKABLE;
      },
      acknowledge: () => requests.shift()!,
    };
    machine.addProcessor(this.cpu);
    this.set({ pc: ORIGIN, isp: STACK_TOP, intb: VECTORS });
  }

  load(source: string, state: State = {}) {
    const code = assemble(source);
    this.bus.store(ORIGIN, code);
    this.end = ORIGIN + code.length;
    return this.set(state);
  }

  set({ flags, ...rest }: State) {
    if (flags !== undefined) {
      const bits = FLAG_LETTERS.filter((letter) => flags.includes(letter)).map((l) => FLG[l]);
      this.cpu.writeRegister(
        'flg',
        bits.reduce((all: number, bit) => all | bit, 0),
      );
    }
    for (const [key, value] of Object.entries(rest)) {
      if (typeof value === 'number') this.cpu.writeRegister(key as CpuRegister, value);
      else this.bus.store(Number(key), Buffer.from(value.replaceAll(' ', ''), 'hex'));
    }
    return this;
  }

  /** The present values of what `like` names. Flags come in the order of FLG, from U down. */
  get(like: State): State {
    const flg = this.cpu.readRegister('flg');
    const read = (key: string, value: number | string) => {
      if (key === 'flags') return FLAG_LETTERS.filter((letter) => flg & FLG[letter]).join('');
      if (typeof value === 'number') return this.cpu.readRegister(key as CpuRegister);
      const bytes = this.bus.peekBytes(Number(key), value.split(' ').length);
      return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(' ');
    };
    return Object.fromEntries(Object.entries(like).map(([key, value]) => [key, read(key, value)]));
  }

  expect(state: State) {
    expect(this.get(state)).toEqual(state);
    return this;
  }

  setVector(address: number, handler: number) {
    this.bus.store(address, Uint8Array.of(handler, handler >> 8, handler >> 16, 0));
    return this;
  }

  /** Requests are served in turn. One that is made already is not made again. */
  request(request: Acceptance) {
    if (!this.requests.includes(request)) this.requests.push(request);
    this.cycles.release(Hold.Wait);
    this.cycles.endSlice();
    return this;
  }

  run(cycles = 10_000) {
    return this.machine.runUntil(this.machine.nowNs + cycles);
  }

  runTo(address = this.end) {
    this.cpu.addBreakpoint(address);
    expect(this.run()).toEqual({ kind: 'breakpoint', address });
    this.cpu.removeBreakpoint(address);
    return this;
  }

  /** Gives the cycles that it took. */
  step() {
    const { tick } = this.cycles;
    this.cpu.debugFlag = true;
    expect(this.run()).toEqual({ kind: 'step' });
    this.cpu.debugFlag = false;
    return this.cycles.tick - tick;
  }
}

export type Case = [source: string, before: State, after: State];

/** Runs each program to its end, or to the `pc` that is expected, on both engines. */
export function testCases(cases: Case[]) {
  const rigs = [new Rig(false), new Rig('eager')];
  const blank = rigs[0].machine.save();
  const describe = (state: State) =>
    Object.entries(state)
      .map(([key, value]) => [Number(key) || key, value].map((part) => part.toString(16)).join('='))
      .join(' ');
  for (const [source, before, after] of cases) {
    test(`${source} turns {${describe(before)}} into {${describe(after)}}`, () => {
      for (const rig of rigs) {
        rig.machine.restore(blank);
        rig.bus.bytes.fill(0, 0, 0x20000);
        rig.load(source, before);
        rig.runTo(after.pc).expect(after);
      }
    });
  }
}

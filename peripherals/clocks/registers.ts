import type { Register } from '../../core/bus/register';
import type { RegisterSpec, RegisterWrite } from '../../core/bus/register-spec';
import { Emitter } from '../../core/signal/outlet';
import type { Block } from '../block';
import type { Part } from '../parts';

export const MCD_UNDIVIDED = 0b10010;
export const MCD_BY_8 = 0b01000;
/** By MCD4 to MCD0. */
export const MCD_DIVISORS: Readonly<Record<number, number>> = {
  [MCD_UNDIVIDED]: 1,
  ...Object.fromEntries([2, 3, 4, 6, 8, 10, 12, 14].map((divisor) => [divisor, divisor])),
  0: 16,
};

const PLC0_RESET = 0x12;
const PLL_COUNTER_BITS = 0x07;
const PLC0_STORED_BITS = 0xf7;
const PLC1_STORED_BITS = 0xef;
const OFF_ON = ['off', 'on'];

/** What `monitor sfr` says of the registers whose setting amounts to a frequency. */
interface ClockExplanations {
  cpu(): string;
  pll(): string;
  f2n(): string;
}

export interface ClockWrite {
  readonly register: Register;
  readonly previous: number;
}

/** The registers of chapter 9, with the locks that PM21 and PM22 put on them (9.6). */
export class ClockRegisters {
  readonly written = new Emitter<ClockWrite>();
  readonly CM0: Register<`CM0${0 | 1 | 2 | 3 | 4 | 5 | 6 | 7}`>;
  readonly CM1: Register<'CM10' | 'CM17'>;
  readonly CM2: Register<`CM2${0 | 1 | 2 | 3}`>;
  readonly MCD: Register<'MCD'>;
  readonly PM2: Register<`PM2${1 | 2 | 4 | 5 | 6 | 7}`>;
  readonly PLC0: Register<`PLC0${0 | 1 | 2 | 7}`>;
  readonly PLC1: Register<'PLC12'>;
  readonly TCSPR: Register<'CNT' | 'CST'>;

  constructor(
    private readonly block: Block,
    part: Part,
    explain: ClockExplanations,
  ) {
    this.CM0 = this.declare({
      name: 'CM0',
      about: 'System clock control register 0',
      address: 0x06,
      reset: 0x08,
      protect: 'PRC0',
      fields: {
        CM00: { bits: 0, about: 'CLKOUT gives fC; with CM01, f32' },
        CM01: { bits: 1, about: 'CLKOUT gives f8; with CM00, f32' },
        CM02: { bits: 2, about: 'Peripheral clocks in wait mode', values: ['run', 'stop'] },
        CM03: { bits: 3, about: 'Sub clock drive capacity', values: ['low', 'high'] },
        CM04: { bits: 4, about: 'P8_6 and P8_7', values: ['ports', 'sub clock oscillator'] },
        CM05: { bits: 5, about: 'Main clock', values: ['oscillates', 'stops'] },
        CM06: { bits: 6, about: 'Watchdog', values: ['interrupts', 'resets'], access: 'STICKY' },
        CM07: { bits: 7, about: 'CPU clock', values: ['by CM21 and MCD', 'sub clock'] },
      },
      beforeWrite: (write) => this.lock(this.CM0, ['CM02', 'CM05', 'CM07'], write),
    });
    this.CM1 = this.declare({
      name: 'CM1',
      about: 'System clock control register 1',
      address: 0x07,
      reset: 0x20,
      protect: 'PRC0',
      reserved: { mask: 0x7e, value: 0x20 },
      fields: {
        CM10: { bits: 0, about: 'All clocks', values: ['run', 'stop (stop mode)'] },
        CM17: { bits: 7, about: 'Clock source', values: ['main clock', 'PLL'] },
      },
      beforeWrite: ({ previous, value }) => {
        value = this.lock(this.CM1, ['CM10', 'CM17'], { previous, value });
        return this.lock(this.CM1, ['CM10'], { previous, value }, 'PM22');
      },
    });
    this.CM2 = this.declare({
      name: 'CM2',
      about: 'Oscillation stop detection register',
      address: 0x0d,
      reset: 0,
      protect: 'PRC0',
      reserved: { mask: 0xf0, value: 0 },
      fields: {
        CM20: { bits: 0, about: 'Oscillation stop detection', values: OFF_ON },
        CM21: { bits: 1, about: 'Clock source', values: ['by CM17', 'on-chip oscillator'] },
        CM22: { bits: 2, about: 'A stop of the main clock was detected', access: 'W0' },
        CM23: { bits: 3, about: 'Main clock', values: ['oscillates', 'stopped'], access: 'RO' },
      },
      beforeWrite: (write) => this.lock(this.CM2, ['CM20'], write),
    });
    const divisions = Object.entries(MCD_DIVISORS).map(([code, by]) => [code, `divide by ${by}`]);
    this.MCD = this.declare({
      name: 'MCD',
      about: 'Main clock division register',
      address: 0x0c,
      // Simulator programs cannot reach this register, and have no start-up code to set it.
      reset: part.kind === 'simulator' ? MCD_UNDIVIDED : MCD_BY_8,
      protect: 'PRC0',
      fields: {
        MCD: {
          bits: [4, 0],
          about: 'Division for the CPU clock',
          values: Object.fromEntries(divisions),
          onlyListed: true,
        },
      },
      explain: explain.cpu,
    });
    this.PM2 = this.declare({
      name: 'PM2',
      about: 'Processor mode register 2',
      address: 0x13,
      reset: 0,
      protect: 'PRC1',
      reserved: { mask: 0x09, value: 0 },
      fields: {
        PM21: { bits: 1, about: 'Clock settings', values: ['free', 'locked'], access: 'STICKY' },
        PM22: {
          bits: 2,
          about: 'Watchdog count source',
          values: ['CPU clock', 'on-chip oscillator'],
          access: 'STICKY',
        },
        PM24: { bits: 4, about: 'CPU clock', values: ['by CM07', 'main clock, undivided'] },
        PM25: { bits: 5, about: 'CAN clock', values: ['f1', 'main clock'] },
        PM26: { bits: 6, about: 'f2n divides the main clock, not f1' },
        PM27: { bits: 7, about: 'f2n divides the on-chip oscillator, not f1' },
      },
    });
    this.PLC0 = this.declare({
      name: 'PLC0',
      about: 'PLL control register 0',
      address: 0x26,
      reset: PLC0_RESET,
      protect: 'PRC0',
      reserved: { mask: 0x30, value: 0x10 },
      fields: {
        PLC00: { bits: 0, about: 'Half the multiplier, bit 0' },
        PLC01: { bits: 1, about: 'Half the multiplier, bit 1' },
        PLC02: { bits: 2, about: 'Half the multiplier, bit 2' },
        PLC07: { bits: 7, about: 'PLL', values: OFF_ON },
      },
      beforeWrite: (write) =>
        this.keepMultiplier(write.previous, this.lockWhole(this.PLC0, write, PLC0_STORED_BITS)),
      explain: explain.pll,
    });
    this.PLC1 = this.declare({
      name: 'PLC1',
      about: 'PLL control register 1',
      address: 0x27,
      reset: 0,
      protect: 'PRC0',
      reserved: { mask: 0xe9, value: 0 },
      fields: { PLC12: { bits: 2, about: 'PLL output', values: ['divide by 2', 'divide by 3'] } },
      beforeWrite: (write) => this.lockWhole(this.PLC1, write, PLC1_STORED_BITS),
    });
    this.TCSPR = this.declare({
      name: 'TCSPR',
      about: 'Count source prescaler register',
      address: 0x35f,
      reset: 0,
      kept: { mask: 0xff, through: ['software', 'watchdog'] },
      fields: {
        CNT: { bits: [3, 0], about: 'n of f2n: divides by 2n, or with 0 not at all' },
        CST: { bits: 7, about: 'Divider', values: ['stops', 'runs'] },
      },
      explain: explain.f2n,
    });
  }

  get pllMultiplier(): number {
    return 2 * (this.PLC0.value & PLL_COUNTER_BITS);
  }

  /** CM01 and CM00. */
  get clockOutput(): number {
    return 2 * this.CM0.get('CM01') + this.CM0.get('CM00');
  }

  private declare<Field extends string>(spec: RegisterSpec<Field>): Register<Field> {
    const register: Register<Field> = this.block.register({
      ...spec,
      onWrite: ({ previous }) => this.written.emit({ register, previous }),
    });
    return register;
  }

  private lock<Field extends string>(
    register: Register<Field>,
    fields: readonly NoInfer<Field>[],
    { previous, value }: Pick<RegisterWrite, 'previous' | 'value'>,
    by: 'PM21' | 'PM22' = 'PM21',
  ): number {
    if (!this.PM2.is(by)) return value;
    for (const field of fields) {
      const kept = register.get(field, previous);
      if (register.get(field, value) === kept) continue;
      register.warn(`${field} cannot change while ${by} is 1`, by === 'PM21' ? '9.6' : '12.1');
      value = register.with(field, kept, value);
    }
    return value;
  }

  /** The PLL registers store their reserved bits too, some of which firmware must set. */
  private lockWhole(register: Register, write: RegisterWrite, storedBits: number): number {
    const value = write.written & storedBits;
    if (!this.PM2.is('PM21') || value === write.previous) return value;
    register.warn('The PLL cannot change while PM21 is 1', '9.6');
    return write.previous;
  }

  private keepMultiplier(previous: number, value: number): number {
    const changedBits = (previous ^ value) & PLL_COUNTER_BITS;
    const wasSet = ((previous ^ PLC0_RESET) & PLL_COUNTER_BITS) !== 0;
    if (!wasSet || changedBits === 0) return value;
    this.PLC0.warn('PLC02 to PLC00 cannot change once they are set');
    return value ^ changedBits;
  }
}

import type { Register } from '../../core/bus/register';
import type { FieldSpec, RegisterWrite } from '../../core/bus/register-spec';
import type { Block } from '../block';
import type { Needs } from '../services';
import type { Timer, TimerParts } from './timer';
import { TimerA, type TimerAControls } from './timer-a';
import { TimerB } from './timer-b';

const A_INDICES = [0, 1, 2, 3, 4] as const;
const B_INDICES = [0, 1, 2, 3, 4, 5] as const;
/** The timer that each timer B can count (Figure 15.21). */
const B_PREVIOUS = [2, 0, 1, 5, 3, 4];
const TWO_PHASE_INDICES = [2, 3, 4];
/** TA2P to TA4P in UDF, which read as 0. */
const TWO_PHASE_BITS = 0xe0;
const Z_PHASE_INDEX = 3;

export type TimerNeeds = Needs<'clocks' | 'interrupts' | 'pins' | 'registers'>;

function fieldsOf(
  indices: readonly number[],
  field: (i: number) => [name: string, spec: FieldSpec],
): Record<string, FieldSpec> {
  return Object.fromEntries(indices.map(field));
}

function triggerFields(i: number, lsb: number): Record<string, FieldSpec> {
  const about = `TA${i} source, H and L: 00 TA${i}IN, 01 TB2, 10 TA${(i + 4) % 5}, 11 TA${(i + 1) % 5}`;
  return { [`TA${i}TGL`]: { bits: lsb, about }, [`TA${i}TGH`]: { bits: lsb + 1, about } };
}

/** The eleven timers, and the registers that hold a bit or two for each of them. */
export class TimerControl {
  readonly a: readonly TimerA[];
  readonly b: readonly TimerB[];
  private readonly ONSF: Register;
  private readonly TRGSR: Register;
  private readonly UDF: Register;

  constructor(private readonly needs: TimerNeeds) {
    const { clocks, interrupts, pins } = needs;
    const parts = (name: Parameters<typeof interrupts.line>[0], section: string): TimerParts => ({
      block: needs.block(`timer-${name.slice(1).toLowerCase()}`, section),
      clocks,
      line: interrupts.line(name),
    });
    this.a = A_INDICES.map((i) => new TimerA(i, parts(`TA${i}`, '15.1'), pins, this.controlsOf(i)));
    this.b = B_INDICES.map(
      (i) => new TimerB(i, parts(`TB${i}`, '15.2'), pins, () => this.b[B_PREVIOUS[i]]),
    );

    const block = needs.block('timers', '15');
    const [lowB, highB] = [this.b.slice(0, 3), this.b.slice(3)];
    this.declareStartFlags(block, 'TABSR', 0x340, 0, [...this.a, ...lowB]);
    this.declareStartFlags(block, 'TBSR', 0x300, 5, highB);
    this.ONSF = this.declareOneShotFlags(block);
    this.TRGSR = block.register<string>({
      name: 'TRGSR',
      about: 'Trigger select',
      address: 0x343,
      reset: 0,
      fields: Object.assign({}, ...A_INDICES.slice(1).map((i) => triggerFields(i, 2 * i - 2))),
      onWrite: (write) => this.selectionWritten(this.TRGSR, write),
    });
    this.UDF = this.declareUpDownFlags(block);
  }

  private controlsOf(i: number): TimerAControls {
    const [high, low, up, twoPhase] = ['TGH', 'TGL', 'UD', 'P'].map((bit) => `TA${i}${bit}`);
    return {
      triggerSource: () => {
        const register = i === 0 ? this.ONSF : this.TRGSR;
        if (register.is(high)) return this.a[(i + (register.is(low) ? 1 : 4)) % 5];
        return register.is(low) ? this.b[2] : undefined;
      },
      countsUp: () => this.UDF.is(up),
      isTwoPhase: () => TWO_PHASE_INDICES.includes(i) && this.UDF.is(twoPhase),
      zPhaseLevel: () =>
        this.ONSF.is('TAZIE') ? this.needs.registers.find('INT2IC')?.get('POL') : undefined,
    };
  }

  private declareStartFlags(
    block: Block,
    name: string,
    address: number,
    firstBit: number,
    timers: readonly Timer[],
  ): void {
    block.register({
      name,
      about: `Count start flags of ${timers[0].name} to ${timers[timers.length - 1].name}`,
      address,
      reset: 0,
      fields: fieldsOf([...timers.keys()], (i) => [
        `${timers[i].name}S`,
        { bits: firstBit + i, about: `${timers[i].name} count`, values: ['stopped', 'started'] },
      ]),
      onWrite: ({ value }) =>
        timers.forEach((timer, i) => timer.setStarted(((value >> (firstBit + i)) & 1) === 1)),
    });
  }

  private declareOneShotFlags(block: Block): Register {
    return block.register<string>({
      name: 'ONSF',
      about: 'One-shot start flags',
      address: 0x342,
      reset: 0,
      fields: {
        ...fieldsOf(A_INDICES, (i) => [
          `TA${i}OS`,
          { bits: i, about: `Starts the one-shot of TA${i}`, access: 'PULSE' },
        ]),
        TAZIE: { bits: 5, about: 'Z-phase input of TA3, on INT2', values: ['off', 'on'] },
        ...triggerFields(0, 6),
      },
      onWrite: (write) => {
        this.selectionWritten(this.ONSF, write);
        for (const i of A_INDICES) {
          if (this.ONSF.is(`TA${i}OS`, write.written)) this.a[i].startOneShot();
        }
      },
    });
  }

  private declareUpDownFlags(block: Block): Register {
    return block.register<string>({
      name: 'UDF',
      about: 'Up/down flags',
      address: 0x344,
      reset: 0,
      fields: {
        ...fieldsOf(A_INDICES, (i) => [
          `TA${i}UD`,
          { bits: i, about: `Direction of TA${i} while its MR2 is 0`, values: ['down', 'up'] },
        ]),
        ...fieldsOf(TWO_PHASE_INDICES, (i) => [
          `TA${i}P`,
          { bits: i + 3, about: `Two-phase input of TA${i}; reads 0`, values: ['off', 'on'] },
        ]),
      },
      read: (stored) => stored & ~TWO_PHASE_BITS,
      onWrite: (write) => this.selectionWritten(this.UDF, write),
      explain: () => {
        const names = TWO_PHASE_INDICES.filter((i) => this.UDF.is(`TA${i}P`)).map((i) => `TA${i}`);
        return `two-phase input on ${names.join(', ') || 'no timer'}`;
      },
    });
  }

  /** Each field is named after its timer, except for TAZIE. */
  private selectionWritten(register: Register, { previous, value }: RegisterWrite): void {
    for (const { name, mask } of register.fields) {
      if (((previous ^ value) & mask) === 0) continue;
      const timer = this.a[name === 'TAZIE' ? Z_PHASE_INDEX : Number(name[2])];
      if (timer.state.started) {
        register.warn(`Change ${name} only while ${timer.name} is stopped`, '27.9.1');
      }
      timer.reconfigure();
    }
  }
}

import type { Register } from '../../core/bus/register';
import type { FieldSpec } from '../../core/bus/register-spec';
import { Emitter } from '../../core/signal/outlet';
import type { Block } from '../block';
import type { InterruptLine } from './contract';
import type { GroupConfig } from './sources';
import type { Vector } from './vector';

const IIO0IR_ADDRESS = 0xa0;
const IIO0IE_ADDRESS = 0xb0;

const IRLT: FieldSpec = {
  bits: 0,
  about: 'What requests are for',
  values: { 0: 'DMAC or DMAC II', 1: 'an interrupt' },
};

interface Member {
  readonly mask: number;
  readonly becameWanted: Emitter<void>;
}

/**
 * The intelligent I/O and CAN sources of one vector (11.11). With IRLT at 1 the vector is requested
 * when the first enabled request bit comes up, so a bit left set shuts out the whole group. With
 * IRLT at 0 every enabled request goes straight through.
 */
export class RequestGroup {
  readonly lines = new Map<string, InterruptLine>();
  private readonly requests: Register;
  private readonly enables: Register;
  private readonly members: Member[] = [];

  constructor(
    block: Block,
    { index, bits }: GroupConfig,
    private readonly vector: Vector,
  ) {
    this.requests = block.register({
      name: `IIO${index}IR`,
      about: `Interrupt request ${index}`,
      section: '11.11',
      address: IIO0IR_ADDRESS + index,
      reset: 0,
      fields: fieldsOf(bits, 'R', { access: 'W0', values: { 0: 'none', 1: 'requested' } }),
      onWrite: ({ previous }) => this.announceWanted(previous, this.enables.value),
    });
    this.enables = block.register<string>({
      name: `IIO${index}IE`,
      about: `Interrupt enable ${index}`,
      section: '11.11',
      address: IIO0IE_ADDRESS + index,
      reset: 0,
      fields: { IRLT, ...fieldsOf(bits, 'E', { values: { 0: 'disabled', 1: 'enabled' } }) },
      onWrite: ({ previous }) => {
        if (!this.latched(previous) && this.latched()) vector.request();
        this.announceWanted(this.requests.value, previous);
      },
    });
    for (const [source, bit] of Object.entries(bits))
      this.lines.set(source, this.addLine(1 << bit));
    vector.onWanted(() => {
      for (const { mask, becameWanted } of this.members) {
        if (this.requests.value & mask && this.passes(mask)) becameWanted.emit();
      }
    });
  }

  private addLine(mask: number): InterruptLine {
    const becameWanted = new Emitter<void>();
    this.members.push({ mask, becameWanted });
    const isWanted = (): boolean => this.wants(mask);
    return {
      request: () => this.request(mask),
      get wanted(): boolean {
        return isWanted();
      },
      onWanted: (listener) => void becameWanted.watch(listener),
    };
  }

  private request(mask: number): void {
    const wasLatched = this.latched();
    this.requests.value |= mask;
    if (this.passes(mask) || (!wasLatched && this.latched())) this.vector.request();
  }

  private latched(enables: number = this.enables.value): boolean {
    return this.enables.is('IRLT', enables) && (this.requests.value & enables) !== 0;
  }

  private passes(mask: number, enables: number = this.enables.value): boolean {
    return !this.enables.is('IRLT', enables) && (enables & mask) !== 0;
  }

  private wants(
    mask: number,
    requests: number = this.requests.value,
    enables: number = this.enables.value,
  ): boolean {
    return (requests & mask) === 0 || (this.passes(mask, enables) && this.vector.wanted);
  }

  private announceWanted(requestsBefore: number, enablesBefore: number): void {
    for (const { mask, becameWanted } of this.members) {
      if (!this.wants(mask, requestsBefore, enablesBefore) && this.wants(mask)) becameWanted.emit();
    }
  }
}

/** A channel's bit has one name for time measurement and another for waveform generation. */
function fieldsOf(
  bits: GroupConfig['bits'],
  suffix: 'R' | 'E',
  common: Omit<FieldSpec, 'bits'>,
): Record<string, FieldSpec> {
  const fields: Record<string, FieldSpec> = {};
  for (const [source, bit] of Object.entries(bits)) {
    for (const name of new Set([source, source.replace('TM', 'PO')])) {
      const about = `${name} ${suffix === 'R' ? 'request' : 'enable'}`;
      fields[name + suffix] = { ...common, bits: bit, about };
    }
  }
  return fields;
}

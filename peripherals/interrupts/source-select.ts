import type { Register } from '../../core/bus/register';
import type { FieldSpec } from '../../core/bus/register-spec';
import { Emitter } from '../../core/signal/outlet';
import type { Block } from '../block';
import type { InterruptLine } from './contract';
import type { Vector } from './vector';

export const INT_PIN_COUNT = 6;

/** The IFSR register: both-edge sense for the INT pins, and who has the two shared UART vectors. */
export class SourceSelect {
  readonly register: Register;
  /** Firmware wrote the register, which held this value before. */
  readonly written = new Emitter<number>();

  constructor(block: Block) {
    const fields: Record<string, FieldSpec> = {};
    for (let i = 0; i < INT_PIN_COUNT; i++) {
      fields[`IFSR${i}`] = { bits: i, about: `INT${i} edges`, values: { 0: 'one', 1: 'both' } };
    }
    fields.IFSR6 = { bits: 6, about: 'Source of vector 40', values: { 0: 'UART3', 1: 'UART0' } };
    fields.IFSR7 = { bits: 7, about: 'Source of vector 41', values: { 0: 'UART4', 1: 'UART1' } };
    this.register = block.register({
      name: 'IFSR',
      about: 'External interrupt request source select',
      section: '11.7',
      address: 0x31f,
      reset: 0,
      fields,
      onWrite: ({ previous }) => this.written.emit(previous),
    });
  }

  /** A line that reaches `vector` only while `field` holds `value`. */
  sharedLine(vector: Vector, field: 'IFSR6' | 'IFSR7', value: 0 | 1): InterruptLine {
    const mask = this.register.mask(field);
    const selected = (ifsr: number = this.register.value): boolean =>
      (ifsr & mask) === value * mask;
    return {
      request: () => {
        if (selected()) vector.request();
      },
      get wanted(): boolean {
        return selected() && vector.wanted;
      },
      onWanted: (listener) => {
        vector.onWanted(() => {
          if (selected()) listener();
        });
        this.written.watch((previous) => {
          if (!selected(previous) && selected() && vector.wanted) listener();
        });
      },
    };
  }
}

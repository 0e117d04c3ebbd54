import type { TraceStep } from '../../core/cpu/contract';
import { disassemble } from '../../core/cpu/disassembler';
import { hex } from '../../core/format';
import { printable } from '../log';
import { registerNameAt } from '../session/listing';
import type { Session } from '../session/session';
import { columns } from './columns';

export interface TraceEntry extends TraceStep {
  /** When it started. */
  readonly timeNs: number;
}

/** Keeps the last steps that a tracer saw. All the elements of a string instruction make one. */
export class TraceBuffer {
  private kept: TraceEntry[] = [];

  constructor(private readonly capacity: number) {}

  /** Oldest first. */
  get entries(): TraceEntry[] {
    return this.kept.slice(-this.capacity);
  }

  add({ pc, nextPc, cycles, flow, isInstruction }: TraceStep, timeNs: number): void {
    const last = this.kept.at(-1);
    if (isInstruction && last?.isInstruction && last.flow === 'unfinished' && last.pc === pc) {
      this.kept.pop();
      cycles += last.cycles;
      timeNs = last.timeNs;
    }
    if (this.kept.length >= 2 * this.capacity) this.kept = this.entries;
    this.kept.push({ pc, nextPc, cycles, flow, isInstruction, timeNs });
  }
}

/** A line for each entry: its time, address, symbol and instruction, and where control went. */
export function traceLines(
  { chip, symbols }: Pick<Session, 'chip' | 'symbols'>,
  entries: readonly TraceEntry[],
): string[] {
  const names = {
    symbol: (address: number) => symbols.nameOf(address),
    register: (address: number) => registerNameAt(chip, address),
  };
  const describe = ({ pc, nextPc, flow, isInstruction }: TraceEntry): string => {
    const target = symbols.describe(nextPc);
    if (!isInstruction) {
      if (flow === 'interrupt') return `-- interrupt -> ${target}`;
      return flow === 'transfer'
        ? '-- transfer between instructions'
        : '-- interrupt with no handler';
    }
    const { text } = disassemble((address) => chip.bus.peek(address), pc, names);
    if (flow === 'branch') return `${text} (taken)`;
    const showsTarget = text.includes(`0x${nextPc.toString(16)}`);
    return flow === 'plain' || flow === 'unfinished' || showsTarget ? text : `${text} -> ${target}`;
  };
  const timeWidth = String(entries.at(-1)?.timeNs).length;
  return columns(
    entries.map((entry) =>
      [
        `${String(entry.timeNs).padStart(timeWidth)} ns`,
        hex(entry.pc, 6),
        symbols.nameOf(entry.pc) ?? '',
        describe(entry),
      ].map(printable),
    ),
  );
}

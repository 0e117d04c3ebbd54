import { formatDuration } from '../../core/format';
import type { SymbolTable } from '../../core/image/symbols';
import type { Diagnostic } from '../../core/machine/diagnostics';
import type { StopReason } from '../../core/machine/stop-reason';

/** The first pushes of a program that was linked with GCC's own script go here. */
const TOP_OF_GCC_STACK = { start: 0x7f00, end: 0x8000 };

/** One line: the cause, the PC with its symbol, the time and the manual's section. */
export function describeDiagnostic(diagnostic: Diagnostic, symbols: SymbolTable): string {
  const { register, message, pc, timeNs, section, pushedTo = 0 } = diagnostic;
  const cause = register === undefined ? message : `${register}: ${message}`;
  const source = section === undefined ? '' : `; manual section ${section}`;
  const needsMoreRam = pushedTo >= TOP_OF_GCC_STACK.start && pushedTo < TOP_OF_GCC_STACK.end;
  const hint = needsMoreRam ? ". GCC's own linker script needs --ram 31K" : '';
  return `${cause} (PC ${symbols.describe(pc)}, at ${formatDuration(timeNs)}${source})${hint}`;
}

/** A stop as clients are told of it. */
export interface StopSummary {
  readonly reason: 'time' | 'condition' | 'paused' | Exclude<StopReason['kind'], 'requested'>;
  /** Of a breakpoint, a watched variable, or the instruction that was caught. */
  readonly address?: number;
  readonly message?: string;
  /** What the firmware passed to `exit`. */
  readonly status?: number;
}

export function describeStop(stop: StopReason, symbols: SymbolTable): StopSummary {
  switch (stop.kind) {
    case 'requested':
      return { reason: 'paused' };
    case 'breakpoint':
    case 'watchpoint':
      return { reason: stop.kind, address: stop.address };
    case 'caught': {
      const { diagnostic } = stop;
      return {
        reason: 'caught',
        address: diagnostic.pc,
        message: describeDiagnostic(diagnostic, symbols),
      };
    }
    case 'exit':
      return { reason: 'exit', status: stop.status };
    default:
      return { reason: stop.kind };
  }
}

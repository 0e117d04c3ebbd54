import type { Debugger } from '../../../core/debug/debugger';
import { formatAddress } from '../../../core/format';
import type { SymbolTable } from '../../../core/image/symbols';
import type { CatchKind } from '../../../core/machine/diagnostics';
import type { StopReason } from '../../../core/machine/stop-reason';
import { describeDiagnostic } from '../../session/describe';
import { type Signal, type Stop, TRAPPED } from '../target';

export const INTERRUPTED: Stop = { kind: 'signal', signal: 'SIGINT' };

/** None is SIGTRAP: in the middle of a `step` or `next`, GDB would go on from that in silence. */
const CATCH_SIGNALS: Readonly<Record<CatchKind, Signal>> = {
  'undefined-instruction': 'SIGILL',
  'blank-flash': 'SIGILL',
  'blank-vector': 'SIGSEGV',
  stack: 'SIGSEGV',
  'rom-write': 'SIGSEGV',
  'reserved-access': 'SIGSEGV',
  watchdog: 'SIGABRT',
  reset: 'SIGEMT',
  'uninitialised-read': 'SIGEMT',
  rule: 'SIGEMT',
};

/** What GDB is to be told of why the machine stopped. */
export function toStop(reason: StopReason, { breakpoints }: Debugger, symbols: SymbolTable): Stop {
  switch (reason.kind) {
    case 'time':
    case 'requested':
      return INTERRUPTED;
    case 'step':
      return TRAPPED;
    case 'breakpoint': {
      const breakpoint = breakpoints.kindAt(reason.address);
      return breakpoint && breakpoint !== 'written' ? { kind: 'breakpoint', breakpoint } : TRAPPED;
    }
    case 'watchpoint': {
      const { watch, address, master } = reason;
      if (master === 'cpu') return { kind: 'watchpoint', watch, address };
      const note = `The access to ${formatAddress(address)} was by ${master}, not by the CPU.`;
      return { kind: 'watchpoint', watch, address, note };
    }
    case 'caught': {
      const note = describeDiagnostic(reason.diagnostic, symbols);
      return { kind: 'signal', signal: CATCH_SIGNALS[reason.diagnostic.kind], note };
    }
    case 'history-start':
    case 'exit':
      return reason;
  }
}

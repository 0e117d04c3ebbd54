import { formatDuration } from '../../core/format';
import type { SymbolTable } from '../../core/image/symbols';
import type { Diagnostic } from '../../core/machine/diagnostics';

/** One line: the cause, the PC with its symbol, the time and the manual's section. */
export function describeDiagnostic(diagnostic: Diagnostic, symbols: SymbolTable): string {
  const { register, message, pc, timeNs, section } = diagnostic;
  const cause = register === undefined ? message : `${register}: ${message}`;
  const source = section === undefined ? '' : `; manual section ${section}`;
  return `${cause} (PC ${symbols.describe(pc)}, at ${formatDuration(timeNs)}${source})`;
}

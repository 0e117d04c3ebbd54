import type { Session } from '../session/session';

/** Runs one `monitor` command and returns its text. */
export function runMonitorCommand(session: Session, line: string): string {
  const [command, argument] = line.trim().split(/\s+/);
  if (command === 'halt' || command === 'reset') session.runner.pause();
  if (command === 'halt') return 'Halted.\n';
  if (command === 'reset' && (argument ?? 'halt') === 'halt') {
    session.chip.probe.reset();
    return `Reset; halted at ${session.symbols.describe(session.chip.cpu.pc)}.\n`;
  }
  return 'Commands: help, halt, reset [halt]\n';
}

import type { Session } from '../session/session';

const MOST_UNREAD_BYTES = 1 << 20;

/**
 * Copies the console to stdout. When its reader stalls, `wait` holds emulated time, so that nothing
 * is lost; `drop` lets the chip run on, as a server must.
 */
export function copyConsoleToStdout(session: Session, whenStalled: 'wait' | 'drop'): () => void {
  const stdout = process.stdout;
  let pending: number[] = [];
  let closed = false;
  let warned = false;
  let release: (() => void) | undefined;

  const carryOn = (): void => {
    release?.();
    release = undefined;
  };
  stdout.on('drain', carryOn);
  stdout.on('error', (error) => {
    if (!closed)
      session.log.warn(`Stdout is closed, so console output is dropped (${error.message})`);
    closed = true;
    carryOn();
  });

  const flush = (): void => {
    if (pending.length === 0) return;
    const data = Buffer.from(pending);
    pending = [];
    if (closed) return;
    const stalled = stdout.writableLength > MOST_UNREAD_BYTES;
    if (stalled && whenStalled === 'drop') {
      if (!warned) session.log.warn('Nothing reads stdout, so console output is being dropped');
      warned = true;
      return;
    }
    stdout.write(data);
    if (stalled) release ??= session.runner.hold();
  };
  session.console.output.watch((byte) => pending.push(byte));
  session.runner.turnEnded.watch(flush);
  return flush;
}

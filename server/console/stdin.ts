import { fstatSync, readFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf } from '../../core/user-error';
import type { Session } from '../session/session';

const CTRL_C = 0x03;
const CHUNK_BYTES = 16 * 1024;
const READ_AHEAD_BYTES = 256 * 1024;

/** Reading its terminal would suspend a process that was started with `&`. */
async function ownsTerminal(): Promise<boolean> {
  if (process.platform === 'win32') return true;
  try {
    if (process.platform === 'linux') {
      const fields = readFileSync('/proc/self/stat', 'latin1').split(') ').at(-1)?.split(' ') ?? [];
      return fields[2] === fields[5];
    }
    const { execFileSync } = await import('node:child_process');
    const state = execFileSync('ps', ['-o', 'stat=', '-p', String(process.pid)]);
    return state.includes('+');
  } catch {
    return false;
  }
}

/** Types stdin into the console, no faster than the firmware takes it. */
export class StdinFeed {
  /** Whether more may still come. */
  open = false;

  constructor(private readonly session: Session) {}

  /** Resolves once what was piped in ahead of time has been queued, so that such runs repeat exactly. */
  async start(): Promise<void> {
    const stdin = process.stdin;
    if (stdin.isTTY && !(await ownsTerminal())) return;
    this.open = true;
    // Firmware does its own echo and line editing.
    if (stdin.isTTY) stdin.setRawMode(true);
    const ended = (): void => {
      this.open = false;
      this.session.console.end();
      this.session.runner.wake();
    };
    stdin.on('end', ended).on('error', ended);
    const readable = new Promise((resolve) =>
      stdin.once('readable', resolve).once('error', resolve),
    );
    stdin.on('readable', () => this.pull());
    this.session.runner.turnEnded.watch(() => stdin.readableLength > 0 && this.pull());
    // A file is always ready soon. A pipe may stay silent, so it gets only a look.
    const isFile = fstatSync(stdin.fd).isFile();
    await (isFile ? readable : nextTurn().then(() => nextTurn()));
  }

  stop(): void {
    if (this.open && process.stdin.isTTY) process.stdin.setRawMode(false);
  }

  private pull(): void {
    const stdin = process.stdin;
    while (this.session.console.backlog < READ_AHEAD_BYTES) {
      const data = stdin.read(
        Math.min(stdin.readableLength, CHUNK_BYTES) || undefined,
      ) as Buffer | null;
      if (data === null) return;
      if (stdin.isTTY && data.includes(CTRL_C)) return void process.emit('SIGINT');
      try {
        this.session.console.write(data);
      } catch (error) {
        this.session.log.warn(`Console input was dropped: ${messageOf(error)}`);
      }
      this.session.runner.wake();
    }
  }
}

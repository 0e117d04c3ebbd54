import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { findTool, ROOT } from './tools';

const DONE = '<<command done>>';

let running: GdbProcess[] = [];

/** A real GDB, typed at as a user would. */
export class GdbProcess {
  private output = '';
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly ended: Promise<unknown>;
  private hasEnded = false;
  private wake = () => {};

  constructor(tool: string, args: string[] = []) {
    const settings = ['confirm off', 'width 0', 'height 0', 'prompt'].flatMap((setting) => [
      '-iex',
      `set ${setting}`,
    ]);
    // The shell joins stderr to stdout, which keeps the two in order.
    const command = ['-c', 'exec "$@" 2>&1', 'sh', findTool(tool)!, '-nx', '-q'];
    this.child = spawn('sh', [...command, ...settings, ...args], {
      cwd: ROOT,
      env: { ...process.env, DEBUGINFOD_URLS: '' },
    });
    this.child.stdout.setEncoding('utf8').on('data', (text) => {
      this.output += text;
      this.wake();
    });
    this.ended = once(this.child, 'close').then(() => {
      this.hasEnded = true;
      this.wake();
    });
    running.push(this);
  }

  /** Resolves to all that the commands printed. */
  async run(...commands: string[]) {
    this.child.stdin.write([...commands, `echo ${DONE}\\n`, ''].join('\n'));
    while (!this.output.includes(`${DONE}\n`)) {
      if (this.hasEnded) throw new Error(`GDB ended during ${commands}:\n${this.output}`);
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    const [printed, rest] = this.output.split(`${DONE}\n`);
    this.output = rest ?? '';
    return printed;
  }

  /** What `print` shows for an expression. */
  async value(expression: string) {
    return (await this.run(`print ${expression}`)).trim().replace(/^\$\d+ = /, '');
  }

  pressCtrlC() {
    this.child.kill('SIGINT');
  }

  async kill() {
    this.child.kill('SIGKILL');
    await this.ended;
  }
}

afterEach(async () => {
  const left = running;
  running = [];
  await Promise.all(left.map((gdb) => gdb.kill()));
});

import { type ChildProcessWithoutNullStreams, spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './tools';

export const CLI = join(ROOT, 'dist', 'cli.js');
export const DEMO_ELF = join(ROOT, 'examples', 'demo', 'demo.elf');

let processes: CliProcess[] = [];
const folders: string[] = [];

/** The built command as a child process. It is killed after the test if it is still there. */
export class CliProcess {
  stdout = '';
  stderr = '';
  readonly child: ChildProcessWithoutNullStreams;
  readonly status: Promise<number | null>;
  private ended = false;
  private waiters: (() => void)[] = [];

  constructor(args: string[], options: SpawnOptions & { nodeArgs?: string[] } = {}) {
    const command = [...(options.nodeArgs ?? []), CLI, ...args];
    this.child = spawn(process.execPath, command, { ...options, stdio: 'pipe' });
    this.child.stdin.on('error', () => undefined);
    for (const stream of ['stdout', 'stderr'] as const) {
      this.child[stream].setEncoding(stream === 'stdout' ? 'latin1' : 'utf8').on('data', (text) => {
        this[stream] += text;
        this.wakeWaiters();
      });
    }
    this.status = once(this.child, 'close').then(([status]) => {
      this.ended = true;
      this.wakeWaiters();
      return status;
    });
    processes.push(this);
  }

  /** Resolves once the stream has carried `pattern`; fails if the process ends first. */
  async waitFor(stream: 'stdout' | 'stderr', pattern: RegExp) {
    for (;;) {
      const match = pattern.exec(this[stream]);
      if (match) return match;
      if (this.ended) throw new Error(`Ended with no ${pattern} on ${stream}:\n${this.stderr}`);
      await new Promise<void>((resolve) => this.waiters.push(resolve));
    }
  }

  stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.child.kill(signal);
    return this.status;
  }

  private wakeWaiters() {
    for (const waiter of this.waiters.splice(0)) waiter();
  }
}

/** Serves on free loopback ports. */
export async function startServer(args: string[] = [], options: SpawnOptions = {}) {
  const server = new CliProcess(['--port', '0', '--ws-port', '0', ...args], options);
  const [, gdbPort] = await server.waitFor('stderr', /Listening for GDB on \S+:(\d+)/);
  const [, wsPort] = await server.waitFor('stderr', /Pins on ws:\/\/\S+:(\d+)/);
  return Object.assign(server, { gdbPort: Number(gdbPort), wsPort: Number(wsPort) });
}

/** Runs a command to its end. */
export async function runCli(
  args: string[],
  options: SpawnOptions & { input?: string; nodeArgs?: string[] } = {},
) {
  const cli = new CliProcess(args, options);
  cli.child.stdin.end(options.input);
  const status = await cli.status;
  return { status, stdout: cli.stdout, stderr: cli.stderr };
}

/** An empty folder that goes when the test file is done. */
export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'm32c-'));
  folders.push(folder);
  return folder;
}

afterEach(async () => {
  const left = processes;
  processes = [];
  await Promise.all(left.map((cli) => cli.stop('SIGKILL')));
});

afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect, type PinsClient } from '../../../server/library/client';
import { check } from '../measure';
import { ROOT } from './firmware';
import { Gdb } from './gdb';
import { Transcript } from './transcript';

export const CLI = join(ROOT, 'dist', 'cli.js');

/** The unit of the times in /proc/PID/stat, which Linux fixes at a hundredth of a second. */
const MS_PER_TICK = 10;
/** Where `utime` is among the fields after the program's name; `stime` follows it. */
const USER_TIME_FIELD = 11;

const running = new Set<ChildProcess>();

export function killServers(): void {
  for (const child of running) child.kill('SIGKILL');
}

/** The built command, serving on free loopback ports. */
export class Server {
  private constructor(
    private readonly child: ChildProcess,
    readonly console: Transcript,
    private readonly log: Transcript,
    private readonly ports: { gdb: number; pins: number },
  ) {}

  /** Resolves as soon as it listens. */
  static async start(options: readonly string[]): Promise<Server> {
    const args = [CLI, ...options, '--port', '0', '--ws-port', '0'];
    const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'pipe'] });
    running.add(child);
    child.on('exit', () => running.delete(child));
    const [output, log] = [new Transcript(child.stdout), new Transcript(child.stderr)];
    const [, gdb] = await log.next(/Listening for GDB on [\d.]+:(\d+)/);
    const [, pins] = await log.next(/Pins on ws:\/\/[\d.]+:(\d+)/);
    return new Server(child, output, log, { gdb: Number(gdb), pins: Number(pins) });
  }

  /** Of all its threads, so far. */
  get cpuMs(): number {
    const fields = this.procFile('stat')
      .replace(/^.*\) /, '')
      .split(' ')
      .map(Number);
    return (fields[USER_TIME_FIELD] + fields[USER_TIME_FIELD + 1]) * MS_PER_TICK;
  }

  get peakResidentMb(): number {
    return Number(/VmHWM:\s*(\d+) kB/.exec(this.procFile('status'))?.[1]) / 1024;
  }

  gdb(): Promise<Gdb> {
    return Gdb.attach(this.ports.gdb);
  }

  pins(): Promise<PinsClient> {
    return connect(`ws://127.0.0.1:${this.ports.pins}`);
  }

  /** Fails if the firmware or the server found anything wrong. */
  async stop(): Promise<void> {
    check(running.has(this.child), `the server ended by itself: ${this.log.text}`);
    this.child.kill('SIGTERM');
    const [status] = await once(this.child, 'close');
    check(!this.console.text.includes('wrong'), 'the firmware found its own result wrong');
    const isClean = status === 0 && !/"level":"(warn|error)"/.test(this.log.text);
    check(isClean, `the server ended with status ${status}: ${this.log.text}`);
  }

  private procFile(name: string): string {
    return readFileSync(`/proc/${this.child.pid}/${name}`, 'utf8');
  }
}

/** Starts a server for the time that `use` takes. */
export async function withServer<T>(
  options: readonly string[],
  use: (server: Server) => Promise<T>,
): Promise<T> {
  const server = await Server.start(options);
  const result = await use(server);
  await server.stop();
  return result;
}

/** Runs the chip for an emulated time, and fails if anything stops it sooner. */
export async function runFor(pins: PinsClient, ns: number): Promise<void> {
  const { reason } = await pins.call('sim.runFor', { ns });
  check(reason === 'time', `the run ended early (${reason})`);
}

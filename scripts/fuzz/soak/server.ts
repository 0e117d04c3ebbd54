import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../../server/package-root';

/** Loaded into the server, to tell what is left after a full collection. It changes nothing else. */
const GAUGE = `data:text/javascript,process.on('message', () => {
  gc();
  gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  const handles = process.getActiveResourcesInfo().filter((kind) => kind === 'TCPSocketWrap').length;
  process.send({ liveMb: (heapUsed + arrayBuffers) / 2 ** 20, handles });
});`;
const OPTIONS = '--demo --port 0 --ws-port 0 --uart-port uart0=0 --slcan-port 0'.split(' ');
const ANNOUNCEMENTS = {
  gdb: 'GDB on ',
  pins: 'Pins on ws://',
  uart: 'UART0 on ',
  slcan: 'SLCAN on ',
};

export type Ports = Record<keyof typeof ANNOUNCEMENTS, number>;

export interface Sample {
  readonly liveMb: number;
  /** Open connections. */
  readonly handles: number;
}

/** The built command serving the demo on free loopback ports, with its stdout closed. */
export class SoakedServer {
  log = '';
  /** Resolves to the exit status. */
  readonly ended: Promise<number | null>;
  private readonly child: ChildProcess;

  constructor() {
    const args = [
      '--expose-gc',
      '--import',
      GAUGE,
      join(PACKAGE_ROOT, 'dist', 'cli.js'),
      ...OPTIONS,
    ];
    this.child = spawn(process.execPath, args, {
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
      env: { ...process.env, M32C_HOST: '', M32C_TOKEN: '' },
    });
    this.child.stdout?.destroy();
    this.child.stderr?.on('data', (text) => (this.log += text));
    this.ended = once(this.child, 'close').then(([status]) => status);
  }

  async ports(): Promise<Ports> {
    while (!this.log.includes('Panel on'))
      await once(this.child.stderr as NodeJS.ReadableStream, 'data');
    const ports = Object.entries(ANNOUNCEMENTS).map(([name, words]) => [
      name,
      Number(new RegExp(`${words}[\\d.]+:(\\d+)`).exec(this.log)?.[1]),
    ]);
    return Object.fromEntries(ports);
  }

  async sample(): Promise<Sample> {
    this.child.send('measure');
    return (await once(this.child, 'message'))[0];
  }

  stop(signal: NodeJS.Signals): Promise<number | null> {
    this.child.kill(signal);
    return this.ended;
  }
}

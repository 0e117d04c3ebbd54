import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { parseImage } from '../../core/image/parse';
import { Chip } from '../../peripherals/chip';
import type { ChipOptions } from '../../peripherals/options';
import { serveGdb } from '../../server/gdb';
import { SILENT_LOG } from '../../server/log';
import { Session, type SessionOptions } from '../../server/session/session';
import { fixturePath } from './bench';

/** Register numbers in the `g` packet. */
export const REG = { r0: 0, r0Bank1: 1, usp: 16, isp: 17, pc: 19, flg: 20 };
const M32C_OFFERS = 'qSupported:multiprocess+;swbreak+;hwbreak+;vContSupported+';
export const X86_OFFERS = `${M32C_OFFERS};xmlRegisters=i386`;

let cleanups: (() => unknown)[] = [];

export const hex = (value: number) => value.toString(16);
export const hexText = (text: string) => Buffer.from(text).toString('hex');
export const littleEndian = (value: number, bytes: number) =>
  Buffer.from(Array.from({ length: bytes }, (_, i) => value >> (8 * i))).toString('hex');
const fromLittleEndian = (digits: string) =>
  Buffer.from(digits, 'hex').reduceRight((value, byte) => value * 256 + byte, 0);

export function frame(body: string) {
  const sum = Buffer.from(body, 'latin1').reduce((total, byte) => total + byte, 0);
  return `$${body}#${hex(sum % 256).padStart(2, '0')}`;
}

export function escaped(data: Uint8Array) {
  const bytes = [...data].flatMap((byte) =>
    [0x23, 0x24, 0x2a, 0x7d].includes(byte) ? [0x7d, byte ^ 0x20] : [byte],
  );
  return Buffer.from(bytes).toString('latin1');
}

/** A remote protocol client that shares no code with the server. */
export class RawClient {
  /** What has arrived and not been taken yet. */
  unread = '';
  /** The text of the `O` packets so far. */
  console = '';
  readonly closed: Promise<void>;
  private isClosed = false;
  private wake = () => {};

  private constructor(readonly socket: Socket) {
    socket.setNoDelay(true).setEncoding('latin1');
    socket.on('error', () => undefined);
    socket.on('data', (text) => {
      this.unread += text;
      this.wake();
    });
    this.closed = new Promise((resolve) =>
      socket.on('close', () => {
        this.isClosed = true;
        this.wake();
        resolve();
      }),
    );
    cleanups.push(() => socket.destroy());
  }

  /** Connects and says nothing. */
  static async open(port: number) {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect');
    return new RawClient(socket);
  }

  /** Connects and begins as GDB does. */
  static async attach(port: number, offers = M32C_OFFERS) {
    const client = await RawClient.open(port);
    await client.ask(offers);
    await client.ok('QStartNoAckMode');
    return client;
  }

  write(text: string) {
    this.socket.write(text, 'latin1');
  }

  send(body: string) {
    this.write(frame(body));
  }

  /** Waits for `pattern` and takes everything up to its end. */
  async take(pattern: RegExp) {
    for (;;) {
      const match = pattern.exec(this.unread);
      if (match) {
        this.unread = this.unread.slice(match.index + match[0].length);
        return match;
      }
      if (this.isClosed) throw new Error(`Closed with no ${pattern} in "${this.unread}"`);
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  /** The next packet that is not console output, with its escapes undone. */
  async reply(): Promise<string> {
    const [whole, body] = await this.take(/\$([^#]*)#../);
    if (whole !== frame(body)) throw new Error(`Bad checksum on ${whole}`);
    if (!/^O([0-9a-f]{2})+$/.test(body)) {
      return body.replace(/\}(.)/gs, (_, next) => String.fromCharCode(next.charCodeAt(0) ^ 0x20));
    }
    this.console += Buffer.from(body.slice(1), 'hex').toString();
    return this.reply();
  }

  ask(body: string) {
    this.send(body);
    return this.reply();
  }

  async ok(body: string) {
    expect(await this.ask(body)).toBe('OK');
  }

  interrupt() {
    this.write('\x03');
    return this.reply();
  }

  async monitor(command: string) {
    this.console = '';
    await this.ok(`qRcmd,${hexText(command)}`);
    return this.console;
  }

  async register(number: number) {
    return fromLittleEndian(await this.ask(`p${hex(number)}`));
  }

  pc() {
    return this.register(REG.pc);
  }

  async read(address: number, bytes: number) {
    return fromLittleEndian(await this.ask(`m${hex(address)},${hex(bytes)}`));
  }

  /** Runs, forwards or with `bc` backwards, to a breakpoint that is removed again. */
  async runTo(address: number, packet = 'c') {
    await this.ok(`Z0,${hex(address)},1`);
    expect(await this.ask(packet)).toMatch(/^T05swbreak:;/);
    await this.ok(`z0,${hex(address)},1`);
  }

  async close() {
    this.socket.end();
    await this.closed;
  }
}

type ServeOptions = SessionOptions & { firmware?: string | null; chip?: ChipOptions };

/** A GDB server in this process, halted at the reset vector of one of the fixture's programs. */
export async function serve(program?: string, options: ServeOptions = {}) {
  const { firmware = 'gdb/programs', chip: chipOptions, ...sessionOptions } = options;
  const errors: unknown[] = [];
  const warnings: unknown[] = [];
  const log = {
    ...SILENT_LOG,
    error: (error: unknown) => void errors.push(error),
    warn: (warning: unknown) => void warnings.push(warning),
  };
  const chip = new Chip(chipOptions);
  const session = new Session(chip, log, sessionOptions);
  const path = fixturePath(firmware ?? 'gdb/programs');
  const image = parseImage(readFileSync(path), path);
  const at = (symbol: string) => image.symbols.find(symbol)!.address;
  if (firmware !== null) session.load(image);
  if (program) {
    chip.probe.writeMemory(
      at('selected_program'),
      Buffer.from(littleEndian(at(program), 4), 'hex'),
    );
  }
  const server = await serveGdb(session, { host: '127.0.0.1', port: 0 });
  cleanups.push(async () => {
    await server.close();
    session.runner.pause();
    expect(errors).toEqual([]);
  });
  /** A 16-bit variable, read behind the debugger's back. */
  const value = (symbol: string) => chip.bus.peek(at(symbol), 2);
  return { chip, session, image, port: server.port, at, value, warnings };
}

/** The same, with a client attached. */
export async function debug(program?: string, options: ServeOptions = {}) {
  const served = await serve(program, options);
  return { ...served, gdb: await RawClient.attach(served.port) };
}

afterEach(async () => {
  const left = cleanups;
  cleanups = [];
  for (const cleanup of left.reverse()) await cleanup();
});

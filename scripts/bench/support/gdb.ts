import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { check } from '../measure';
import { Transcript } from './transcript';

/** Any packet but console output. */
const REPLY = /\$(?!O[0-9a-f]{2})([^#]*)#../;

/** As much of GDB as the measures need, with none of its own delays. */
export class Gdb {
  private readonly received: Transcript;

  private constructor(private readonly socket: Socket) {
    this.received = new Transcript(socket.setNoDelay(true));
  }

  static async attach(port: number): Promise<Gdb> {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect');
    const gdb = new Gdb(socket);
    await gdb.ask('qSupported:swbreak+;hwbreak+');
    await gdb.ask('QStartNoAckMode', /^OK$/);
    return gdb;
  }

  send(packet: string): void {
    const sum = Buffer.from(packet).reduce((total, byte) => (total + byte) % 256, 0);
    this.socket.write(`$${packet}#${sum.toString(16).padStart(2, '0')}`);
  }

  async reply(expected: RegExp = /^/): Promise<string> {
    const [, reply] = await this.received.next(REPLY);
    check(expected.test(reply), `the server replied "${reply}", not ${expected}`);
    return reply;
  }

  ask(packet: string, expected?: RegExp): Promise<string> {
    this.send(packet);
    return this.reply(expected);
  }

  async interrupt(): Promise<void> {
    this.socket.write('\x03');
    await this.reply(/^T02/);
  }
}

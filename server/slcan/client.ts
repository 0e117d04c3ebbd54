import type { Socket } from 'node:net';
import { hex } from '../../core/format';
import { NS_PER_MS } from '../../core/time/units';
import { UserError } from '../../core/user-error';
import type { CanBus, CanFrame, SeenFrame } from '../../peripherals/can';
import type { Log } from '../log';
import { receiveUnlessHttp } from '../net';
import { formatFrame, LineSplitter, OK, parseCommand, REFUSED } from './protocol';

/** With this many frames waiting for the bus, a client's further commands wait in its socket. */
export const MOST_BACKLOG = 256;
/** Beyond this, the client has stalled, and loses frames as it would on a real adapter. */
const MOST_UNREAD_BYTES = 1 << 20;
const RETRY_MS = 5;
const TIMESTAMP_WRAP_MS = 60_000;

/** One connection, which acts as one serial CAN adapter on the bus. */
export class SlcanClient {
  private readonly splitter = new LineSplitter();
  private lines: string[] = [];
  private nextLine = 0;
  private retry: NodeJS.Timeout | undefined = undefined;
  private ended = false;
  /** It starts open, so that a plain terminal sees frames with no setting up. */
  private channel: 'open' | 'listening' | 'closed' = 'open';
  private timestamps = false;
  private warnedOfLoss = false;

  constructor(
    private readonly socket: Socket,
    private readonly name: string,
    private readonly bus: CanBus,
    private readonly log: Log,
  ) {
    const unwatch = bus.frames.watch((seen) => this.forward(seen));
    socket.setNoDelay(true);
    receiveUnlessHttp(
      socket,
      (chunk) => this.receive(chunk),
      () => log.warn('Dropped an HTTP request to the SLCAN port'),
    );
    socket.on('end', () => {
      this.ended = true;
      this.work();
    });
    socket.on('error', (error) => log.debug(`SLCAN client ${name}: ${error.message}`));
    socket.on('close', () => {
      clearTimeout(this.retry);
      unwatch();
    });
  }

  private receive(chunk: Buffer): void {
    this.lines = this.lines.slice(this.nextLine).concat(this.splitter.push(chunk));
    this.nextLine = 0;
    this.work();
  }

  private work(): void {
    const { socket, lines } = this;
    clearTimeout(this.retry);
    let answers = '';
    while (this.nextLine < lines.length) {
      const answer = this.obey(lines[this.nextLine]);
      if (answer === undefined) break;
      answers += answer;
      this.nextLine++;
    }
    if (answers !== '') this.write(answers);
    if (this.nextLine < lines.length) {
      socket.pause();
      this.retry = setTimeout(() => this.work(), RETRY_MS);
    } else if (this.ended) socket.end();
    else socket.resume();
  }

  /** Returns the answer, or nothing if the command has to wait. */
  private obey(line: string): string | undefined {
    const command = parseCommand(line);
    switch (command.kind) {
      case 'frame':
        return this.bus.backlog < MOST_BACKLOG ? this.send(command.frame) : undefined;
      case 'channel':
        this.channel = command.state;
        return OK;
      case 'timestamps':
        this.timestamps = command.on;
        return OK;
      case 'answer':
        return command.text;
    }
  }

  private send(frame: CanFrame): string {
    if (this.channel !== 'open') return REFUSED;
    try {
      this.bus.send(frame, undefined, this.name);
    } catch (error) {
      if (error instanceof UserError) return REFUSED;
      throw error;
    }
    return (frame.extended ? 'Z' : 'z') + OK;
  }

  private forward({ frame, sender }: SeenFrame): void {
    if (this.channel === 'closed' || sender === this.name) return;
    const ms = Math.floor(this.bus.nowNs / NS_PER_MS) % TIMESTAMP_WRAP_MS;
    this.write(formatFrame(frame) + (this.timestamps ? hex(ms, 4) : '') + OK);
  }

  private write(text: string): void {
    const { socket } = this;
    if (!socket.writable) return;
    if (socket.writableLength < MOST_UNREAD_BYTES) socket.write(text, 'latin1');
    else if (!this.warnedOfLoss) {
      this.warnedOfLoss = true;
      this.log.warn(`SLCAN client ${this.name} is not reading, and loses frames`);
    }
  }
}

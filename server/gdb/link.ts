import type { Socket } from 'node:net';
import { looksLikeHttp } from '../net';
import { type Frame, FrameDecoder, framePacket } from './framing';

/** Enough of a connection's start to tell a browser by. */
const GREETING_BYTES = 16;
/** How long a burst of packets may keep the host from its other work. */
const TURN_MS = 5;

export interface LinkListener {
  onPacket(body: string): void;
  onOversizedPacket(): void;
  onInterrupt(): void;
}

/** Packets over one socket, with acknowledgements. It reads no faster than its peer takes replies. */
export class Link {
  private readonly decoder = new FrameDecoder();
  private greeting = Buffer.alloc(0);
  private acknowledging = true;
  /** Unacknowledged, so the peer may ask for it again. */
  private lastSent = '';

  constructor(
    private readonly socket: Socket,
    private readonly listener: LinkListener,
  ) {
    socket.setNoDelay(true);
    socket.on('data', (chunk: Buffer) => this.receive(chunk));
    // 'close' follows, and says all that matters.
    socket.on('error', () => undefined);
  }

  send(body: string): void {
    const frame = framePacket(body);
    this.lastSent = frame;
    this.write(frame);
  }

  stopAcknowledging(): void {
    this.acknowledging = false;
  }

  /** After what has been sent. */
  hangUp(): void {
    this.socket.destroySoon();
  }

  private write(text: string): void {
    if (this.socket.writable) this.socket.write(text, 'latin1');
  }

  private receive(chunk: Buffer): void {
    if (this.greeting.length < GREETING_BYTES) {
      this.greeting = Buffer.concat([this.greeting, chunk.subarray(0, GREETING_BYTES)]);
      if (looksLikeHttp(this.greeting)) return void this.socket.destroy();
    }
    this.work(this.decoder.decode(chunk));
  }

  private work(frames: Iterator<Frame, void>): void {
    const socket = this.socket;
    const endMs = performance.now() + TURN_MS;
    socket.cork();
    let next = frames.next();
    for (; !next.done && !socket.writableEnded; next = frames.next()) {
      this.handle(next.value);
      if (socket.writableNeedDrain || performance.now() > endMs) break;
    }
    socket.uncork();
    if (next.done || !socket.writable) return void socket.resume();
    socket.pause();
    const goOn = (): void => void setImmediate(() => socket.destroyed || this.work(frames));
    if (socket.writableNeedDrain) socket.once('drain', goOn);
    else goOn();
  }

  private handle(frame: Frame): void {
    switch (frame.kind) {
      case 'packet':
        this.acknowledge('+');
        return this.listener.onPacket(frame.body);
      case 'too-long':
        this.acknowledge('+');
        return this.listener.onOversizedPacket();
      case 'bad-checksum':
        return this.acknowledge('-');
      case 'ack':
        this.lastSent = '';
        return;
      case 'nak':
        if (this.acknowledging) this.write(this.lastSent);
        return;
      case 'interrupt':
        return this.listener.onInterrupt();
    }
  }

  /** At once: if it waited for a slow command, GDB would send that again and get two replies. */
  private acknowledge(sign: '+' | '-'): void {
    if (!this.acknowledging) return;
    this.write(sign);
    this.socket.uncork();
    this.socket.cork();
  }
}

import { UserError } from '../../../core/user-error';
import { escapeBinary } from '../framing';
import { PACKET_BYTES } from '../limits';
import { MalformedPacket, type Packet } from '../packet';
import type { Dialect } from '../register-layout';
import type { Stop, Target } from '../target';

export const OK = 'OK';
/** The empty reply: this server does not know the packet. */
export const UNSUPPORTED = '';
/** The most bytes that one reply carries, even if each takes two characters. */
export const REPLY_BYTES = PACKET_BYTES / 2;

/** Returns the reply, or nothing if there is none yet. A `UserError` becomes an error reply. */
export type Handler = (packet: Packet) => string | undefined;

export interface Feature {
  /** What `qSupported` says of it. `qXfer` objects need no mention: their handlers tell. */
  readonly advertises?: readonly string[];
  readonly packets: Readonly<Record<string, Handler>>;
}

/** The connection, as its handlers see it. */
export interface Peer {
  /** Takes the chip, and halts it, if this connection does not have it yet. */
  readonly target: Target;
  /** What `?` is told. */
  lastStop: Stop;
  /** What the client said of itself in `qSupported`. */
  readonly offers: ReadonlySet<string>;
  readonly dialect: Dialect;
  /** Whether it has asked for an x86 register. One that knows the M32C as well never does. */
  usesX86Registers: boolean;
  send(body: string): void;
  /** Shows text in GDB's console. GDB only listens while it waits for a stop or a monitor command. */
  print(text: string): void;
  /** Writes to the server's log. */
  warn(message: string): void;
  /** Runs a monitor command, which needs no hold on the chip. */
  monitor(command: string): string;
  stopAcknowledging(): void;
  /** Gives up the chip, and lets it run if `resume` is set. */
  release(resume: boolean): void;
  hangUp(): void;
}

/** As GDB sees it. With `target extended-remote` it stays connected after an exit, kill or detach. */
export function hasProcess({ lastStop }: Peer): boolean {
  return lastStop.kind !== 'exit';
}

/** GDB only guesses at why these packets fail, so the server's log gives the reason. */
export function explained(peer: Peer, action: string, handler: Handler): Handler {
  return (packet) => {
    try {
      return handler(packet);
    } catch (error) {
      if (error instanceof UserError && !(error instanceof MalformedPacket)) {
        peer.warn(`Refused to ${action}: ${error.message}`);
      }
      throw error;
    }
  };
}

/** A handler for `qXfer:OBJECT:read`. `content` gives the object for an annex, if there is one. */
export function transfer(content: (annex: string) => string | undefined): Handler {
  return (packet) => {
    const text = content(packet.skip(':').field());
    const [offset, length] = packet.skip(':').pair();
    if (text === undefined) return 'E00';
    const whole = Buffer.from(text);
    const end = offset + Math.min(length, REPLY_BYTES);
    return (end < whole.length ? 'm' : 'l') + escapeBinary(whole.subarray(offset, end));
  };
}

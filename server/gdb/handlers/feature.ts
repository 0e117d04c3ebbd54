import { escapeBinary } from '../framing';
import { PACKET_BYTES } from '../limits';
import type { Packet } from '../packet';
import type { Dialect } from '../register-layout';
import type { Target } from '../target';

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
  readonly target: Target;
  /** What the client said of itself in `qSupported`. */
  readonly offers: ReadonlySet<string>;
  readonly dialect: Dialect;
  send(body: string): void;
  /** Shows text in GDB's console. GDB only listens while it waits for a stop or a monitor command. */
  print(text: string): void;
  /** Writes to the server's log. */
  warn(message: string): void;
  stopAcknowledging(): void;
  /** Gives up the chip, and lets it run if `resume` is set. Another packet takes it again. */
  release(resume: boolean): void;
  hangUp(): void;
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

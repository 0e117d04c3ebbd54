import { PACKET_BYTES } from './limits';

/** Packet bodies are Latin-1 strings throughout: one character for each byte. */
export type Frame =
  | { readonly kind: 'packet'; readonly body: string }
  | { readonly kind: 'ack' | 'nak' | 'interrupt' | 'bad-checksum' | 'too-long' };

const START = '$'.charCodeAt(0);
const END = '#'.charCodeAt(0);
const ESCAPE_XOR = 0x20;

const BETWEEN_PACKETS: ReadonlyMap<number, Frame> = new Map([
  ['+'.charCodeAt(0), { kind: 'ack' }],
  ['-'.charCodeAt(0), { kind: 'nak' }],
  [0x03, { kind: 'interrupt' }],
  // The end of Telnet's BREAK, FF F3, which GDB sends under `set remote interrupt-sequence BREAK`.
  [0xf3, { kind: 'interrupt' }],
]);

/** Finds the frames in a byte stream that may be split anywhere. Noise between them is skipped. */
export class FrameDecoder {
  private state: 'between' | 'body' | 'checksum' = 'between';
  private readonly body = Buffer.allocUnsafe(PACKET_BYTES);
  private length = 0;
  private checksum = '';

  *decode(chunk: Uint8Array): Generator<Frame, void> {
    for (const byte of chunk) {
      const frame = this.accept(byte);
      if (frame) yield frame;
    }
  }

  private accept(byte: number): Frame | undefined {
    // Inside a packet `$` is always escaped, so a bare one means that the sender started over.
    if (byte === START) {
      this.state = 'body';
      this.length = 0;
      this.checksum = '';
    } else if (this.state === 'between') return BETWEEN_PACKETS.get(byte);
    else if (this.state === 'checksum') {
      this.checksum += String.fromCharCode(byte);
      if (this.checksum.length === 2) return this.finish();
    } else if (byte === END) this.state = 'checksum';
    else if (this.length++ < PACKET_BYTES) this.body[this.length - 1] = byte;
    return undefined;
  }

  private finish(): Frame {
    this.state = 'between';
    if (this.length > PACKET_BYTES) return { kind: 'too-long' };
    const body = this.body.toString('latin1', 0, this.length);
    const isIntact = this.checksum.toLowerCase() === checksumOf(body);
    return isIntact ? { kind: 'packet', body } : { kind: 'bad-checksum' };
  }
}

export function framePacket(body: string): string {
  return `$${body}#${checksumOf(body)}`;
}

/** `*` would start a run-length code. */
export function escapeBinary(data: Uint8Array): string {
  return Buffer.from(data)
    .toString('latin1')
    .replace(/[$#}*]/g, (special) => `}${toggleEscape(special)}`);
}

export function unescapeBinary(text: string): Buffer {
  const plain = text.replace(/\}(.)/gs, (_, escaped: string) => toggleEscape(escaped));
  return Buffer.from(plain, 'latin1');
}

function toggleEscape(character: string): string {
  return String.fromCharCode(character.charCodeAt(0) ^ ESCAPE_XOR);
}

function checksumOf(body: string): string {
  let sum = 0;
  for (let i = 0; i < body.length; i++) sum += body.charCodeAt(i);
  return (sum & 0xff).toString(16).padStart(2, '0');
}

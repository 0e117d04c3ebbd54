import { UserError } from '../../core/user-error';
import { unescapeBinary } from './framing';

/** One letter, except in the families that have longer names. */
const NAME =
  /^(?:qXfer:[a-z-]+:[a-z]+|(?:vFile|qSearch):[a-z]+|vCont\?|[qQv][A-Za-z]*|b[cs]|[zZ]\d|.)/s;
/** GDB may send addresses as 64 bits. */
const NUMBER = /[0-9a-f]{1,16}/iy;
const HEX_DIGITS = /[0-9a-f]*/iy;
const FIELD = /[^,:;]*/y;

export class MalformedPacket extends UserError {
  override readonly name = 'MalformedPacket';
}

/** A packet's name, and a cursor over its arguments. Every reader throws `MalformedPacket`. */
export class Packet {
  readonly name: string;
  private position: number;

  constructor(private readonly body: string) {
    this.name = NAME.exec(body)?.[0] ?? '';
    this.position = this.name.length;
  }

  get atEnd(): boolean {
    return this.position === this.body.length;
  }

  /** Consumes `text` if it comes next. */
  accept(text: string): boolean {
    if (!this.body.startsWith(text, this.position)) return false;
    this.position += text.length;
    return true;
  }

  skip(text: string): this {
    if (!this.accept(text)) throw this.expected(`"${text}"`);
    return this;
  }

  end(): void {
    if (!this.atEnd) throw this.expected('the end');
  }

  number(): number {
    const digits = this.match(NUMBER);
    if (digits === '') throw this.expected('a hexadecimal number');
    return parseInt(digits, 16);
  }

  /** Two numbers with a comma between, as an address and a length are sent. */
  pair(): [number, number] {
    return [this.number(), this.skip(',').number()];
  }

  /** Bytes as pairs of digits: exactly `count` of them, or else as many as there are. */
  hexBytes(count?: number): Buffer {
    const digits = this.match(HEX_DIGITS);
    if (digits.length % 2 !== 0 || (count !== undefined && digits.length !== count * 2)) {
      throw this.expected(`${count ?? 'whole'} bytes in hexadecimal`);
    }
    return Buffer.from(digits, 'hex');
  }

  /** The rest of the packet, as escaped bytes: exactly `count` of them, if that is given. */
  binary(count?: number): Buffer {
    const data = unescapeBinary(this.rest());
    if (count !== undefined && data.length !== count) throw this.expected(`${count} bytes`);
    return data;
  }

  /** The text up to the next separator. */
  field(): string {
    return this.match(FIELD);
  }

  rest(): string {
    const rest = this.body.slice(this.position);
    this.position = this.body.length;
    return rest;
  }

  private match(pattern: RegExp): string {
    pattern.lastIndex = this.position;
    const text = pattern.exec(this.body)?.[0] ?? '';
    this.position += text.length;
    return text;
  }

  private expected(what: string): MalformedPacket {
    return new MalformedPacket(
      `Expected ${what} at byte ${this.position} of a ${this.name} packet`,
    );
  }
}

export function toHex(data: Uint8Array | string): string {
  return Buffer.from(data).toString('hex');
}

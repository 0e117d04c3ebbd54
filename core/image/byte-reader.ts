import { UserError } from '../user-error';
import { MAX_NAME_BYTES } from './limits';

const utf8 = new TextDecoder();

/** An entry of a string table, or '' if there is none at that offset. */
export function stringAt(table: Uint8Array, offset: number): string {
  const rest = table.subarray(offset, offset + MAX_NAME_BYTES);
  const end = rest.indexOf(0);
  return utf8.decode(end < 0 ? rest : rest.subarray(0, end));
}

/** Reads little-endian data in order. Running off the end is a `UserError` with `overrun` as its text. */
export class ByteReader {
  private offset = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly overrun: string,
  ) {}

  get position(): number {
    return this.offset;
  }

  get remaining(): number {
    return this.bytes.length - this.offset;
  }

  skip(count: number): this {
    if (count < 0 || !(count <= this.remaining)) throw new UserError(this.overrun);
    this.offset += count;
    return this;
  }

  take(count: number): Uint8Array {
    this.skip(count);
    return this.bytes.subarray(this.offset - count, this.offset);
  }

  /** A reader of the next `count` bytes, which this one passes over. */
  section(count: number): ByteReader {
    return new ByteReader(this.take(count), this.overrun);
  }

  unsigned(size: number): number {
    this.skip(size);
    let value = 0;
    for (let i = 1; i <= size; i++) value = value * 256 + this.bytes[this.offset - i];
    return value;
  }

  u8(): number {
    return this.unsigned(1);
  }

  u16(): number {
    return this.unsigned(2);
  }

  u32(): number {
    return this.unsigned(4);
  }

  /** DWARF's unsigned LEB128: seven bits a byte, lowest first. */
  uleb(): number {
    return this.leb(false);
  }

  sleb(): number {
    return this.leb(true);
  }

  /** A string that ends in a zero byte. */
  string(): string {
    const bytes = this.take(this.bytes.indexOf(0, this.offset) - this.offset);
    this.skip(1);
    return stringAt(bytes, 0);
  }

  private leb(signed: boolean): number {
    let value = 0;
    for (let weight = 1; weight < 2 ** 70; weight *= 128) {
      const byte = this.u8();
      const negative = signed && byte >> 6 === 1;
      value += ((byte & 0x7f) - (negative ? 128 : 0)) * weight;
      if (byte < 0x80) return value;
    }
    throw new UserError(this.overrun);
  }
}

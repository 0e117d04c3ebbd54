import { UserError } from '../user-error';

const utf8 = new TextDecoder();

/** Reads little-endian data in order. Running off the end is a `UserError` with `overrun` as its text. */
export class ByteReader {
  private offset = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly overrun: string,
  ) {}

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

  /** A string that ends in a zero byte. */
  string(): string {
    const text = utf8.decode(this.take(this.bytes.indexOf(0, this.offset) - this.offset));
    this.skip(1);
    return text;
  }
}

/** Finds a text in a stream of bytes, however the stream is cut up. */
export class TextMatcher {
  private readonly pattern: Buffer;
  /** For each length matched so far, the length to fall back to on a mismatch. */
  private readonly fallback: number[] = [0, 0];
  private matched = 0;

  /** `text` must not be empty. */
  constructor(readonly text: string) {
    this.pattern = Buffer.from(text);
    for (let i = 1; i < this.pattern.length; i++) {
      this.fallback[i + 1] = this.extend(this.fallback[i], this.pattern[i]);
    }
  }

  /** Whether the text ends with this byte. */
  feed(byte: number): boolean {
    this.matched = this.extend(this.matched, byte);
    return this.matched === this.pattern.length;
  }

  private extend(length: number, byte: number): number {
    while (length > 0 && this.pattern[length] !== byte) length = this.fallback[length];
    return this.pattern[length] === byte ? length + 1 : 0;
  }
}

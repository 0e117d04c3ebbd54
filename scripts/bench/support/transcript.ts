import type { Readable } from 'node:stream';

/** Far longer than anything here takes, even on a busy host. */
const PATIENCE_MS = 300_000;

/** All the text that a stream has carried. */
export class Transcript {
  text = '';
  private taken = 0;
  private ended = false;
  private wake = (): void => undefined;

  constructor(stream: Readable) {
    stream.setEncoding('latin1');
    stream.on('error', () => undefined);
    stream.on('data', (text: string) => {
      this.text += text;
      this.wake();
    });
    stream.on('close', () => {
      this.ended = true;
      this.wake();
    });
  }

  /** Waits for the first match after the last one. */
  async next(pattern: RegExp): Promise<RegExpExecArray> {
    let isLate = false;
    const timer = setTimeout(() => {
      isLate = true;
      this.wake();
    }, PATIENCE_MS);
    try {
      for (;;) {
        const match = pattern.exec(this.text.slice(this.taken));
        if (match) {
          this.taken += match.index + match[0].length;
          return match;
        }
        if (this.ended || isLate) throw new Error(`no ${pattern} came: ${this.text.slice(-500)}`);
        await new Promise<void>((resolve) => (this.wake = resolve));
      }
    } finally {
      clearTimeout(timer);
    }
  }
}

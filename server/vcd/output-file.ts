import { closeSync, openSync, writeFileSync } from 'node:fs';
import { UserError } from '../../core/user-error';
import { reasonOf } from '../files/reason';

const BUFFERED_CHARACTERS = 1 << 16;

/** Text that streams to a file. After the first failure it takes no more, and reports that once. */
export class OutputFile {
  private descriptor: number | undefined;
  private buffered = '';

  constructor(
    private readonly path: string,
    private readonly onFailure: (error: UserError) => void,
  ) {
    try {
      this.descriptor = openSync(path, 'w');
    } catch (error) {
      throw new UserError(`Cannot write waveforms to ${path}: ${reasonOf(error)}.`);
    }
  }

  write(text: string): void {
    this.buffered += text;
    if (this.buffered.length >= BUFFERED_CHARACTERS) this.flush();
  }

  flush(): void {
    const text = this.buffered;
    this.buffered = '';
    if (this.descriptor === undefined || text === '') return;
    try {
      writeFileSync(this.descriptor, text, 'latin1');
    } catch (error) {
      this.finish(error);
    }
  }

  close(): void {
    this.flush();
    this.finish(undefined);
  }

  /** Some file systems report a full disk only as the file is closed. */
  private finish(failure: unknown): void {
    const descriptor = this.descriptor;
    if (descriptor === undefined) return;
    this.descriptor = undefined;
    try {
      closeSync(descriptor);
    } catch (error) {
      failure ??= error;
    }
    if (failure === undefined) return;
    const cause = `Cannot write waveforms to ${this.path}: ${reasonOf(failure)}.`;
    this.onFailure(new UserError(`${cause} The file is incomplete.`));
  }
}

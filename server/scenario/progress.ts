import { SingleBar } from 'cli-progress';
import { printable } from '../log';
import { describeResult } from './report';
import type { ScenarioResult } from './result';

/** Prints results in the order of their files, however they arrive, above a bar on a terminal. */
export class Progress {
  readonly results: ScenarioResult[] = [];
  private printed = 0;
  private finished = 0;
  // Where stderr is no terminal, the bar prints nothing.
  private readonly bar = new SingleBar({
    format: '{bar} {value}/{total} scenarios',
    clearOnComplete: true,
    linewrap: true,
  });

  constructor(private readonly total: number) {
    this.bar.start(total, 0);
  }

  add(result: ScenarioResult, index: number): void {
    this.results[index] = result;
    this.bar.stop();
    while (this.results[this.printed]) {
      process.stdout.write(
        printable(`${describeResult(this.results[this.printed++]).join('\n')}\n`),
      );
    }
    this.bar.start(this.total, ++this.finished);
  }

  close(): void {
    this.bar.stop();
  }
}

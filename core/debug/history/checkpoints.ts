import type { Checkpoint, Machine } from '../../machine/machine';
import { bufferBytes, footprint } from './footprint';

/** More would hardly shorten a replay. */
const MOST_CHECKPOINTS = 150;
/** With fewer, replays get so long that it is better to give up the oldest history. */
const FEWEST_CHECKPOINTS = 12;

interface Entry {
  readonly checkpoint: Checkpoint;
  readonly ownBytes: number;
  /** Memory pages, most of them shared with other checkpoints. */
  readonly pages: readonly Uint8Array[];
  /** A running total of the input log's size up to this checkpoint. */
  readonly loggedBytes: number;
}

/** The checkpoints of one timeline in order, and the memory that they and its inputs take. */
export class Checkpoints {
  private readonly entries: Entry[] = [];
  private readonly pageUsers = new Map<Uint8Array, number>();
  private stateBytes = 0;

  constructor(private readonly machine: Machine) {}

  get oldest(): Checkpoint | undefined {
    return this.entries.at(0)?.checkpoint;
  }

  get bytes(): number {
    return this.stateBytes + this.inputBytes;
  }

  private get inputBytes(): number {
    return (this.entries.at(-1)?.loggedBytes ?? 0) - (this.entries.at(0)?.loggedBytes ?? 0);
  }

  atOrBefore(timeNs: number): Checkpoint | undefined {
    return this.entries[this.indexAt(timeNs)]?.checkpoint;
  }

  /** Adds one of the machine as it is now, in place of any other of this moment. */
  take(): Checkpoint {
    const checkpoint = this.machine.checkpoint();
    const index = this.indexAt(checkpoint.timeNs);
    const previous: Entry | undefined = this.entries[index];
    const inputs = previous && this.machine.inputs.recordedSince(previous.checkpoint.inputPosition);
    const loggedBytes = inputs?.reduce(
      (sum, input) => sum + footprint(input),
      previous.loggedBytes,
    );

    const pages: Uint8Array[] = [];
    const ownBytes = footprint(checkpoint, (page) => {
      pages.push(page);
      return 0;
    });
    const entry = { checkpoint, ownBytes, pages, loggedBytes: loggedBytes ?? 0 };
    this.entries.splice(index + 1, 0, entry);
    this.account(entry, 1);
    if (previous?.checkpoint.timeNs === checkpoint.timeNs) this.remove(index);
    return checkpoint;
  }

  dropAfter(timeNs: number): void {
    const kept = this.indexAt(timeNs) + 1;
    while (this.entries.length > kept) this.remove(this.entries.length - 1);
  }

  /** Thins out the checkpoints far from now. Where that is not enough, history may begin later. */
  fit(budgetBytes: number, mayBeginLater: boolean): void {
    const entries = this.entries;
    while (entries.length > MOST_CHECKPOINTS) this.remove(this.leastUseful());
    while (this.bytes > budgetBytes) {
      const isThin = entries.length <= FEWEST_CHECKPOINTS || this.inputBytes > budgetBytes / 2;
      if (mayBeginLater && isThin && entries.length > 1) this.remove(0);
      else if (entries.length > 2) this.remove(this.leastUseful());
      else return;
    }
  }

  /** The inner checkpoint that leaves the smallest gap for its distance from now. */
  private leastUseful(): number {
    const times = this.entries.map(({ checkpoint }) => checkpoint.timeNs);
    let least = 1;
    let leastLoss = Infinity;
    for (let index = 1; index < times.length - 1; index++) {
      const distanceNs = Math.abs(times[index] - this.machine.nowNs);
      const loss = (times[index + 1] - times[index - 1]) / distanceNs;
      if (loss < leastLoss) [least, leastLoss] = [index, loss];
    }
    return least;
  }

  private indexAt(timeNs: number): number {
    return this.entries.findLastIndex(({ checkpoint }) => checkpoint.timeNs <= timeNs);
  }

  private remove(index: number): void {
    this.account(this.entries.splice(index, 1)[0], -1);
  }

  private account({ ownBytes, pages }: Entry, change: 1 | -1): void {
    this.stateBytes += change * ownBytes;
    for (const page of pages) {
      const before = this.pageUsers.get(page) ?? 0;
      const after = before + change;
      if (before === 0 || after === 0) this.stateBytes += change * bufferBytes(page);
      if (after === 0) this.pageUsers.delete(page);
      else this.pageUsers.set(page, after);
    }
  }
}

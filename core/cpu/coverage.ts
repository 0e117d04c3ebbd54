/** Firmware that runs wild through all of memory must not fill the host's. */
const MOST_ADDRESSES = 1 << 19;

export interface InstructionCounts {
  executed: number;
  /** How often it branched, if it is a Jcnd or an ADJNZ. The other times it fell through. */
  taken: number;
}

const NEVER: InstructionCounts = { executed: 0, taken: 0 };

/** How often the instruction at each address has run. Not part of the machine's state. */
export class Coverage {
  private readonly byAddress = new Map<number, InstructionCounts>();
  /** The counts from before a replay. Compiled code cannot stop counting, so they are put back. */
  private kept: Map<number, InstructionCounts> | undefined = undefined;

  /** An address that never ran is absent, or has counts of 0. */
  get counts(): ReadonlyMap<number, Readonly<InstructionCounts>> {
    return this.kept ?? this.byAddress;
  }

  /** For the CPU. */
  setReplaying(replaying: boolean): void {
    const { kept, byAddress } = this;
    if (replaying && !kept) {
      this.kept = new Map(Array.from(byAddress, ([address, counts]) => [address, { ...counts }]));
    } else if (!replaying && kept) {
      for (const [address, counts] of byAddress) Object.assign(counts, kept.get(address) ?? NEVER);
      this.kept = undefined;
    }
  }

  /** For the CPU. */
  countsAt(address: number): InstructionCounts {
    let counts = this.byAddress.get(address);
    if (!counts) {
      counts = { ...NEVER };
      if (this.byAddress.size < MOST_ADDRESSES) this.byAddress.set(address, counts);
    }
    return counts;
  }
}

/** Firmware that runs wild through all of memory must not fill the host's. */
const MOST_ADDRESSES = 1 << 19;

export interface InstructionCounts {
  executed: number;
  /** How often it branched, if it is a Jcnd or an ADJNZ. The other times it fell through. */
  taken: number;
}

/** How often the instruction at each address has run. Not part of the machine's state. */
export class Coverage {
  private readonly byAddress = new Map<number, InstructionCounts>();

  /** An address that never ran is absent, or has counts of 0. */
  get counts(): ReadonlyMap<number, Readonly<InstructionCounts>> {
    return this.byAddress;
  }

  /** For the CPU. */
  countsAt(address: number): InstructionCounts {
    let counts = this.byAddress.get(address);
    if (!counts) {
      counts = { executed: 0, taken: 0 };
      if (this.byAddress.size < MOST_ADDRESSES) this.byAddress.set(address, counts);
    }
    return counts;
  }
}

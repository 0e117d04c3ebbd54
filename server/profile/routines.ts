import { formatAddress } from '../../core/format';
import { lastAtOrBelow } from '../../core/image/search';
import type { FirmwareSymbol, SymbolTable } from '../../core/image/symbols';

/** Firmware that runs wild through all of memory must not fill the host's. */
const MOST_ROUTINES = 20_000;
const MOST_KNOWN_ADDRESSES = 200_000;

/** A function, or whatever stands in a profile as one does. */
export interface Routine {
  readonly name: string;
  /** Its entry point. */
  readonly address: number;
  /** Equal to `address` where no symbol gives its size. */
  readonly end: number;
}

/** A row of the profile that has no code. */
export function placeholder(name: string): Routine {
  return { name: `(${name})`, address: -1, end: -1 };
}

const OTHERS = placeholder('other functions');

/** Tells which function an address is in: from symbols, or else from how it has been reached. */
export class Routines {
  private readonly sized: readonly FirmwareSymbol[];
  private readonly byEntry = new Map<number, Routine>();
  /** Entry points and return addresses. */
  private readonly owners = new Map<number, Routine>();

  constructor(private readonly symbols: SymbolTable) {
    this.sized = symbols.all.filter(({ kind, size }) => kind !== 'object' && size > 0);
  }

  /** The function that `address` is known to be in. */
  containing(address: number): Routine | undefined {
    return this.sizedAt(address) ?? this.owners.get(address);
  }

  /** Where no symbol says otherwise, a function starts at the target of a call. */
  calledAt(address: number): Routine {
    return (
      this.sizedAt(address) ??
      this.byEntry.get(address) ??
      this.add(this.symbols.nameOf(address) ?? formatAddress(address), address, 0)
    );
  }

  /** As `containing`, but unknown code is taken to be a function that starts there. */
  reachedAt(address: number): Routine {
    return this.containing(address) ?? this.calledAt(address);
  }

  noteInside(routine: Routine, address: number): void {
    const isUnsized = routine.end === routine.address;
    if (!isUnsized || this.owners.size >= MOST_KNOWN_ADDRESSES) return;
    // A call that never returns may be the last instruction before another function.
    if (!this.byEntry.has(address) || routine.address === address)
      this.owners.set(address, routine);
  }

  private sizedAt(address: number): Routine | undefined {
    const symbol = lastAtOrBelow(this.sized, address);
    if (!symbol || address >= symbol.address + symbol.size) return undefined;
    return this.byEntry.get(symbol.address) ?? this.add(symbol.name, symbol.address, symbol.size);
  }

  private add(name: string, address: number, size: number): Routine {
    if (this.byEntry.size >= MOST_ROUTINES) return OTHERS;
    const routine = { name, address, end: address + size };
    this.byEntry.set(address, routine);
    this.noteInside(routine, address);
    return routine;
  }
}

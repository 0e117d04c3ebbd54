import type { LineTable } from './lines';
import type { SymbolTable } from './symbols';

export interface Segment {
  readonly address: number;
  readonly data: Uint8Array;
}

/** Firmware as read from one or more files. */
export interface Image {
  /** The file it came from, for messages. */
  readonly name: string;
  readonly format: 'elf' | 'srec' | 'ihex' | 'binary';
  /** At their physical addresses, ascending, with no overlaps. */
  readonly segments: readonly Segment[];
  /** The chip itself always starts from its reset vector. */
  readonly entry?: number;
  /** Empty for formats that have none. */
  readonly symbols: SymbolTable;
  /** Only ELF files have one, and it is empty unless they were built with `-g`. */
  readonly lines?: LineTable;
  /** The whole ELF file; of several, the last. */
  readonly elf?: Uint8Array;
}

export type ResetKind = 'power-on' | 'pin' | 'brown-out' | 'software' | 'watchdog';

/** One bit, or the highest and lowest of several. */
export type Bits = number | readonly [msb: number, lsb: number];

/**
 * What a write does to a field, where it does not simply store. `RO`: nothing. `W0`: 0 clears and 1
 * does nothing. `STICKY`: 1 sets and 0 does nothing. `PULSE`: it shows only in `RegisterWrite.written`.
 */
export type FieldAccess = 'RW' | 'RO' | 'W0' | 'STICKY' | 'PULSE';

export interface FieldSpec {
  readonly bits: Bits;
  /** A few words on what it is for. */
  readonly about?: string;
  readonly access?: FieldAccess;
  /** What each value means. */
  readonly values?: Readonly<Record<number, string>>;
  /** The manual forbids the values that `values` lacks; writing one gives a warning. */
  readonly onlyListed?: boolean;
}

export interface RegisterWrite {
  /** The register before the write. */
  readonly previous: number;
  /** The register after it, with each field's access rule applied. */
  readonly value: number;
  /** The bits that firmware sent, and 0 in the bytes it did not touch. */
  readonly written: number;
  /** A mask of the bytes it touched. */
  readonly lanes: number;
}

/** A special function register. Reset, debugger views and the SVD file all derive from this. */
export interface RegisterSpec<Field extends string = string> {
  readonly name: string;
  /** Other names that the manual has for the same register. */
  readonly aliases?: readonly string[];
  readonly about: string;
  /** Of the hardware manual, for warnings. The block's chapter by default. */
  readonly section?: string;
  readonly address: number;
  /** In bytes; 1 by default. */
  readonly size?: 1 | 2 | 3;
  /** Bits that the manual leaves indeterminate are 0. */
  readonly reset: number;
  /** Bits that some resets leave alone. */
  readonly kept?: { readonly mask: number; readonly through: readonly ResetKind[] };
  /** A read-only and a write-only register may share an address. */
  readonly access?: 'RW' | 'RO' | 'WO';
  /** Without any, it is one plain value. With some, other bits ignore writes. */
  readonly fields?: Readonly<Record<Field, Bits | FieldSpec>>;
  /** Bits that firmware must write as `value` has them, or else get a warning. */
  readonly reserved?: { readonly mask: number; readonly value: number };
  /** The bit of PRCR that must be 1 for a write. */
  readonly protect?: 'PRC0' | 'PRC1' | 'PRC2' | 'PRC3';
  /** Where registers share an address: whether this is the one there now. */
  readonly when?: () => boolean;

  /** Computes what a read gives from what is stored. It must change nothing: debuggers call it. */
  readonly read?: (stored: number) => number;
  /** The effects of a read by firmware, after the value is taken. */
  readonly onRead?: (lanes: number) => void;
  /** Runs while the old value is still stored. It may return a value to store in place of the new. */
  readonly beforeWrite?: (write: RegisterWrite) => number | void;
  /** The effects of a write, after the value is stored. */
  readonly onWrite?: (write: RegisterWrite) => void;
  /** What the present setting amounts to, such as `9600 baud, 8N1`. It must change nothing. */
  readonly explain?: () => string;
}

export const ADDRESS_SPACE = 0x1000000;
export const ADDRESS_MASK = ADDRESS_SPACE - 1;
export const RESET_VECTOR = 0xfffffc;
/** A byte of blank flash, ROM or EEPROM. */
export const ERASED = 0xff;

/** Something on the bus that is not plain memory. Values are little-endian, of 1 to 4 bytes. */
export interface BusDevice {
  read(address: number, size: number): number;
  write(address: number, size: number, value: number): void;
  /** The byte that `read` would give, with no side effects. */
  peek(address: number): number;
}

interface RegionBase {
  /** Mapping a region replaces the one of the same name. */
  readonly name: string;
  readonly start: number;
  /** One past the last address. */
  readonly end: number;
  /** The cycles an access takes beyond those in the instruction's own count. */
  readonly waits?: (address: number, size: number, isWrite: boolean) => number;
  /** The same for fetching an instruction. It may change only by mapping the region again. */
  readonly fetchWaits?: (address: number, length: number) => number;
}

/** RAM and ROM show `Bus.bytes` at their own addresses. */
export type Region =
  | (RegionBase & { readonly kind: 'ram' | 'rom' })
  | (RegionBase & {
      readonly kind: 'device';
      readonly device: BusDevice;
      /** It keeps its content in `Bus.bytes`, as flash does, so a debugger may write there. */
      readonly stored?: boolean;
    });

export interface AddressRange {
  readonly start: number;
  /** One past the last address. */
  readonly end: number;
}

import type { Machine } from '../core/machine/machine';
import type { CanBus } from './can';
import { DEFAULT_PART, findPart, type Part } from './parts';

const DEFAULT_XTAL_HZ = 32_000_000;

export interface ExternalMemory {
  readonly kind: 'ram' | 'rom';
  readonly start: number;
  readonly size: number;
}

export interface ChipOptions {
  /** A part number, or `gnu-sim`. */
  readonly part?: string;
  readonly xtalHz?: number;
  /** In place of the part's own RAM size. */
  readonly ramBytes?: number;
  readonly externalMemory?: readonly ExternalMemory[];
  readonly jit?: boolean | 'eager';
  /** For several chips on one timeline. Each then needs its own `name`. */
  readonly machine?: Machine;
  readonly name?: string;
  /** A bus shared with other chips of the same machine; otherwise the chip has one to itself. */
  readonly canBus?: CanBus;
}

/** The options with their defaults filled in. */
export interface ChipConfig {
  readonly part: Part;
  readonly xtalHz: number;
  readonly ramBytes: number;
  readonly externalMemory: readonly ExternalMemory[];
  readonly canBus?: CanBus;
}

export function resolveConfig(options: ChipOptions): ChipConfig {
  const part = findPart(options.part ?? DEFAULT_PART);
  return {
    part,
    xtalHz: options.xtalHz ?? DEFAULT_XTAL_HZ,
    ramBytes: options.ramBytes ?? part.ramBytes,
    externalMemory: options.externalMemory ?? [],
    canBus: options.canBus,
  };
}

import type { AddressRange } from '../../core/bus/region';
import { disassemble } from '../../core/cpu/disassembler';
import { hex } from '../../core/format';
import type { SymbolTable } from '../../core/image/symbols';
import type { Chip } from '../../peripherals/chip';

const BYTE_COLUMNS = 8;

interface ListingSource {
  read(address: number): number;
  readonly symbols: SymbolTable;
  readonly chip: Chip;
}

/** `TA0MR`, or `TA0+1` for the high byte of a register. */
export function registerNameAt(chip: Chip, address: number): string | undefined {
  const register = chip.gnuSim ? undefined : chip.registers.at(address);
  if (!register || register.address === address) return register?.name;
  return `${register.name}+${address - register.address}`;
}

function row(address: number, bytes: ArrayLike<number>, text: string): string {
  const shown = Array.from(bytes, (byte) => hex(byte, 2)).join(' ');
  return `${hex(address, 6)}  ${shown.padEnd(3 * BYTE_COLUMNS)} ${text}`;
}

/** A line for each instruction that starts in the range, under the names of the symbols there. Variables show as bytes. */
export function* listing(
  { read, symbols, chip }: ListingSource,
  { start, end }: AddressRange,
): Generator<{ address: number; text: string; isLabel: boolean }> {
  const names = {
    symbol: (at: number) => symbols.nameOf(at),
    register: (at: number) => registerNameAt(chip, at),
  };
  for (let address = start; address < end;) {
    const symbol = symbols.at(address);
    if (symbol?.address === address) yield { address, text: `${symbol.name}:`, isLabel: true };
    const isData = symbol?.kind === 'object' && symbol.size > 0;
    const decoded = isData ? undefined : disassemble(read, address, names);
    let length = Math.min(
      decoded?.length ?? BYTE_COLUMNS,
      isData ? symbol.address + symbol.size - address : Infinity,
    );
    // Padding or data must not swallow the start of the next symbol.
    const next = symbols.at(address + length - 1);
    const overruns = next !== undefined && next.address > address && next.kind !== 'label';
    if (overruns) length = next.address - address;
    const bytes = Array.from({ length }, (_, i) => read(address + i));
    const text =
      decoded && !overruns
        ? decoded.text
        : `.byte ${bytes.map((byte) => `0x${hex(byte, 2)}`).join(',')}`;
    yield { address, text: row(address, bytes, text), isLabel: false };
    address += length;
  }
}

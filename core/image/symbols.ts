import { formatAddress } from '../format';
import { lastAtOrBelow } from './search';

export interface FirmwareSymbol {
  /** As in C, without the underscore that the compiler puts in front. */
  readonly name: string;
  readonly address: number;
  /** 0 where unknown, as for most assembler labels. */
  readonly size: number;
  readonly kind: 'function' | 'object' | 'label';
}

/** How far past a symbol with no size an address is still named after it. */
const UNSIZED_REACH = 0x1000;

export class SymbolTable {
  /** By address; of several at one address, the most telling is last. */
  readonly all: readonly FirmwareSymbol[];
  private readonly byName: ReadonlyMap<string, FirmwareSymbol>;

  constructor(symbols: readonly FirmwareSymbol[] = []) {
    this.all = [...symbols].sort((a, b) => a.address - b.address || a.size - b.size);
    this.byName = new Map(symbols.map((symbol) => [symbol.name, symbol]));
  }

  find(name: string): FirmwareSymbol | undefined {
    return this.byName.get(name) ?? this.byName.get(name.replace(/^_/, ''));
  }

  /** The symbol that `address` lies in. */
  at(address: number): FirmwareSymbol | undefined {
    const symbol = lastAtOrBelow(this.all, address);
    return symbol && address - symbol.address < (symbol.size || UNSIZED_REACH) ? symbol : undefined;
  }

  /** `main`, `main+0x1a`, or nothing. */
  nameOf(address: number): string | undefined {
    const symbol = this.at(address);
    if (!symbol || symbol.address === address) return symbol?.name;
    return `${symbol.name}+0x${(address - symbol.address).toString(16)}`;
  }

  /** `0xF8001A <main+0x1a>`, or the address alone. */
  describe(address: number): string {
    const name = this.nameOf(address);
    return name === undefined ? formatAddress(address) : `${formatAddress(address)} <${name}>`;
  }
}

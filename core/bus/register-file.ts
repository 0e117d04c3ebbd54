import { formatAddress } from '../format';
import type { Diagnostics } from '../machine/diagnostics';
import { checkWhole } from '../state/plain';
import type { Scope } from '../state/scope';
import type { BusDevice } from './region';
import type { Register } from './register';
import type { ResetKind } from './register-spec';

export const SFR_SPACE = 0x400;

/** The special function register area: routes accesses of any width to the declared registers. */
export class RegisterFile implements BusDevice {
  /** Decides whether a write to a register with `protect` goes ahead. */
  mayWrite: (register: Register, bit: NonNullable<Register['protect']>) => boolean = () => true;
  private readonly list: Register[] = [];
  private readonly byName = new Map<string, Register>();
  private readonly byAddress: Register[][] = Array.from({ length: SFR_SPACE }, () => []);

  constructor(
    scope: Scope,
    private readonly diagnostics: Diagnostics,
  ) {
    // Only what differs from the reset value is saved, by name: small, and safe across releases.
    scope.customState<Record<string, number>>('registers', {
      save: () => {
        const saved: Record<string, number> = {};
        for (const { name, value, spec } of this.list)
          if (value !== spec.reset) saved[name] = value;
        return saved;
      },
      restore: (saved) => {
        checkWhole('a register', ...Object.values(saved));
        for (const register of this.list)
          register.value = saved[register.name] ?? register.spec.reset;
      },
    });
  }

  get all(): readonly Register[] {
    return this.list;
  }

  /** By name or alias, in any letter case. */
  find(name: string): Register | undefined {
    return this.byName.get(name.toUpperCase());
  }

  /** The register that a read of, or a write to, `address` reaches now. */
  at(address: number, isWrite: boolean = false): Register | undefined {
    const here = this.byAddress[address] ?? [];
    return here.length === 1 && here[0].when === undefined ? here[0] : choose(here, isWrite);
  }

  add(register: Register): void {
    for (const name of [register.name, ...(register.spec.aliases ?? [])]) {
      if (this.find(name)) throw new Error(`Register ${name} is declared twice`);
      this.byName.set(name.toUpperCase(), register);
    }
    this.list.push(register);
    for (let i = 0; i < register.size; i++) this.byAddress[register.address + i].push(register);
  }

  reset(kind: ResetKind): void {
    for (const register of this.list) register.reset(kind);
  }

  peek(address: number): number {
    const register = this.at(address);
    return register ? (register.peek() >>> (8 * (address - register.address))) & 0xff : 0;
  }

  read(address: number, size: number): number {
    let value = 0;
    for (let done = 0; done < size;) {
      const register = this.at(address + done);
      const count = bytesWithin(register, address + done, size - done);
      if (register) {
        const shift = 8 * (address + done - register.address);
        const lanes = ((1 << (8 * count)) - 1) << shift;
        value |= ((register.peek() & lanes) >>> shift) << (8 * done);
        register.onRead?.(lanes);
      } else if (size === 1) this.reportReserved('Read of', address);
      done += count;
    }
    return value >>> 0;
  }

  write(address: number, size: number, value: number): void {
    for (let done = 0; done < size;) {
      const register = this.at(address + done, true);
      const count = bytesWithin(register, address + done, size - done);
      const data = (value >>> (8 * done)) & ((1 << (8 * count)) - 1);
      if (register) this.writePart(register, data, count, address + done - register.address);
      // A word may spill a zero past a byte register: section 25.3.3 itself has FMR0 written so.
      else if (size === 1 || data !== 0) this.reportReserved('Write to', address + done);
      done += count;
    }
  }

  private writePart(register: Register, data: number, count: number, offset: number): void {
    if (register.access === 'RO') register.warn('Write to a read-only register');
    else if (register.protect === undefined || this.mayWrite(register, register.protect)) {
      register.write(data << (8 * offset), ((1 << (8 * count)) - 1) << (8 * offset));
    }
  }

  private reportReserved(access: string, address: number): void {
    this.diagnostics.report({
      kind: 'reserved-access',
      message: `${access} ${formatAddress(address)}, where there is no register`,
      section: '4',
    });
  }
}

function choose(registers: readonly Register[], isWrite: boolean): Register | undefined {
  let fallback: Register | undefined;
  for (const register of registers) {
    const { when, access } = register;
    if (when && !when()) continue;
    if (access !== (isWrite ? 'RO' : 'WO')) return register;
    fallback = register;
  }
  return fallback;
}

/** How many of `size` bytes from `address` belong to the register; 1 where there is none. */
function bytesWithin(register: Register | undefined, address: number, size: number): number {
  return register ? Math.min(size, register.address + register.size - address) : 1;
}

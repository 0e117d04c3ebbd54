import { hex } from '../format';
import type { Diagnostics } from '../machine/diagnostics';
import type { Bits, FieldAccess, FieldSpec, RegisterSpec, ResetKind } from './register-spec';

export interface Field extends FieldSpec {
  readonly name: string;
  readonly lsb: number;
  readonly width: number;
  readonly mask: number;
  readonly access: FieldAccess;
}

function resolveField(name: string, given: Bits | FieldSpec): Field {
  const spec = typeof given === 'object' && 'bits' in given ? given : { bits: given };
  const [msb, lsb] = typeof spec.bits === 'number' ? [spec.bits, spec.bits] : spec.bits;
  const width = msb - lsb + 1;
  const { bits, about, access = 'RW', values, onlyListed }: FieldSpec = spec;
  const mask = (2 ** width - 1) << lsb;
  return { name, bits, about, access, values, onlyListed, lsb, width, mask };
}

/** One bit of a register's stored value, for paths that are too hot to look it up by name. */
export class Flag {
  constructor(
    private readonly register: Register,
    private readonly mask: number,
  ) {}

  get isSet(): boolean {
    return (this.register.value & this.mask) !== 0;
  }

  set(): void {
    this.register.value |= this.mask;
  }

  clear(): void {
    this.register.value &= ~this.mask;
  }
}

/** A declared register and its stored value. Its block reads and sets that freely, with no effects. */
export class Register<Name extends string = string> {
  value: number;
  readonly name: string;
  readonly address: number;
  readonly size: number;
  readonly fields: readonly Field[];
  /** Copies from `spec`, which has too many shapes to be read quickly at every access. */
  readonly access: RegisterSpec['access'];
  readonly protect: RegisterSpec['protect'];
  readonly when: RegisterSpec['when'];
  readonly onRead: RegisterSpec['onRead'];
  private readonly read: RegisterSpec['read'];
  private readonly reserved: RegisterSpec['reserved'];
  private readonly beforeWrite: RegisterSpec['beforeWrite'];
  private readonly onWrite: RegisterSpec['onWrite'];
  private readonly byName: Readonly<Record<string, Field>>;
  private readonly restricted: readonly Field[];
  private readonly storedMask: number;
  private readonly clearableMask: number;
  private readonly settableMask: number;

  constructor(
    readonly spec: RegisterSpec<Name>,
    /** The name of the block that gives it behaviour. */
    readonly block: string,
    readonly section: string,
    private readonly diagnostics: Diagnostics,
  ) {
    this.name = spec.name;
    this.address = spec.address;
    this.size = spec.size ?? 1;
    this.value = spec.reset;
    this.access = spec.access;
    this.protect = spec.protect;
    this.when = spec.when;
    this.onRead = spec.onRead;
    this.read = spec.read;
    this.reserved = spec.reserved;
    this.beforeWrite = spec.beforeWrite;
    this.onWrite = spec.onWrite;
    this.fields = Object.entries<Bits | FieldSpec>(spec.fields ?? {}).map(([name, given]) =>
      resolveField(name, given),
    );
    this.byName = Object.fromEntries(this.fields.map((field) => [field.name, field]));
    this.restricted = this.fields.filter((field) => field.onlyListed);
    this.storedMask = spec.fields ? this.maskWith('RW') : 2 ** (8 * this.size) - 1;
    this.clearableMask = this.maskWith('W0');
    this.settableMask = this.maskWith('STICKY');
  }

  /** A field of the stored value, or of `from`. */
  get(name: Name, from: number = this.value): number {
    const field = this.byName[name];
    return (from & field.mask) >>> field.lsb;
  }

  is(name: Name, from: number = this.value): boolean {
    return (from & this.byName[name].mask) !== 0;
  }

  set(name: Name, value: number | boolean): void {
    this.value = this.with(name, value);
  }

  /** The stored value, or `from`, with one field replaced. */
  with(name: Name, value: number | boolean, from: number = this.value): number {
    const field = this.byName[name];
    return (from & ~field.mask) | ((Number(value) << field.lsb) & field.mask);
  }

  mask(name: Name): number {
    return this.byName[name].mask;
  }

  flag(name: Name): Flag {
    return new Flag(this, this.mask(name));
  }

  /** What firmware would read, with no effects. */
  peek(): number {
    return this.read ? this.read(this.value) : this.value;
  }

  /** Warns once that firmware broke a rule of the manual with this register. */
  warn(message: string, section: string = this.section, key?: string): void {
    this.diagnostics.report({ kind: 'rule', message, register: this.name, section, key });
  }

  /** For the register file. */
  reset(kind: ResetKind): void {
    const { kept, reset } = this.spec;
    const keptMask = kept?.through.includes(kind) ? kept.mask : 0;
    this.value = (this.value & keptMask) | (reset & ~keptMask);
  }

  /** For the register file. */
  write(written: number, lanes: number): void {
    const previous = this.value;
    const stored = this.storedMask & lanes;
    const cleared = this.clearableMask & lanes & ~written;
    const value = (previous & ~stored & ~cleared) | (written & (stored | this.settableMask));
    if (this.reserved || this.restricted.length > 0) this.checkRules(written, lanes);
    const write = { previous, value, written, lanes };
    write.value = this.value = this.beforeWrite?.(write) ?? value;
    this.onWrite?.(write);
  }

  private checkRules(written: number, lanes: number): void {
    const { reserved } = this;
    if (reserved && ((written ^ reserved.value) & reserved.mask & lanes) !== 0) {
      const [mask, value] = [reserved.mask, reserved.value].map((bits) => hex(bits, this.size * 2));
      this.warn(`Reserved bits (mask 0x${mask}) must be written as 0x${value}`);
    }
    for (const { name, mask, lsb, width, values } of this.restricted) {
      const value = (written & mask) >>> lsb;
      if ((mask & lanes) === mask && values?.[value] === undefined) {
        this.warn(`${name} must not be set to ${value.toString(2).padStart(width, '0')}b`);
      }
    }
  }

  private maskWith(access: FieldAccess): number {
    return this.fields.reduce(
      (all, field) => (field.access === access ? all | field.mask : all),
      0,
    );
  }
}

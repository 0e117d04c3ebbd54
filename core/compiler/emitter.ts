import { ADDRESS_MASK } from '../bus/region';
import { type BaseRegister, type Operand, type OperandRegister, Role } from '../cpu/instruction';
import { INDEX_TYPES, type IndexMnemonic } from '../cpu/instructions/indexing';
import { bytesOnStack, signShift, type Size, sizeMask } from '../cpu/sizes';
import { Anchor, FLAG_VARIABLES, Fragment, plus, SIGN_AND_ZERO } from './fragment';
import { profileOf } from './profile';
import type { Step } from './step';

/** Scratch variables: addresses, values, an index and a computed target. */
export const TEMPORARIES = ['p', 'q', 'x', 'y', 'v', 'index', 'pc'];

export type Access = 'read' | 'write';

/** A displacement beyond this is likely to be a negative one, which wraps the address around. */
const LARGEST_PLAIN_OFFSET = 0xffff;

/** An operand, with an expression for its address if it is in memory. */
export interface Place {
  readonly operand: Operand;
  readonly address: string;
}

/** A register's value, relative to an anchor. */
interface Position {
  readonly anchor: Anchor;
  readonly offset: number;
}

export function masked(value: string, size: Size): string {
  return size === 4 ? value : `(${value})&${sizeMask(size)}`;
}

/** With its top bit as the sign of a host integer. */
export function topAligned(value: string, size: Size): string {
  return size === 4 ? value : `(${value})<<${signShift(size)}`;
}

export function signExtended(value: string, size: Size): string {
  return size === 4 ? value : `(${topAligned(value, size)}>>${signShift(size)})`;
}

/**
 * Writes a step's operands, memory accesses and flags as JavaScript: the counterpart of `Datapath`.
 * A translation locates all its operands before it changes anything, since that may give up.
 */
export class Emitter {
  /** The fields of `Registers` that the code so far uses, and those it changes. */
  readonly used = new Set<string>();
  readonly changed = new Set<string>();
  fragment!: Fragment;
  private readonly positions = new Map<BaseRegister | undefined, Position>();
  private indexRoles: number = Role.None;
  private addressesTaken = 0;
  /** Never for the operand of an INDEX. */
  private viaBus = false;

  constructor(private readonly checksStackBounds: boolean) {}

  get step(): Step {
    return this.fragment.step;
  }

  /** The next step can be reached from elsewhere, or the checks so far may no longer hold. */
  forgetChecks(): void {
    this.positions.clear();
  }

  begin(step: Step): Fragment {
    const fragment = (this.fragment = new Fragment(step));
    const { prefix } = step;
    if (step.lines.some((line) => profileOf(line).checksAlone) || step.viaBus) this.forgetChecks();
    this.indexRoles = Role.None;
    this.addressesTaken = 0;
    this.viaBus = step.viaBus && !prefix;
    if (!prefix) return fragment;
    const { scale, roles } = INDEX_TYPES[prefix.instruction.mnemonic as IndexMnemonic];
    const { src } = prefix.instruction;
    this.emit(`index=${this.value(src)}*${scale}`);
    this.viaBus = step.viaBus;
    this.indexRoles = roles;
    return fragment;
  }

  end(): void {
    if (this.viaBus || profileOf(this.step.line).checksAlone) this.forgetChecks();
  }

  get followsBitIndex(): boolean {
    return this.indexRoles === Role.BitBase;
  }

  emit(text: string): void {
    this.fragment.statements.push({ kind: 'code', text });
  }

  giveUpIf(text: string): void {
    this.fragment.statements.push({ kind: 'guard', text });
  }

  /** Puts a value in a temporary, unless it is a constant. Gives what to refer to it by. */
  hold(temporary: string, value: string): string {
    if (/^\(?-?\d+\)?$/.test(value)) return value;
    this.emit(`${temporary}=${value}`);
    return temporary;
  }

  flag(flag: number): string {
    this.fragment.flagsRead |= flag;
    return this.variable(FLAG_VARIABLES[31 - Math.clz32(flag)][1]);
  }

  /** `text` is in the form that `Registers` keeps these flags in. */
  setFlags(flags: number, text: string): void {
    this.fragment.flagsWritten |= flags;
    this.fragment.statements.push({ kind: 'flags', flags, text });
    for (const [flag, name] of FLAG_VARIABLES)
      if (flags & flag) this.changed.add(this.variable(name));
  }

  test(result: string, size: Size): void {
    this.setFlags(SIGN_AND_ZERO, topAligned(result, size));
  }

  register(name: OperandRegister, size: Size = 4): string {
    const whole = this.variable(name === 'r2r0' ? 'r0' : name === 'r3r1' ? 'r1' : name.slice(0, 2));
    if (name === 'r2r0' || name === 'r3r1')
      return `(${this.variable(name.slice(0, 2))}<<16|${whole})`;
    if (name.endsWith('l')) return `(${whole}&255)`;
    if (name.endsWith('h')) return `(${whole}>>8)`;
    return name.startsWith('r') || size >= 3 ? whole : `(${masked(whole, size)})`;
  }

  /** `value` has at most `size` bytes. A register pair needs it to be a variable or a constant. */
  setRegister(name: OperandRegister, value: string, size: Size): void {
    const whole = name.slice(0, 2);
    if (name === 'r2r0' || name === 'r3r1') {
      this.assign(name.slice(2), `${value}&65535`);
      this.assign(whole, `${value}>>>16`);
    } else if (name.endsWith('l')) this.assign(whole, `${whole}&65280|(${value})`);
    else if (name.endsWith('h')) this.assign(whole, `${whole}&255|(${value})<<8`);
    else {
      this.assign(name, size === 4 ? masked(value, 3) : value);
      this.positions.delete(name as BaseRegister);
    }
  }

  /** Copies one base register to another, with what has been checked about it. */
  copyBase(to: BaseRegister, from: BaseRegister): void {
    this.positions.set(to, this.positionOf(from));
    this.assign(to, this.variable(from));
  }

  /** The address of a memory operand, with no check. */
  addressOf(operand: Operand): string {
    const { base, value, indirect, roles } = operand;
    let address = base ? plus(this.variable(base), value) : `${value}`;
    if (indirect) address = this.read(this.baseAddress(operand, 3, 'read'), 3);
    const indexed = roles & this.indexRoles;
    if (indexed) address = `(${address})+${indexed === Role.BitBase ? '(index>>3)' : 'index'}`;
    return masked(address, 3);
  }

  /** `size` is that of the widest access to come. */
  locate(operand: Operand, access: Access, size: Size = operand.size): Place {
    if (operand.mode !== 'memory') return { operand, address: '' };
    const isPlain = !operand.indirect && (operand.roles & this.indexRoles) === Role.None;
    const address = isPlain
      ? this.baseAddress(operand, size, access)
      : this.checkedAddress(this.addressOf(operand), size, access);
    return { operand, address };
  }

  load({ operand, address }: Place): string {
    if (operand.mode === 'memory') return this.read(address, operand.size);
    if (operand.mode === 'register') return this.register(operand.register, operand.size);
    return operand.value < 0 ? `(${operand.value})` : `${operand.value}`;
  }

  value(operand: Operand): string {
    return this.load(this.locate(operand, 'read'));
  }

  /** `value` is a variable or a constant, of which `size` bytes can be other than 0. */
  store({ operand, address }: Place, value: string, size: Size = 4): void {
    if (operand.mode === 'memory') return this.write(address, operand.size, value);
    const kept = size > operand.size ? masked(value, operand.size) : value;
    this.setRegister(operand.register, kept, Math.min(size, operand.size) as Size);
  }

  push(value: string, size: Size): void {
    const bytes = bytesOnStack(size);
    if (this.viaBus) {
      this.moveStack(-bytes);
      return this.emit(`cpu.writeStack(sp,${size},${value})`);
    }
    // Checking all of it keeps SP from wrapping.
    this.require('sp', -bytes, bytes, 'write');
    this.moveStack(-bytes, false);
    this.write('sp', size, value);
  }

  /** Gives the temporary that holds the value. */
  pop(temporary: string, size: Size): string {
    const bytes = bytesOnStack(size);
    const { viaBus } = this;
    if (!viaBus) this.require('sp', 0, bytes, 'read');
    this.emit(`${temporary}=${viaBus ? `cpu.readStack(sp,${size})` : directRead('sp', size)}`);
    this.moveStack(bytes, viaBus);
    return temporary;
  }

  moveStack(bytes: number, mayWrap: boolean = true): void {
    if (bytes === 0) return;
    const { anchor, offset } = this.positionOf('sp');
    if (this.checksStackBounds) anchor.addStackPosition(offset + bytes);
    this.positions.set('sp', { anchor, offset: offset + bytes });
    this.assign('sp', mayWrap ? masked(plus('sp', bytes), 3) : plus('sp', bytes));
  }

  private variable(name: string): string {
    this.used.add(name);
    return name;
  }

  private assign(name: string, value: string): void {
    this.changed.add(this.variable(name));
    this.emit(`${name}=${value}`);
  }

  private read(address: string, size: Size): string {
    return this.viaBus ? `cpu.read(${address},${size})` : directRead(address, size);
  }

  private write(address: string, size: Size, value: string): void {
    if (this.viaBus) this.emit(`cpu.write(${address},${size},${value})`);
    else if (size === 1) this.emit(`bytes[${address}]=${value}`);
    else this.emit(`view.setInt${8 * size}(${address},${value},true)`);
  }

  /** Of an operand's base and displacement alone. */
  private baseAddress(operand: Operand, size: Size, access: Access): string {
    if (!this.viaBus) return this.directAddress(operand, size, access);
    const { base, value } = operand;
    return base ? `${plus(this.variable(base), value)}&${ADDRESS_MASK}` : `${value}`;
  }

  private directAddress({ base, value }: Operand, size: Size, access: Access): string {
    const address = plus(base ? this.variable(base) : '', value);
    if (base && value > LARGEST_PLAIN_OFFSET) {
      return this.checkedAddress(masked(address, 3), size, access);
    }
    this.require(base, value, size, access);
    return address;
  }

  private checkedAddress(address: string, size: Size, access: Access): string {
    const temporary = this.addressesTaken++ % 2 === 0 ? 'p' : 'q';
    this.emit(`${temporary}=${address}`);
    if (!this.viaBus)
      this.giveUpIf(`${access === 'read' ? 'readable' : 'writable'}[${temporary}]<${size}`);
    return temporary;
  }

  private require(base: BaseRegister | undefined, at: number, size: number, access: Access): void {
    const { anchor, offset } = this.positionOf(base);
    for (const line of this.step.lines)
      anchor.addAccess(line, offset + at, size, access === 'write');
  }

  /** A register with no position has not changed since this step began, so it is anchored there. */
  private positionOf(base: BaseRegister | undefined): Position {
    let position = this.positions.get(base);
    if (!position) {
      position = { anchor: new Anchor(base ? this.variable(base) : ''), offset: 0 };
      this.positions.set(base, position);
      this.fragment.anchors.push(position.anchor);
    }
    return position;
  }
}

function directRead(address: string, size: Size): string {
  if (size === 1) return `bytes[${address}]`;
  if (size === 2) return `view.getUint16(${address},true)`;
  return size === 3
    ? `(view.getInt32(${address},true)&${ADDRESS_MASK})`
    : `view.getInt32(${address},true)`;
}

import type { BankedRegister, CpuRegister } from './contract';
import type { Form } from './forms';
import type { Mnemonic } from './opcodes';
import type { Size } from './sizes';

/** A prefix, two opcode bytes and two operands of three bytes, or the like, with room to spare. */
export const LONGEST_INSTRUCTION = 12;

export type OperandRegister = CpuRegister | 'r0l' | 'r0h' | 'r1l' | 'r1h' | 'r2r0' | 'r3r1';
export type BaseRegister = 'a0' | 'a1' | 'sb' | 'fb' | 'sp';

/** The operands that an indirect prefix, an INDEX or a BITINDEX applies to. */
export const Role = { None: 0, Source: 1, Destination: 2, Both: 3, BitBase: 4 } as const;

/** Every operand has every field, so that the code that handles them sees one shape. */
export interface Operand {
  readonly mode: 'immediate' | 'register' | 'memory';
  readonly size: Size;
  /** An immediate, a jump's target, or the displacement or address of a memory operand. */
  readonly value: number;
  /** Means something only in register mode. */
  readonly register: OperandRegister;
  readonly base: BaseRegister | undefined;
  /** A sum of `Role`s. */
  readonly roles: number;
  /** The address holds a pointer to the operand. */
  readonly indirect: boolean;
}

export interface Instruction {
  readonly address: number;
  /** In bytes, with any indirect prefix. */
  readonly length: number;
  readonly mnemonic: Mnemonic;
  readonly form: Form;
  readonly size: Size;
  /** In the order of `form.operands`. */
  readonly operands: readonly Operand[];
  /** The first operand. */
  readonly src: Operand;
  /** The last operand that is no immediate; the same as `src` if there is only one. */
  readonly dest: Operand;
  /** With no wait states, no INDEX and no branch taken. */
  readonly cycles: number;
}

export function immediate(value: number, size: Size): Operand {
  return operand('immediate', size, value, 'r0', undefined, Role.None, false);
}

export function register(name: OperandRegister, size: Size): Operand {
  return operand('register', size, 0, name, undefined, Role.None, false);
}

export function memory(
  base: BaseRegister | undefined,
  displacement: number,
  size: Size,
  roles: number,
  indirect: boolean = false,
): Operand {
  return operand('memory', size, displacement, 'r0', base, roles, indirect);
}

function operand(
  mode: Operand['mode'],
  size: Size,
  value: number,
  register: OperandRegister,
  base: BaseRegister | undefined,
  roles: number,
  indirect: boolean,
): Operand {
  return { mode, size, value, register, base, roles, indirect };
}

export function isAddressRegister({ mode, register }: Operand): boolean {
  return mode === 'register' && (register === 'a0' || register === 'a1');
}

const DOUBLED: Partial<Record<OperandRegister, OperandRegister>> = {
  r0l: 'r0',
  r1l: 'r1',
  r0: 'r2r0',
  r1: 'r3r1',
};

/** Where MUL, MULU and EXTS put a result that is twice the size of their destination. */
export function widened(dest: Operand): Operand {
  const size = dest.size === 1 ? 2 : 4;
  if (dest.mode === 'memory') return memory(dest.base, dest.value, size, dest.roles, dest.indirect);
  if (isAddressRegister(dest)) return register(dest.register, size);
  const doubled = DOUBLED[dest.register];
  return doubled ? register(doubled, size) : dest;
}

export interface ListedRegister {
  readonly name: BankedRegister;
  readonly size: 2 | 4;
}

const LIST_ORDER = (['r0', 'r1', 'r2', 'r3', 'a0', 'a1', 'sb', 'fb'] as const).map(
  (name, index): ListedRegister => ({ name, size: index < 4 ? 2 : 4 }),
);

type RegisterList = readonly ListedRegister[];

const poppedLists = new Array<RegisterList | undefined>(0x100);
const pushedLists = new Array<RegisterList | undefined>(0x100);

/** The registers in the mask of POPM, LDCTX or STCTX, from the lowest address up. */
export function poppedRegisters(mask: number): RegisterList {
  return (poppedLists[mask] ??= LIST_ORDER.filter((_, index) => mask & (1 << index)));
}

/** The registers in the mask of PUSHM, which is the reverse of POPM's, in the order pushed. */
export function pushedRegisters(mask: number): RegisterList {
  return (pushedLists[mask] ??= LIST_ORDER.filter((_, index) => mask & (0x80 >> index)).reverse());
}

export function stackedBytes(list: readonly ListedRegister[]): number {
  return list.reduce((bytes, { size }) => bytes + size, 0);
}

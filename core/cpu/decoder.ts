import { ADDRESS_MASK } from '../bus/region';
import { fieldOf, type FieldLetter, type Form, formsStartingWith } from './forms';
import {
  immediate,
  type Instruction,
  isAddressRegister,
  memory,
  type Operand,
  poppedRegisters,
  pushedRegisters,
  register,
  Role,
  stackedBytes,
} from './instruction';
import type { Mnemonic } from './opcodes';
import { decodeOperands, type OperandSource } from './operand-kinds';
import type { Size } from './sizes';

export type ByteReader = (address: number) => number;

/** The operands that each prefix byte makes indirect. */
const INDIRECT_PREFIXES: ReadonlyMap<number, number> = new Map([
  [0x41, Role.Source],
  [0x09, Role.Destination],
  [0x49, Role.Both],
]);
const INDIRECT_CYCLES = 3;

/** As .B with A0 or A1 for a destination, these zero-extend the source and work in 16 bits. */
const WIDENED_FOR_ADDRESS_REGISTERS: ReadonlySet<Mnemonic> = new Set([
  ...(['ADC', 'ADD', 'SBB', 'SUB', 'CMP'] as const),
  ...(['AND', 'OR', 'XOR', 'TST', 'MOV'] as const),
]);

const NO_OPERAND = immediate(0, 1);

class Cursor implements OperandSource {
  readonly size: Size;
  next: number;

  constructor(
    private readonly read: ByteReader,
    readonly address: number,
    private readonly form: Form,
    private readonly window: number,
  ) {
    this.size = window & form.fieldMasks.w ? 2 : form.size;
    this.next = address + form.opcodeBytes;
  }

  field(letter: FieldLetter): number {
    return fieldOf(this.window, this.form.fieldMasks[letter]);
  }

  take(bytes: Size): number {
    let value = 0;
    for (let i = 0; i < bytes; i++) value |= this.read(this.next++ & ADDRESS_MASK) << (8 * i);
    return value;
  }
}

/** The instruction at `address`, or nothing if its opcode is unassigned. */
export function decode(read: ByteReader, address: number): Instruction | undefined {
  const indirect = INDIRECT_PREFIXES.get(read(address)) ?? Role.None;
  const start = indirect === Role.None ? address : address + 1;
  let window = 0;
  for (let i = 0; i < 3; i++) window = (window << 8) | read((start + i) & ADDRESS_MASK);

  for (const form of formsStartingWith(window >> 16)) {
    if ((window & form.fixedMask) !== form.fixedBits) continue;
    const cursor = new Cursor(read, start, form, window);
    const operands = decodeOperands(form.operands, cursor);
    if (!operands) continue;
    if (indirect !== Role.None && !makeIndirect(form, operands, indirect)) return undefined;
    widenAddressRegister(form, operands);
    return {
      address,
      length: cursor.next - address,
      mnemonic: form.mnemonic,
      form,
      size: cursor.size,
      operands,
      src: operands.at(0) ?? NO_OPERAND,
      dest: operands.findLast(({ mode }) => mode !== 'immediate') ?? NO_OPERAND,
      cycles: countCycles(form, cursor.size, operands),
    };
  }
  return undefined;
}

/** False if the prefix names an operand that is not in memory. */
function makeIndirect(form: Form, operands: Operand[], wanted: number): boolean {
  // GNU's assembler gives the source's prefix to a first operand that is the destination.
  if (wanted === Role.Source && form.operands[0]?.startsWith('dest')) wanted = Role.Destination;
  let served = 0;
  operands.forEach(({ base, value, size, roles }, index) => {
    if ((roles & wanted) === 0) return;
    operands[index] = memory(base, value, size, roles, true);
    served |= roles;
  });
  return (served & wanted) === wanted;
}

function widenAddressRegister({ mnemonic }: Form, operands: Operand[]): void {
  if (!WIDENED_FOR_ADDRESS_REGISTERS.has(mnemonic)) return;
  const dest = operands[1];
  if (dest.size === 1 && isAddressRegister(dest)) operands[1] = register(dest.register, 2);
}

function countCycles(form: Form, size: Size, operands: readonly Operand[]): number {
  const { cycles, mnemonic } = form;
  if (mnemonic === 'PUSHM' || mnemonic === 'POPM') {
    const list = (mnemonic === 'PUSHM' ? pushedRegisters : poppedRegisters)(operands[0].value);
    return Math.max(1, cycles[0] + stackedBytes(list) / 2);
  }
  let column = 0;
  let extra = size === 2 ? form.extraForWord : 0;
  for (const { mode, indirect } of operands) {
    if (mode === 'memory') column++;
    if (indirect) extra += INDIRECT_CYCLES;
  }
  if (column === 1 && cycles.length === 4 && operands[1].mode === 'memory') column = 3;
  return cycles[Math.min(column, cycles.length - 1)] + extra;
}

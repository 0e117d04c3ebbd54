import { CONDITION_NAMES } from './conditions';
import { type ByteReader, decode } from './decoder';
import { type Instruction, type Operand, poppedRegisters, pushedRegisters } from './instruction';
import type { OperandKind } from './operand-kinds';
import { signExtend, type Size } from './sizes';

const FLAG_NAMES = 'cdzsboiu';
const SIZE_LETTERS: Readonly<Record<Size, string>> = { 1: 'b', 2: 'w', 3: 'a', 4: 'l' };
/** Numbers below this read better in decimal. */
const SMALL = 10;

export interface AddressNames {
  /** Such as `main` or `buffer+0x4`. */
  symbol?(address: number): string | undefined;
  /** The special function register at an address. */
  register?(address: number): string | undefined;
}

export interface Disassembly {
  readonly length: number;
  /** In the syntax of GNU's assembler, with names in angle brackets after their addresses. */
  readonly text: string;
}

/** An unassigned opcode comes out as one `.byte`. */
export function disassemble(
  read: ByteReader,
  address: number,
  names: AddressNames = {},
): Disassembly {
  const instruction = decode(read, address);
  const length = instruction?.length ?? 1;
  const text = instruction ? format(instruction, names) : `.byte ${hexadecimal(read(address))}`;
  return { length, text };
}

function format({ form, size, operands }: Instruction, names: AddressNames): string {
  let mnemonic: string = form.mnemonic;
  const shown: string[] = [];
  form.operands.forEach((kind, index) => {
    const operand = operands[index];
    if (kind !== 'cnd' && kind !== 'cnd8') shown.push(formatOperand(kind, operand, names));
    else mnemonic = mnemonic.replace('cnd', `${CONDITION_NAMES[operand.value]}`);
  });
  const suffix = form.suffix.replace('size', SIZE_LETTERS[size]);
  return `${(mnemonic + suffix).toLowerCase()} ${shown.join(',')}`.trimEnd();
}

function formatOperand(kind: OperandKind, operand: Operand, names: AddressNames): string {
  const { mode, value, size } = operand;
  if (mode === 'register') return operand.register;
  if (mode === 'memory') {
    const location = formatLocation(operand, names);
    return operand.indirect ? `[${location}]` : location;
  }
  switch (kind) {
    case 'bit':
      return `${value}`;
    case 'flag':
    case 'C':
      return FLAG_NAMES[value];
    case 'pushList':
    case 'popList': {
      const list =
        kind === 'popList' ? poppedRegisters(value) : pushedRegisters(value).toReversed();
      return list.map(({ name }) => name).join(',');
    }
    case '#quick':
    case '#count':
    case '#signed8':
    case '#signed16':
      return `#${signExtend(value, size)}`;
    case '#vector':
      return `#${value}`;
    case '#imm':
    case '#imm16':
    case '#imm24':
    case '#0':
    case '#i':
    case '#i+1':
      return `#${number(value)}${size >= 3 && value > 0xff ? tag(names.symbol?.(value)) : ''}`;
    default:
      return hexadecimal(value) + tag(names.symbol?.(value));
  }
}

function formatLocation({ base, value }: Operand, names: AddressNames): string {
  if (!base) return hexadecimal(value) + tag(names.register?.(value) ?? names.symbol?.(value));
  if (base === 'fb' || base === 'sp') return `${value}[${base}]`;
  if (base === 'sb') return `${number(value)}[sb]`;
  if (value === 0) return `[${base}]`;
  // A large displacement is the address of an array, with the index in the register.
  return `${number(value)}${value > 0xff ? tag(names.symbol?.(value)) : ''}[${base}]`;
}

function tag(name: string | undefined): string {
  return name === undefined ? '' : ` <${name}>`;
}

function number(value: number): string {
  return value >= 0 && value < SMALL ? `${value}` : hexadecimal(value);
}

function hexadecimal(value: number): string {
  return `0x${(value >>> 0).toString(16)}`;
}

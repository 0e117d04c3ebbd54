import type { Field, Register } from '../../../core/bus/register';
import { formatAddress, hex } from '../../../core/format';
import { nearestName } from '../../../core/suggest';
import { quoted, UserError } from '../../../core/user-error';
import type { Chip } from '../../../peripherals/chip';
import { columns } from '../columns';
import { type MonitorCommand, needPeripherals, wholeNumber } from '../command';

const ACCESS_NOTES = { RW: '', RO: ', read-only', WO: ', write-only' } as const;

function blocksOf({ registers }: Chip): string[] {
  return [...new Set(registers.all.map(({ block }) => block))];
}

function registersOf({ registers }: Chip, block: string): Register[] {
  return registers.all.filter((register) => register.block === block);
}

function valueText(register: Register): string {
  return `0x${hex(register.peek(), 2 * register.size)}`;
}

function fieldValue(register: Register, { mask, lsb }: Field): number {
  return (register.peek() & mask) >>> lsb;
}

function explanations(registers: readonly Register[]): string[] {
  return [...new Set(registers.flatMap(({ spec }) => spec.explain?.() || []))];
}

function fieldRow(register: Register, field: Field): string[] {
  const { name, lsb, width, about, values } = field;
  const value = fieldValue(register, field);
  const meaning = values?.[value] ?? (field.onlyListed ? 'not allowed' : undefined);
  const digits = values && width > 1 ? `${value.toString(2).padStart(width, '0')}b` : `${value}`;
  return [
    `  ${name}`,
    width === 1 ? `[${lsb}]` : `[${lsb + width - 1}:${lsb}]`,
    meaning === undefined ? digits : `${digits} (${meaning})`,
    about ?? '',
  ];
}

function describeRegister(chip: Chip, register: Register): string[] {
  const { name, address, spec, fields, block, section } = register;
  const value = valueText(register) + (fields.length === 0 ? ` (${register.peek()})` : '');
  const absent = spec.when?.() === false ? ', not at this address now' : '';
  const notes = `${block}, section ${section}${ACCESS_NOTES[spec.access ?? 'RW']}${absent}`;
  // Where a whole block amounts to one setting, each of its registers has a part in that.
  const ofBlock = explanations(registersOf(chip, block));
  const settings = ofBlock.length === 1 ? ofBlock : explanations([register]);
  return [
    `${name} at ${formatAddress(address)} = ${value}  ${spec.about} (${notes})`,
    ...columns(fields.map((field) => fieldRow(register, field))),
    ...settings.map((setting) => `  Now: ${setting}`),
  ];
}

/** The fields that are not 0, and those whose 0 is one choice of several. */
function fieldSummary(register: Register): string {
  const telling = register.fields.flatMap((field) => {
    const value = fieldValue(register, field);
    const meaning = field.values?.[value];
    if (value === 0 && (field.width === 1 || meaning === undefined)) return [];
    return `${field.name}=${value}${meaning === undefined ? '' : ` (${meaning})`}`;
  });
  return telling.length === 0 ? '' : `: ${telling.join(', ')}`;
}

/** A line for each register, and then what they amount to. */
export function summarise(registers: readonly Register[]): string[] {
  const rows = registers.map((register) => [
    `  ${register.name}`,
    formatAddress(register.address),
    valueText(register),
    register.spec.about + fieldSummary(register),
  ]);
  return [...columns(rows), ...explanations(registers).map((setting) => `  Now: ${setting}`)];
}

function describeBlock(chip: Chip, block: string): string[] {
  const registers = registersOf(chip, block).sort((a, b) => a.address - b.address);
  return [`${block}:`, ...summarise(registers)];
}

function findRegister({ registers }: Chip, name: string): Register | undefined {
  return /^0x[\da-f]+$/i.test(name) ? registers.at(Number(name)) : registers.find(name);
}

function unknownName(chip: Chip, name: string, what: string): UserError {
  const names = [...chip.registers.all.map((register) => register.name), ...blocksOf(chip)];
  return new UserError(
    `There is no ${what} ${quoted(name)}; the nearest is ${nearestName(name, names)}`,
  );
}

function show(chip: Chip, name: string): string[] {
  const register = findRegister(chip, name);
  if (register) return describeRegister(chip, register);
  const fold = (text: string): string => text.toLowerCase().replace(/[-_]/g, '');
  const begun = blocksOf(chip).filter((block) => fold(block).startsWith(fold(name)));
  const exact = begun.filter((block) => fold(block) === fold(name));
  if (begun.length === 0) throw unknownName(chip, name, 'register or block');
  return (exact.length > 0 ? exact : begun).flatMap((block) => describeBlock(chip, block));
}

function write(chip: Chip, name: string, word: string): string[] {
  const register = findRegister(chip, name);
  if (!register) throw unknownName(chip, name, 'register');
  const { address, size } = register;
  if (chip.registers.at(address, true) !== register || register.spec.access === 'RO') {
    throw new UserError(`${register.name} cannot be written`);
  }
  const data = Buffer.alloc(size);
  data.writeUIntLE(wholeNumber(word, 0, 2 ** (8 * size) - 1), 0, size);
  chip.probe.writeMemory(address, data);
  return describeRegister(chip, register);
}

export const SFR_COMMAND: MonitorCommand = {
  name: 'sfr',
  usage: '[NAME [VALUE]]',
  about: 'Decode a register or a block, or write a register',
  details: [
    'With no NAME it lists the blocks. Looking has no side effects; a write acts as one by firmware.',
    'Examples: sfr TA0MR, sfr uart0, sfr 0x356, sfr P0 0x55',
  ],
  words: [0, 2],
  run: (session, [name, value]) => {
    const { chip } = session;
    needPeripherals(session);
    if (value !== undefined) return write(chip, name, value);
    if (name !== undefined) return show(chip, name);
    return columns(
      blocksOf(chip).map((block) => {
        const names = registersOf(chip, block).map((register) => register.name);
        return [block, names.length > 10 ? `${names.slice(0, 8).join(' ')} ...` : names.join(' ')];
      }),
    );
  },
};

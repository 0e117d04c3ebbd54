import type { Field, Register } from '../../core/bus/register';
import { hex } from '../../core/format';
import { UserError } from '../../core/user-error';
import { version } from '../../package.json';
import { Chip } from '../../peripherals/chip';
import { type XmlChildren, xmlLines } from './xml';

const REGISTER_ACCESS = { RW: 'read-write', RO: 'read-only', WO: 'write-only' } as const;
const LONGEST_VALUE_NAME = 40;
/** The block with the interrupt control registers, which lists the interrupts too. */
const INTERRUPT_BLOCK = 'interrupts';

/** One description of an address. Beyond the first, each is an alternate. */
interface View {
  readonly register: Register;
  readonly name: string;
  readonly fields: readonly Field[];
}

const hexadecimal = (value: number, digits: number): string => `0x${hex(value, digits)}`;

function identifier(text: string): string {
  return text.toUpperCase().replace(/\W+/g, '_').replace(/^_|_$/g, '');
}

function enumeratedValues({ values = {} }: Field): XmlChildren | undefined {
  const entries = Object.entries(values);
  const names = entries.map(([, meaning]) => identifier(meaning.slice(0, LONGEST_VALUE_NAME)));
  const enumeratedValue = entries.map(([value, description], index) => {
    const word = names[index];
    const isUnique = word !== '' && names.indexOf(word) === names.lastIndexOf(word);
    const name = isUnique ? word : `${word}_${value}`;
    return { name: name.replace(/^_?(?=\d)/, 'V'), description, value };
  });
  return entries.length > 0 ? { enumeratedValue } : undefined;
}

function describeField(field: Field): XmlChildren {
  const { name, about, lsb, width, access, onlyListed } = field;
  const writeEffects: Partial<Record<Field['access'], string>> = {
    W0: 'zeroToClear',
    STICKY: 'oneToSet',
    PULSE: 'modify',
  };
  return {
    name,
    description: about,
    bitOffset: lsb,
    bitWidth: width,
    access: access === 'RO' ? REGISTER_ACCESS.RO : undefined,
    modifiedWriteValues: writeEffects[access],
    writeConstraint: onlyListed ? { useEnumeratedValues: 'true' } : undefined,
    enumeratedValues: enumeratedValues(field),
  };
}

/** Fields may not overlap, so bits with a second meaning get a register of their own. */
function viewsOf(register: Register): View[] {
  const layers: Field[][] = [[]];
  for (const field of register.fields) {
    const layer = layers.find((fields) => fields.every(({ mask }) => (mask & field.mask) === 0));
    if (layer) layer.push(field);
    else layers.push([field]);
  }
  const [fields, ...others] = layers;
  return [
    ...[register.name, ...(register.spec.aliases ?? [])].map((name) => ({ name, fields })),
    ...others.map((fields, index) => ({ name: `${register.name}_ALT${index || ''}`, fields })),
  ].map((view) => ({ register, ...view }));
}

function describeView(view: View, views: readonly View[], baseAddress: number): XmlChildren {
  const { address, size, spec } = view.register;
  const first = views.find(({ register }) => register.address === address);
  return {
    name: view.name,
    description: spec.about,
    alternateRegister: first === view ? undefined : first?.name,
    addressOffset: hexadecimal(address - baseAddress, 3),
    size: 8 * size,
    access: REGISTER_ACCESS[spec.access ?? 'RW'],
    resetValue: hexadecimal(spec.reset, 2 * size),
    resetMask: hexadecimal(2 ** (8 * size) - 1, 2 * size),
    fields: view.fields.length > 0 ? { field: view.fields.map(describeField) } : undefined,
  };
}

/** The blocks' registers lie among each other, so each run of addresses is listed. */
function addressBlocks(registers: readonly Register[], baseAddress: number): XmlChildren[] {
  const runs: { start: number; end: number }[] = [];
  for (const { address, size } of registers) {
    const last = runs.at(-1);
    if (last && address <= last.end) last.end = Math.max(last.end, address + size);
    else runs.push({ start: address, end: address + size });
  }
  return runs.map(({ start, end }) => ({
    offset: hexadecimal(start - baseAddress, 3),
    size: end - start,
    usage: 'registers',
  }));
}

function describeInterrupts({ interrupts }: Chip): XmlChildren[] {
  return interrupts
    .describe()
    .flatMap(({ name, about, vector }) =>
      vector === null ? [] : { name: identifier(name), description: about, value: vector },
    );
}

function describeBlock(chip: Chip, block: string): XmlChildren {
  const registers = chip.registers.all
    .filter((register) => register.block === block)
    .sort((a, b) => a.address - b.address);
  const [{ address: baseAddress, section }] = registers;
  const views = registers.flatMap(viewsOf);
  return {
    name: identifier(block),
    description: `${block} (hardware manual chapter ${section.split('.')[0]})`,
    baseAddress: hexadecimal(baseAddress, 6),
    addressBlock: addressBlocks(registers, baseAddress),
    interrupt: block === INTERRUPT_BLOCK ? describeInterrupts(chip) : undefined,
    registers: { register: views.map((view) => describeView(view, views, baseAddress)) },
  };
}

/** The registers of a part as a CMSIS-SVD file. */
export function generateSvd(part?: string): string {
  const chip = new Chip({ part, jit: false });
  if (chip.gnuSim) throw new UserError('gnu-sim has no registers to describe');
  const blocks = [...new Set(chip.registers.all.map(({ block }) => block))].sort();
  const device = {
    vendor: 'Renesas',
    name: chip.config.part.name,
    series: 'M32C/84',
    version,
    description: 'The special function registers of the M32C/84, as m32c-gdbserver models them',
    addressUnitBits: 8,
    width: 32,
    size: 8,
    peripherals: { peripheral: blocks.map((block) => describeBlock(chip, block)) },
  };
  return [
    '<?xml version="1.0" encoding="utf-8"?>',
    '<device schemaVersion="1.3" xmlns:xs="http://www.w3.org/2001/XMLSchema-instance" xs:noNamespaceSchemaLocation="CMSIS-SVD.xsd">',
    ...xmlLines(device),
    '</device>\n',
  ].join('\n');
}

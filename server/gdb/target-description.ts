import { ADDRESS_SPACE, type AddressRange } from '../../core/bus/region';
import { FLG } from '../../core/cpu/contract';
import {
  CURRENT_BANK,
  type Dialect,
  G_PACKET,
  REGISTERS,
  type WireRegister,
  X86_CORE,
} from './register-layout';

/** GDB has no 24-bit integer, but an enumeration can be of any size. */
const UINT24 = '<enum id="uint24" size="3"><evalue name="0" value="0"/></enum>';

/** GDB's M32C port refuses a description with registers in it; its x86 port needs one. */
export function describeTarget(dialect: Dialect): string {
  const content =
    dialect === 'm32c'
      ? ['<architecture>m32c</architecture>']
      : [
          '<architecture>i386:x64-32</architecture>',
          '<osabi>none</osabi>',
          ...feature('org.m32c-gdbserver.cpu', G_PACKET, [UINT24, flgType()]),
          ...feature('org.gnu.gdb.i386.core', X86_CORE, []),
          ...feature('org.m32c-gdbserver.current-bank', CURRENT_BANK, [UINT24]),
        ];
  return xmlDocument('target', 'gdb-target.dtd', content);
}

/**
 * GDB refuses addresses that the map leaves out, and firmware can turn on external memory at any
 * time. So all but flash is called RAM, and an address with nothing behind it gives an error.
 */
export function describeMemory(flashBlocks: readonly AddressRange[]): string {
  const entries: string[] = [];
  let next = 0;
  const addRamUpTo = (end: number): void => {
    if (end > next) entries.push(`<memory type="ram" ${extent(next, end)}/>`);
  };
  for (const { start, end } of flashBlocks) {
    addRamUpTo(start);
    const blockSize = `<property name="blocksize">0x${(end - start).toString(16)}</property>`;
    entries.push(`<memory type="flash" ${extent(start, end)}>${blockSize}</memory>`);
    next = end;
  }
  addRamUpTo(ADDRESS_SPACE);
  return xmlDocument('memory-map', 'gdb-memory-map.dtd', entries);
}

function xmlDocument(root: string, dtd: string, content: readonly string[]): string {
  const head = ['<?xml version="1.0"?>', `<!DOCTYPE ${root} SYSTEM "${dtd}">`];
  return [...head, `<${root}>`, ...content, `</${root}>`, ''].join('\n');
}

function extent(start: number, end: number): string {
  return `start="0x${start.toString(16)}" length="0x${(end - start).toString(16)}"`;
}

function feature(name: string, registers: readonly WireRegister[], types: string[]): string[] {
  const declared = registers.map((register) => {
    const { label, bytes, type = `uint${bytes * 8}` } = register;
    const number = REGISTERS.x86.indexOf(register);
    return `<reg name="${label}" bitsize="${bytes * 8}" type="${type}" regnum="${number}"/>`;
  });
  return [`<feature name="${name}">`, ...types, ...declared, '</feature>'];
}

function flgType(): string {
  const fields = Object.entries(FLG).map(([name, mask]) => {
    const [lsb, msb] = [mask & -mask, mask].map((bits) => 31 - Math.clz32(bits));
    return `<field name="${name}" start="${lsb}" end="${msb}"/>`;
  });
  return `<flags id="flg_bits" size="2">${fields.join('')}</flags>`;
}

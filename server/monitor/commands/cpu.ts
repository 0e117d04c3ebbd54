import { ADDRESS_SPACE } from '../../../core/bus/region';
import { type CpuRegister, FLG } from '../../../core/cpu/contract';
import { IPL_SHIFT } from '../../../core/cpu/registers';
import { formatAddress, hex } from '../../../core/format';
import { listing } from '../../session/listing';
import type { Session } from '../../session/session';
import { columns } from '../columns';
import { addressOf, type MonitorCommand, wholeNumber } from '../command';
import { type Frame, unwind } from '../unwind/frames';

const DEFAULT_INSTRUCTIONS = 10;
const MOST_INSTRUCTIONS = 2000;
const DEFAULT_FRAMES = 64;
const MOST_FRAMES = 2000;

const BANKED = ['r0', 'r1', 'r2', 'r3', 'a0', 'a1', 'sb', 'fb'] as const;
const FLAGS = ['U', 'I', 'O', 'B', 'S', 'Z', 'D', 'C'] as const;
const DMA_REGISTERS = ['dmd', 'dct', 'drc', 'dma', 'dsa', 'dra'] as const;

function digitsOf(name: CpuRegister): number {
  if (name.startsWith('dmd')) return 2;
  return /^(r\d|flg|svf|dct|drc)/.test(name) ? 4 : 6;
}

function describeRegisters({ chip: { cpu }, symbols }: Session): string[] {
  const cell = (name: CpuRegister, bank?: 0 | 1): string =>
    `${name.toUpperCase()}=${hex(cpu.readRegister(name, bank), digitsOf(name))}`;
  const flg = cpu.readRegister('flg');
  const flags = FLAGS.map((flag) => `${flag}=${Number((flg & FLG[flag]) !== 0)}`).join(' ');
  const bankInUse = flg & FLG.B ? 1 : 0;
  const bankRow = (bank: 0 | 1): string[] => [
    `bank ${bank}`,
    BANKED.map((name) => cell(name, bank)).join(' ') + (bank === bankInUse ? ' (in use)' : ''),
  ];
  const dmaRow = (channel: 0 | 1): string[] => [
    `DMA${channel}`,
    DMA_REGISTERS.map((name) => cell(`${name}${channel}`)).join(' '),
  ];
  return columns([
    ['PC', symbols.describe(cpu.pc)],
    ['FLG', `0x${hex(flg, 4)} IPL=${(flg & FLG.IPL) >> IPL_SHIFT} ${flags}`],
    bankRow(0),
    bankRow(1),
    ['stacks', `${cell('isp')} ${cell('usp')} (${flg & FLG.U ? 'USP' : 'ISP'} in use)`],
    ['vectors', (['intb', 'vct', 'svp', 'svf'] as const).map((name) => cell(name)).join(' ')],
    dmaRow(0),
    dmaRow(1),
  ]);
}

function disassembly(session: Session, words: readonly string[]): string[] {
  const { chip, symbols } = session;
  const isCountAlone = words.length === 1 && /^[1-9]\d{0,3}$/.test(words[0]);
  const [where = 'pc', countWord] = isCountAlone ? ['pc', words[0]] : words;
  const start = addressOf(session, where);
  const wholeSize = countWord === undefined ? symbols.find(where)?.size : undefined;
  let left = wholeSize ? MOST_INSTRUCTIONS : DEFAULT_INSTRUCTIONS;
  if (countWord !== undefined) left = wholeNumber(countWord, 1, MOST_INSTRUCTIONS);

  const source = { chip, symbols, read: (address: number) => chip.bus.peek(address) };
  const end = Math.min(ADDRESS_SPACE, start + (wholeSize || ADDRESS_SPACE));
  const inside = symbols.at(start)?.address === start ? undefined : symbols.nameOf(start);
  const lines = inside === undefined ? [] : [`${inside}:`];
  for (const { address, text, isLabel } of listing(source, { start, end })) {
    lines.push(isLabel ? text : `${address === chip.cpu.pc ? '=>' : '  '} ${text}`);
    if (!isLabel && --left === 0) break;
  }
  return lines;
}

function frameLines({ symbols, image }: Session, { pc, kind }: Frame, index: number): string[] {
  // A call may be the last instruction of its line, and even of its function.
  const inside = kind === 'call' || kind === 'guess' ? pc - 1 : pc;
  const row = image?.lines?.at(inside);
  const source = row ? ` at ${row.file}:${row.line}` : '';
  const name = symbols.at(inside)?.name ?? '??';
  const doubt = kind === 'guess' ? ' (a guess from the stack)' : '';
  const line = `#${String(index).padEnd(2)} ${formatAddress(pc)} in ${name}${source}${doubt}`;
  return kind === 'interrupted' ? ['    <interrupt>', line] : [line];
}

function backtrace(session: Session, [countWord]: readonly string[]): string[] {
  const most = countWord === undefined ? DEFAULT_FRAMES : wholeNumber(countWord, 1, MOST_FRAMES);
  const lines: string[] = [];
  let index = 0;
  for (const frame of unwind(session.chip, session.symbols)) {
    if (index === most) return [...lines, '(more frames follow)'];
    lines.push(...frameLines(session, frame, index++));
  }
  return lines;
}

export const CPU_COMMANDS: readonly MonitorCommand[] = [
  {
    name: 'regs',
    aliases: ['reg', 'registers'],
    usage: '',
    about: 'Show the CPU registers of both banks, with the flags decoded',
    words: [0, 0],
    run: describeRegisters,
  },
  {
    name: 'disasm',
    aliases: ['disassemble', 'disas'],
    usage: '[WHERE] [COUNT]',
    about: 'Disassemble at PC, an address or a symbol',
    details: [
      `A function is shown whole, and anything else for ${DEFAULT_INSTRUCTIONS} instructions.`,
    ],
    words: [0, 2],
    run: disassembly,
  },
  {
    name: 'backtrace',
    aliases: ['bt', 'where'],
    usage: '[COUNT]',
    about: 'Show the callers, through frameless code and interrupts',
    details: ['It reads the code itself, so it needs no debug information and no frame pointer.'],
    words: [0, 1],
    run: backtrace,
  },
];

import type { BankedRegister, CpuRegister } from '../../core/cpu/contract';

/** `m32c` is m32c-elf-gdb. `x86` is a stock GDB, which takes the chip for an x86. */
export type Dialect = 'm32c' | 'x86';

export interface WireRegister {
  /** Its name in a target description. */
  readonly label: string;
  readonly bytes: number;
  /** Missing where an x86 register stands for nothing; that reads 0 and ignores writes. */
  readonly name?: CpuRegister;
  readonly bank?: 0 | 1;
  readonly type?: string;
}

const BANKED: readonly BankedRegister[] = ['r0', 'r1', 'r2', 'r3', 'a0', 'a1', 'fb', 'sb'];
const DMA_BYTES = { dmd: 1, dct: 2, drc: 2, dma: 3, dsa: 3, dra: 3 };
const X87_BYTES = 10;

function own(name: CpuRegister, bytes: number): WireRegister {
  return { label: name, bytes, name };
}

function current(name: BankedRegister): WireRegister {
  return own(name, name.startsWith('r') ? 2 : 3);
}

function x86(label: string, name?: CpuRegister, type: string = 'int32'): WireRegister {
  return { label, bytes: type === 'i387_ext' ? X87_BYTES : 4, name, type };
}

/** The `g` packet, which GDB's M32C port fixes: 36 registers in 90 bytes. */
export const G_PACKET: readonly WireRegister[] = [
  ...BANKED.flatMap((name) =>
    ([0, 1] as const).map((bank) => ({ ...current(name), label: `${name}_bank${bank}`, bank })),
  ),
  own('usp', 3),
  own('isp', 3),
  own('intb', 3),
  // A register called `pc` would hide GDB's own `$pc`, which follows the selected frame.
  { ...own('pc', 3), label: 'pc24' },
  { ...own('flg', 2), type: 'flg_bits' },
  own('svf', 2),
  own('svp', 3),
  own('vct', 3),
  ...Object.entries(DMA_BYTES).flatMap(([stem, bytes]) =>
    [0, 1].map((channel) => own(`${stem}${channel}` as CpuRegister, bytes)),
  ),
];

/** GDB's x86 port takes eight bytes from these, whatever the description says. */
function x86Wide(label: string, name?: CpuRegister): WireRegister {
  return { label, bytes: 8, name, type: 'int64' };
}

/**
 * The registers that an x32 must have. GDB reads M32C debug information by its own numbers, which
 * put R0 and R1 in rdi and rbp, and R3, A0, A1, FB, SP and PC in r8 to r13. R2 is lost: its number
 * is that of rsp. An i386 would do worse, because it takes a saved R3 for the return address.
 * r8 to r13 and rip are narrow because GDB reads that many bytes where they are saved.
 */
export const X86_CORE: readonly WireRegister[] = [
  // Where GDB looks for a function's result.
  x86Wide('rax', 'r0'),
  ...['rbx', 'rcx', 'rdx', 'rsi'].map((label) => x86Wide(label)),
  x86Wide('rdi', 'r0'),
  x86Wide('rbp', 'r1'),
  x86Wide('rsp', 'sp'),
  x86('r8', 'r3'),
  x86('r9', 'a0'),
  x86('r10', 'a1'),
  x86('r11', 'fb', 'data_ptr'),
  x86('r12', 'sp', 'data_ptr'),
  x86('r13', 'pc', 'code_ptr'),
  x86('r14', 'r2'),
  x86('r15'),
  x86('rip', 'pc', 'code_ptr'),
  x86('eflags'),
  ...['cs', 'ss', 'ds', 'es', 'fs', 'gs'].map((label) => x86(label)),
  ...Array.from({ length: 8 }, (_, i) => x86(`st${i}`, undefined, 'i387_ext')),
  ...['fctrl', 'fstat', 'ftag', 'fiseg', 'fioff', 'foseg', 'fooff', 'fop'].map((label) =>
    x86(label),
  ),
];

/** m32c-elf-gdb works these out for itself. */
export const CURRENT_BANK: readonly WireRegister[] = BANKED.map(current);

/** By the number that packets use. */
export const REGISTERS: Readonly<Record<Dialect, readonly WireRegister[]>> = {
  m32c: G_PACKET,
  x86: [...G_PACKET, ...X86_CORE, ...CURRENT_BANK],
};

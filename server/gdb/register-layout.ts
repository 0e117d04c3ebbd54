import type { BankedRegister, CpuRegister } from '../../core/cpu/contract';

/** `m32c` is m32c-elf-gdb. `x86` is a stock GDB, which takes the chip for an i386. */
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

/**
 * The registers that an i386 must have. GDB reads M32C debug information by x86 register numbers,
 * which puts R1, R2 and A0 in esi, edi and eflags, and FB, SP and PC in st0 to st2.
 */
export const I386_CORE: readonly WireRegister[] = [
  x86('eax', 'r0'),
  ...['ecx', 'edx', 'ebx'].map((label) => x86(label)),
  x86('esp', 'sp', 'data_ptr'),
  x86('ebp', 'fb', 'data_ptr'),
  x86('esi', 'r1'),
  x86('edi', 'r2'),
  x86('eip', 'pc', 'code_ptr'),
  x86('eflags', 'a0'),
  ...['cs', 'ss', 'ds', 'es', 'fs', 'gs'].map((label) => x86(label)),
  ...Array.from({ length: 8 }, (_, i) =>
    x86(`st${i}`, (['fb', 'sp', 'pc'] as const)[i], 'i387_ext'),
  ),
  ...['fctrl', 'fstat', 'ftag', 'fiseg', 'fioff', 'foseg', 'fooff', 'fop'].map((label) =>
    x86(label),
  ),
];

/** m32c-elf-gdb works these out for itself. */
export const CURRENT_BANK: readonly WireRegister[] = BANKED.map(current);

/** By the number that packets use. */
export const REGISTERS: Readonly<Record<Dialect, readonly WireRegister[]>> = {
  m32c: G_PACKET,
  x86: [...G_PACKET, ...I386_CORE, ...CURRENT_BANK],
};

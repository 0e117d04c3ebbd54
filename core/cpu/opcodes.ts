import type { OperandKind } from './operand-kinds';

/**
 * Cycles with no, one and two operands in memory. A fourth figure is for the case that only the
 * destination is. The last figure stands in for any that are left out.
 */
type Cycles = readonly number[];

/**
 * One encoding. `.size` in the suffix is .B or .W, by the pattern's `w`. The other letters of a
 * pattern are `s` source, `d` destination, `r` register, `i` immediate, `b` bit, `c` condition.
 */
export type Encoding = readonly [
  suffix: string,
  operands: readonly OperandKind[],
  pattern: string,
  cycles: Cycles,
  extraForWord?: number,
];

/**
 * The instruction set. SBJNZ is ADJNZ with the immediate negated, and has no encoding of its own.
 * Cycles that depend on the run, such as those of a taken branch, are with the instructions.
 */
export const OPCODES = {
  ABS: [['.size', ['dest'], '1010 dddw dd01 1111', [1, 3]]],
  ADC: [
    ['.size', ['#imm', 'dest'], '0000 0001 1000 dddw dd10 1110', [1, 3]],
    ['.size', ['src', 'dest'], '0000 0001 1sss dddw ddss 0100', [1, 3, 4]],
  ],
  ADCF: [['.size', ['dest'], '1011 dddw dd01 1110', [1, 3]]],
  ADD: [
    ['.size:G', ['#imm', 'dest'], '1000 dddw dd10 1110', [1, 3]],
    ['.L:G', ['#imm', 'dest'], '1000 ddd0 dd11 0001', [2, 4]],
    ['.size:Q', ['#quick', 'dest'], '1110 dddw dd11 iiii', [1, 3]],
    ['.L:Q', ['#quick', 'dest'], '1111 ddd0 dd11 iiii', [2, 4]],
    ['.size:S', ['#imm', 'short'], '00dd 011w', [1, 3]],
    ['.L:S', ['#i+1', 'An'], '10i0 110r', [2]],
    ['.size:G', ['src', 'dest'], '1sss dddw ddss 1000', [1, 3, 4]],
    ['.L:G', ['src', 'dest'], '1sss ddd1 ddss 0010', [2, 4, 6]],
    ['.L:G', ['#signed16', 'SP'], '1011 0110 0001 0011', [2]],
    ['.L:Q', ['#i+1', 'SP'], '01ii 001i', [1]],
    ['.L:S', ['#signed8', 'SP'], '1011 0110 0000 0011', [2]],
  ],
  ADDX: [
    ['', ['#signed8', 'dest.L'], '1000 ddd0 dd01 0001', [2, 4]],
    ['', ['src', 'dest.L'], '1sss ddd0 ddss 0010', [2, 4, 6]],
  ],
  ADJNZ: [['.size', ['#quick', 'dest', 'loop8'], '1111 dddw dd01 iiii', [2, 4]]],
  AND: [
    ['.size:G', ['#imm', 'dest'], '1000 dddw dd11 1111', [1, 3]],
    ['.size:S', ['#imm', 'short'], '01dd 110w', [1, 3]],
    ['.size:G', ['src', 'dest'], '1sss dddw ddss 1101', [1, 3, 4]],
  ],
  BAND: [['', ['bit', 'base'], '0000 0001 1101 ddd0 dd00 1bbb', [2, 4]]],
  BCLR: [['', ['bit', 'base'], '1101 ddd0 dd11 0bbb', [1, 3]]],
  BITINDEX: [['.size', ['only'], '1100 sssw ss10 1110', [4, 6]]],
  BMcnd: [
    ['', ['bit', 'base', 'cnd8'], '1101 ddd0 dd01 0bbb', [3, 4]],
    ['', ['C', 'cnd'], '1101 1001 0c10 1ccc', [2]],
  ],
  BNAND: [['', ['bit', 'base'], '0000 0001 1101 ddd0 dd01 1bbb', [2, 4]]],
  BNOR: [['', ['bit', 'base'], '0000 0001 1101 ddd0 dd11 0bbb', [2, 4]]],
  BNOT: [['', ['bit', 'base'], '1101 ddd0 dd01 1bbb', [1, 3]]],
  BNTST: [['', ['bit', 'base'], '0000 0001 1101 ddd0 dd00 0bbb', [1, 3]]],
  BNXOR: [['', ['bit', 'base'], '0000 0001 1101 ddd0 dd11 1bbb', [2, 4]]],
  BOR: [['', ['bit', 'base'], '0000 0001 1101 ddd0 dd10 0bbb', [2, 4]]],
  BRK: [['', [], '0000 0000', [17]]],
  BRK2: [['', [], '0000 1000', [19]]],
  BSET: [['', ['bit', 'base'], '1101 ddd0 dd11 1bbb', [1, 3]]],
  BTST: [
    [':G', ['bit', 'base'], '1101 ddd0 dd00 0bbb', [1, 3]],
    [':S', ['bit', 'abs16'], '00bb 101b', [3]],
  ],
  BTSTC: [['', ['bit', 'base'], '1101 ddd0 dd10 0bbb', [2, 4]]],
  BTSTS: [['', ['bit', 'base'], '1101 ddd0 dd10 1bbb', [2, 4]]],
  BXOR: [['', ['bit', 'base'], '0000 0001 1101 ddd0 dd10 1bbb', [2, 4]]],
  CLIP: [['.size', ['#imm', '#imm', 'dest'], '0000 0001 1000 dddw dd11 1110', [6, 8]]],
  CMP: [
    ['.size:G', ['#imm', 'dest'], '1001 dddw dd10 1110', [1, 3]],
    ['.L:G', ['#imm', 'dest'], '1010 ddd0 dd11 0001', [2, 4]],
    ['.size:Q', ['#quick', 'dest'], '1110 dddw dd01 iiii', [1, 3]],
    ['.size:S', ['#imm', 'short'], '01dd 011w', [1, 3]],
    ['.size:G', ['src', 'dest'], '1sss dddw ddss 0110', [1, 3, 4]],
    ['.L:G', ['src', 'dest'], '1sss ddd1 ddss 0001', [2, 5, 8]],
    ['.size:S', ['shortLoad', 'R0'], '01ss 000w', [3]],
  ],
  CMPX: [['', ['#signed8', 'dest.L'], '1010 ddd0 dd01 0001', [2, 4]]],
  DADC: [
    ['.size', ['#imm', 'dest'], '0000 0001 1000 dddw dd00 1110', [4, 6]],
    ['.size', ['src', 'dest'], '0000 0001 1sss dddw ddss 1000', [4, 6, 7]],
  ],
  DADD: [
    ['.size', ['#imm', 'dest'], '0000 0001 1000 dddw dd01 1110', [4, 6]],
    ['.size', ['src', 'dest'], '0000 0001 1sss dddw ddss 0000', [4, 6, 7]],
  ],
  DEC: [['.size', ['dest'], '1011 dddw dd00 1110', [1, 3]]],
  DIV: [
    ['.size', ['#imm'], '1011 0000 010w 0011', [18], 6],
    ['.size', ['only'], '1000 sssw ss01 1110', [18, 20], 6],
    ['.L', ['only'], '0000 0001 1010 sss1 ss01 1111', [40, 42]],
  ],
  DIVU: [
    ['.size', ['#imm'], '1011 0000 000w 0011', [18], 6],
    ['.size', ['only'], '1000 sssw ss00 1110', [18, 20], 6],
    ['.L', ['only'], '0000 0001 1010 sss1 ss00 1111', [40, 42]],
  ],
  DIVX: [
    ['.size', ['#imm'], '1011 0010 010w 0011', [18], 6],
    ['.size', ['only'], '1001 sssw ss01 1110', [18, 20], 6],
    ['.L', ['only'], '0000 0001 1010 sss1 ss10 1111', [42, 44]],
  ],
  DSBB: [
    ['.size', ['#imm', 'dest'], '0000 0001 1001 dddw dd00 1110', [2, 4]],
    ['.size', ['src', 'dest'], '0000 0001 1sss dddw ddss 1010', [2, 4, 5]],
  ],
  DSUB: [
    ['.size', ['#imm', 'dest'], '0000 0001 1001 dddw dd01 1110', [2, 4]],
    ['.size', ['src', 'dest'], '0000 0001 1sss dddw ddss 0010', [2, 4, 5]],
  ],
  ENTER: [['', ['#imm'], '1110 1100', [4]]],
  EXITD: [['', [], '1111 1100', [8]]],
  EXTS: [
    ['.size', ['dest'], '1100 dddw dd01 1110', [1, 3]],
    ['.B', ['src', 'dest.W'], '0000 0001 1sss ddd0 ddss 0111', [1, 3, 4]],
  ],
  EXTZ: [['', ['src', 'dest.W'], '0000 0001 1sss ddd0 ddss 1011', [1, 3, 4]]],
  FCLR: [['', ['flag'], '1101 0011 1110 1bbb', [1]]],
  FREIT: [['', [], '1001 1111', [3]]],
  FSET: [['', ['flag'], '1101 0001 1110 1bbb', [1]]],
  INC: [['.size', ['dest'], '1010 dddw dd00 1110', [1, 3]]],
  INDEXB: [['.size', ['only'], '1000 sss0 ss0w 0011', [2, 4], 2]],
  INDEXBD: [['.size', ['only'], '1010 sss0 ss0w 0011', [1, 3], 1]],
  INDEXBS: [['.size', ['only'], '1100 sss0 ss0w 0011', [1, 3], 1]],
  INDEXL: [['.size', ['only'], '1001 sss0 ss1w 0011', [2, 4], 2]],
  INDEXLD: [['.size', ['only'], '1011 sss0 ss1w 0011', [2, 4], 1]],
  INDEXLS: [['.size', ['only'], '1001 sss0 ss0w 0011', [2, 4], 1]],
  INDEXW: [['.size', ['only'], '1000 sss0 ss1w 0011', [2, 4], 2]],
  INDEXWD: [['.size', ['only'], '1010 sss0 ss1w 0011', [1, 3], 1]],
  INDEXWS: [['.size', ['only'], '1100 sss0 ss1w 0011', [1, 3], 1]],
  INT: [['', ['#vector'], '1011 1110', [12]]],
  INTO: [['', [], '1011 1111', [1]]],
  Jcnd: [['', ['label8', 'cnd'], '1ccc 101c', [1]]],
  JMP: [
    ['.S', ['label3'], '01ii 101i', [3]],
    ['.B', ['label8'], '1011 1011', [3]],
    ['.W', ['label16'], '1100 1110', [3]],
    ['.A', ['label24'], '1100 1100', [3]],
  ],
  JMPI: [
    ['.W', ['only'], '1100 sss1 ss00 1111', [7, 8]],
    ['.A', ['only'], '1000 sss0 ss00 0001', [5, 7]],
  ],
  JMPS: [['', ['#imm'], '1101 1100', [8]]],
  JSR: [
    ['.W', ['label16'], '1100 1111', [3]],
    ['.A', ['label24'], '1100 1101', [3]],
  ],
  JSRI: [
    ['.W', ['only'], '1100 sss1 ss01 1111', [7, 8]],
    ['.A', ['only'], '1001 sss0 ss00 0001', [5, 7]],
  ],
  JSRS: [['', ['#imm'], '1101 1101', [8]]],
  LDC: [
    ['', ['#imm16', 'control16'], '1101 0101 1010 1rrr', [1]],
    ['', ['#imm24', 'control24'], '1101 0101 0010 1rrr', [2]],
    ['', ['#imm24', 'controlDma'], '1101 0101 0110 1rrr', [2]],
    ['', ['only.W', 'control16'], '0000 0001 1101 sss1 ss00 1rrr', [2, 6]],
    ['', ['only.A', 'control24'], '1101 sss1 ss00 0rrr', [2, 6]],
    ['', ['only.A', 'controlDma'], '0000 0001 1101 sss1 ss00 0rrr', [2, 4]],
  ],
  LDCTX: [['', ['abs16', 'abs24'], '1011 0110 1100 0011', [10]]],
  LDIPL: [['', ['#i'], '1101 0101 1110 1iii', [2]]],
  MAX: [
    ['.size', ['#imm', 'dest'], '0000 0001 1000 dddw dd11 1111', [3, 5]],
    ['.size', ['src', 'dest'], '0000 0001 1sss dddw ddss 1101', [2, 4, 5]],
  ],
  MIN: [
    ['.size', ['#imm', 'dest'], '0000 0001 1000 dddw dd10 1111', [3, 5]],
    ['.size', ['src', 'dest'], '0000 0001 1sss dddw ddss 1100', [2, 4, 5]],
  ],
  MOV: [
    ['.size:G', ['#imm', 'dest'], '1001 dddw dd10 1111', [1, 2]],
    ['.L:G', ['#imm', 'dest'], '1011 ddd0 dd11 0001', [2, 3]],
    ['.size:Q', ['#quick', 'dest'], '1111 dddw dd10 iiii', [1]],
    ['.size:S', ['#imm', 'short'], '00dd 010w', [1, 2]],
    ['.W:S', ['#imm', 'An'], '1001 110r', [1]],
    ['.L:S', ['#imm24', 'An'], '1011 110r', [2]],
    ['.size:Z', ['#0', 'short'], '00dd 001w', [1]],
    ['.size:G', ['src', 'dest'], '1sss dddw ddss 1011', [1, 3, 3, 1]],
    ['.L:G', ['src', 'dest'], '1sss ddd1 ddss 0011', [2, 4, 4, 2]],
    ['.size:S', ['shortLoad', 'R0'], '00ss 100w', [2]],
    ['.size:S', ['shortSource', 'R1'], '01ss 111w', [2]],
    ['.size:S', ['R0', 'shortStore'], '00dd 000w', [1]],
    ['.L:S', ['shortLoad', 'An'], '01ss 100r', [3]],
    ['.size:G', ['dsp8[SP]', 'dest'], '1011 dddw dd00 1111', [3]],
    ['.size:G', ['only', 'dsp8[SP]'], '1010 sssw ss00 1111', [3]],
  ],
  MOVA: [['', ['address', 'pointer'], '1101 sss1 ss01 1rrr', [2]]],
  MOVHH: [
    ['', ['R0', 'dest'], '0000 0001 1011 ddd0 dd11 1110', [3, 5]],
    ['', ['only', 'R0'], '0000 0001 1010 sss0 ss11 1110', [3, 5]],
  ],
  MOVHL: [
    ['', ['R0', 'dest'], '0000 0001 1011 ddd0 dd01 1110', [6, 8]],
    ['', ['only', 'R0'], '0000 0001 1010 sss0 ss01 1110', [6, 8]],
  ],
  MOVLH: [
    ['', ['R0', 'dest'], '0000 0001 1011 ddd0 dd10 1110', [6, 8]],
    ['', ['only', 'R0'], '0000 0001 1010 sss0 ss10 1110', [6, 8]],
  ],
  MOVLL: [
    ['', ['R0', 'dest'], '0000 0001 1011 ddd0 dd00 1110', [3, 5]],
    ['', ['only', 'R0'], '0000 0001 1010 sss0 ss00 1110', [3, 5]],
  ],
  MOVX: [['', ['#signed8', 'dest.L'], '1011 ddd0 dd01 0001', [2]]],
  MUL: [
    ['.size', ['#imm', 'dest'], '1000 dddw dd01 1111', [3, 5]],
    ['.size', ['src', 'dest'], '1sss dddw ddss 1100', [3, 5, 6]],
    ['.L', ['only', 'R0'], '0000 0001 1000 sss1 ss01 1111', [8, 9]],
  ],
  MULEX: [['', ['only.W'], '1100 sss1 ss11 1110', [8, 10]]],
  MULU: [
    ['.size', ['#imm', 'dest'], '1000 dddw dd00 1111', [3, 5]],
    ['.size', ['src', 'dest'], '1sss dddw ddss 0100', [3, 5, 6]],
    ['.L', ['only', 'R0'], '0000 0001 1000 sss1 ss00 1111', [8, 9]],
  ],
  NEG: [['.size', ['dest'], '1010 dddw dd10 1111', [1, 3]]],
  NOP: [['', [], '1101 1110', [1]]],
  NOT: [['.size', ['dest'], '1010 dddw dd01 1110', [1, 3]]],
  OR: [
    ['.size:G', ['#imm', 'dest'], '1000 dddw dd10 1111', [1, 3]],
    ['.size:S', ['#imm', 'short'], '01dd 010w', [1, 3]],
    ['.size:G', ['src', 'dest'], '1sss dddw ddss 0101', [1, 3, 4]],
  ],
  POP: [['.size', ['dest'], '1011 dddw dd10 1111', [3]]],
  POPC: [
    ['', ['control16'], '1101 0011 1010 1rrr', [3]],
    ['', ['control24'], '1101 0011 0010 1rrr', [4]],
  ],
  POPM: [['', ['popList'], '1000 1110', [1]]],
  PUSH: [
    ['.size', ['#imm'], '1010 111w', [1]],
    ['.size', ['only'], '1100 sssw ss00 1110', [1, 3]],
    ['.L', ['#imm'], '1011 0110 0101 0011', [3]],
    ['.L', ['only'], '1010 sss0 ss00 0001', [2, 5]],
  ],
  PUSHA: [['', ['address'], '1011 sss0 ss00 0001', [3]]],
  PUSHC: [
    ['', ['control16'], '1101 0001 1010 1rrr', [1]],
    ['', ['control24'], '1101 0001 0010 1rrr', [4]],
  ],
  PUSHM: [['', ['pushList'], '1000 1111', [0]]],
  REIT: [['', [], '1001 1110', [6]]],
  RMPA: [['.size', [], '1011 1000 010w 0011', [7]]],
  ROLC: [['.size', ['dest'], '1011 dddw dd10 1110', [1, 3]]],
  RORC: [['.size', ['dest'], '1010 dddw dd10 1110', [1, 3]]],
  ROT: [
    ['.size', ['#count', 'dest'], '1110 dddw dd10 iiii', [2, 4]],
    ['.size', ['R1H', 'dest'], '1010 dddw dd11 1111', [3, 5]],
  ],
  RTS: [['', [], '1101 1111', [6]]],
  SBB: [
    ['.size', ['#imm', 'dest'], '0000 0001 1001 dddw dd10 1110', [1, 3]],
    ['.size', ['src', 'dest'], '0000 0001 1sss dddw ddss 0110', [1, 3, 4]],
  ],
  SCcnd: [['', ['dest.W', 'cnd'], '1101 ddd1 dd11 cccc', [1]]],
  SCMPU: [['.size', [], '1011 1000 110w 0011', [6]]],
  SHA: [
    ['.size', ['#count', 'dest'], '1111 dddw dd00 iiii', [2, 4]],
    ['.L', ['#signed8', 'dest'], '1010 ddd0 dd10 0001', [6, 8]],
    ['.size', ['R1H', 'dest'], '1011 dddw dd11 1110', [3, 5]],
    ['.L', ['R1H', 'dest'], '1100 ddd0 dd01 0001', [6, 8]],
  ],
  SHANC: [['.L', ['#signed8', 'dest'], '1100 ddd0 dd10 0001', [4, 7]]],
  SHL: [
    ['.size', ['#count', 'dest'], '1110 dddw dd00 iiii', [2, 4]],
    ['.L', ['#signed8', 'dest'], '1001 ddd0 dd10 0001', [6, 8]],
    ['.size', ['R1H', 'dest'], '1010 dddw dd11 1110', [3, 5]],
    ['.L', ['R1H', 'dest'], '1100 ddd0 dd00 0001', [6, 8]],
  ],
  SHLNC: [['.L', ['#signed8', 'dest'], '1000 ddd0 dd10 0001', [4, 7]]],
  SIN: [['.size', [], '1011 0010 100w 0011', [1]]],
  SMOVB: [['.size', [], '1011 0110 100w 0011', [1]]],
  SMOVF: [['.size', [], '1011 0000 100w 0011', [1]]],
  SMOVU: [['.size', [], '1011 1000 100w 0011', [1]]],
  SOUT: [['.size', [], '1011 0100 100w 0011', [1]]],
  SSTR: [['.size', [], '1011 1000 000w 0011', [2]]],
  STC: [
    ['', ['controlDma', 'dest.L'], '0000 0001 1101 ddd1 dd01 0rrr', [3, 5]],
    ['', ['control16', 'dest.W'], '0000 0001 1101 ddd1 dd01 1rrr', [2, 4]],
    ['', ['control24', 'dest.L'], '1101 ddd1 dd01 0rrr', [3, 5]],
  ],
  STCTX: [['', ['abs16', 'abs24'], '1011 0110 1101 0011', [10]]],
  STNZ: [['.size', ['#imm', 'dest'], '1001 dddw dd01 1111', [2, 4]]],
  STZ: [['.size', ['#imm', 'dest'], '1001 dddw dd00 1111', [2]]],
  STZX: [['.size', ['#imm', '#imm', 'dest'], '1001 dddw dd11 1111', [3]]],
  SUB: [
    ['.size:G', ['#imm', 'dest'], '1000 dddw dd11 1110', [1, 3]],
    ['.L:G', ['#imm', 'dest'], '1001 ddd0 dd11 0001', [2, 4]],
    ['.size:S', ['#imm', 'short'], '00dd 111w', [1, 3]],
    ['.size:G', ['src', 'dest'], '1sss dddw ddss 1010', [1, 3, 4]],
    ['.L:G', ['src', 'dest'], '1sss ddd1 ddss 0000', [2, 4, 5]],
  ],
  SUBX: [
    ['', ['#signed8', 'dest.L'], '1001 ddd0 dd01 0001', [2, 4]],
    ['', ['src', 'dest.L'], '1sss ddd0 ddss 0000', [2, 4, 6]],
  ],
  TST: [
    ['.size:G', ['#imm', 'dest'], '1001 dddw dd11 1110', [1, 3]],
    ['.size:S', ['#imm', 'short'], '00dd 110w', [1, 3]],
    ['.size:G', ['src', 'dest'], '0000 0001 1sss dddw ddss 1001', [1, 3, 4]],
  ],
  UND: [['', [], '1111 1111', [13]]],
  WAIT: [['', [], '1011 0010 0000 0011', [3]]],
  XCHG: [['.size', ['exchanged', 'dest'], '1101 dddw dd00 1rrr', [3, 4]]],
  XOR: [
    ['.size', ['#imm', 'dest'], '1001 dddw dd00 1110', [1, 3]],
    ['.size', ['src', 'dest'], '1sss dddw ddss 1001', [1, 3, 4]],
  ],
} satisfies Record<string, readonly Encoding[]>;

export type Mnemonic = keyof typeof OPCODES;

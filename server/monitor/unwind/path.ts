import type { Bus } from '../../../core/bus/bus';
import { ADDRESS_MASK } from '../../../core/bus/region';
import { FLG } from '../../../core/cpu/contract';
import {
  type Instruction,
  type Operand,
  poppedRegisters,
  pushedRegisters,
} from '../../../core/cpu/instruction';
import { signExtend } from '../../../core/cpu/sizes';
import type { SymbolTable } from '../../../core/image/symbols';
import { instructionAt } from './code';

/** Spreads through arithmetic, and equals nothing. */
const UNKNOWN = NaN;
const MOST_INSTRUCTIONS = 20_000;
const SELECTORS = FLG.U | FLG.B;

/** One way through the code, with only what it does to the stack and frame pointers. */
export class Path {
  /** What it has pushed, by address. */
  pushed = new Map<number, number>();
  /** A pointer on its way through a register, as in `STC FB,A0` and `LDC A0,SP`. */
  private carried: { register: string; value: number } | undefined = undefined;

  constructor(
    private readonly bus: Bus,
    public pc: number,
    /** The U and B flags, which choose among the following. */
    public flg: number,
    /** ISP and USP. */
    private readonly stackPointers: number[],
    /** FB of each bank. */
    private readonly framePointers: number[],
  ) {}

  get sp(): number {
    return this.stackPointers[this.flg & FLG.U ? 1 : 0];
  }

  set sp(value: number) {
    this.stackPointers[this.flg & FLG.U ? 1 : 0] = value;
  }

  get fb(): number {
    return this.framePointers[this.flg & FLG.B ? 1 : 0];
  }

  set fb(value: number) {
    this.framePointers[this.flg & FLG.B ? 1 : 0] = value;
  }

  fork(pc: number = this.pc): Path {
    const { bus, flg, stackPointers, framePointers } = this;
    const path = new Path(bus, pc, flg, [...stackPointers], [...framePointers]);
    path.pushed = new Map(this.pushed);
    path.carried = this.carried;
    return path;
  }

  pop(size: number): number {
    const { sp } = this;
    this.sp += Math.max(size, 2);
    if (this.pushed.has(sp)) return this.pushed.get(sp) ?? UNKNOWN;
    return this.bus.regionAt(sp) ? this.bus.peek(sp, size) & ADDRESS_MASK : UNKNOWN;
  }

  /** Does what an instruction that is no jump and no return does. A call leaves all as it was. */
  execute({ mnemonic, src, dest }: Instruction): void {
    switch (mnemonic) {
      case 'PUSH':
      case 'PUSHC':
        return this.push(this.read(src), src.size);
      case 'PUSHA':
        return this.push(UNKNOWN, 4);
      case 'POP':
      case 'POPC':
        return this.write(dest, this.pop(dest.size));
      case 'PUSHM':
        for (const { name, size } of pushedRegisters(src.value)) {
          this.push(name === 'fb' ? this.fb : UNKNOWN, size);
        }
        return;
      case 'POPM':
        for (const { name, size } of poppedRegisters(src.value)) {
          const value = this.pop(size);
          if (name === 'fb') this.fb = value;
        }
        return;
      case 'ENTER':
        this.push(this.fb, 4);
        this.fb = this.sp;
        this.sp -= src.value;
        return;
      case 'ADD':
        if (dest.mode === 'register' && dest.register === 'sp') {
          this.sp += signExtend(src.value, src.size);
        } else this.write(dest, UNKNOWN);
        return;
      case 'LDC':
      case 'STC':
        return this.write(dest, this.read(src));
      case 'FSET':
        this.flg |= (1 << src.value) & SELECTORS;
        return;
      case 'FCLR':
        this.flg &= ~((1 << src.value) & SELECTORS);
        return;
      case 'LDCTX':
      case 'STCTX':
        this.sp = UNKNOWN;
        return;
      default:
        this.write(dest, UNKNOWN);
    }
  }

  private push(value: number, size: number): void {
    this.sp -= Math.max(size, 2);
    this.pushed.set(this.sp, value);
  }

  private read({ mode, register }: Operand): number {
    if (mode !== 'register') return UNKNOWN;
    if (register === 'sp' || register === 'fb' || register === 'flg') return this[register];
    return register === this.carried?.register ? this.carried.value : UNKNOWN;
  }

  private write({ mode, register }: Operand, value: number): void {
    if (mode !== 'register') return;
    if (register === 'sp' || register === 'fb') this[register] = value;
    else if (register === 'isp') this.stackPointers[0] = value;
    else if (register === 'flg') this.flg = Number.isNaN(value) ? this.flg : value;
    else if (!Number.isNaN(value) || register === this.carried?.register) {
      this.carried = { register, value };
    }
  }
}

/** Follows every branch from `start`, and yields the path as it stands before each instruction. */
export function* explore(
  bus: Bus,
  symbols: SymbolTable,
  start: Path,
): Generator<[Path, Instruction]> {
  const seen = new Set<number>();
  const paths = [start.fork()];
  for (let path; (path = paths.pop()) && seen.size < MOST_INSTRUCTIONS;) {
    const instruction = seen.has(path.pc) ? undefined : instructionAt(bus, path.pc);
    if (!instruction) continue;
    seen.add(path.pc);
    yield [path, instruction];

    const { mnemonic, operands, length } = instruction;
    if (/^(RTS|EXITD|F?REIT|JMP[IS]|UND|BRK)$/.test(mnemonic)) continue;
    if (mnemonic === 'JMP') {
      path.pc = operands[0].value & ADDRESS_MASK;
      paths.push(path);
      continue;
    }
    if (mnemonic === 'Jcnd' || mnemonic === 'ADJNZ') {
      paths.push(path.fork(operands[mnemonic === 'Jcnd' ? 0 : 2].value & ADDRESS_MASK));
    } else path.execute(instruction);
    path.pc += length;
    // The next function follows a call that never returns.
    const next = symbols.at(path.pc);
    if (next?.kind !== 'function' || next.address !== path.pc) paths.push(path);
  }
}

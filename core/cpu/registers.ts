import { ADDRESS_MASK } from '../bus/region';
import { type BankedRegister, type ControlRegister, type CpuRegister, FLG } from './contract';
import type { OperandRegister } from './instruction';
import { signShift, type Size } from './sizes';

const BYTE = 0xff;
const WORD = 0xffff;
export const IPL_SHIFT = 12;
export const HIGHEST_LEVEL = 7;
const MODE_FLAGS = FLG.D | FLG.B | FLG.I | FLG.U | FLG.IPL;

const BANKED: readonly BankedRegister[] = ['r0', 'r1', 'r2', 'r3', 'a0', 'a1', 'fb', 'sb'];

type PlainControlRegister = Exclude<ControlRegister, 'usp' | 'isp' | 'pc' | 'flg'>;

const CONTROL_MASKS: Readonly<Record<PlainControlRegister, number>> = {
  intb: ADDRESS_MASK,
  svf: WORD,
  svp: ADDRESS_MASK,
  vct: ADDRESS_MASK,
  dmd0: BYTE,
  dmd1: BYTE,
  dct0: WORD,
  dct1: WORD,
  drc0: WORD,
  drc1: WORD,
  dma0: ADDRESS_MASK,
  dma1: ADDRESS_MASK,
  dsa0: ADDRESS_MASK,
  dsa1: ADDRESS_MASK,
  dra0: ADDRESS_MASK,
  dra1: ADDRESS_MASK,
};
const CONTROL = ['flg', 'usp', 'isp', 'pc', ...Object.keys(CONTROL_MASKS)] as ControlRegister[];

/** By name; a banked register has the values of bank 0 and bank 1. */
export type SavedRegisters = Partial<
  Record<ControlRegister, number> & Record<BankedRegister, [number, number]>
>;

function isBanked(name: CpuRegister): name is BankedRegister {
  return (BANKED as readonly string[]).includes(name);
}

/** The CPU's registers. The selected bank and stack pointer are plain fields, for speed. */
export class Registers {
  r0 = 0;
  r1 = 0;
  r2 = 0;
  r3 = 0;
  a0 = 0;
  a1 = 0;
  fb = 0;
  sb = 0;
  sp = 0;
  pc = 0;

  // The condition flags are kept in the form in which a result gives them most cheaply.
  /** The C flag, 0 or 1. */
  carry = 0;
  /** Z is set when this is 0. */
  zero = 1;
  /** S is set when this is negative. */
  sign = 0;
  /** O is set when this is negative. */
  overflow = 0;
  /** The rest of FLG. Only `flg` may change B and U. */
  mode = 0;

  private otherSp = 0;
  private otherBank = { r0: 0, r1: 0, r2: 0, r3: 0, a0: 0, a1: 0, fb: 0, sb: 0 };
  private readonly control = { ...CONTROL_MASKS };

  constructor() {
    this.restore({});
  }

  // With no branch on a condition flag, which the host could not predict at an interrupt.
  get flg(): number {
    return (
      this.mode |
      this.carry |
      ((Math.clz32(this.zero) >> 5) * FLG.Z) |
      ((this.sign >> 31) & FLG.S) |
      ((this.overflow >> 31) & FLG.O)
    );
  }

  set flg(value: number) {
    const changed = this.mode ^ value;
    if (changed & FLG.B) this.switchBank();
    if (changed & FLG.U) this.switchStack();
    this.mode = value & MODE_FLAGS;
    this.carry = value & FLG.C;
    this.zero = ~value & FLG.Z;
    this.sign = 0 - (value & FLG.S);
    this.overflow = 0 - (value & FLG.O);
  }

  /** An interrupt is accepted only above this level. */
  get interruptThreshold(): number {
    return this.mode & FLG.I ? this.mode >> IPL_SHIFT : HIGHEST_LEVEL;
  }

  get intb(): number {
    return this.control.intb;
  }

  /** Sets S and Z from a result. */
  test(result: number, size: Size): void {
    this.zero = this.sign = result << signShift(size);
  }

  get(name: OperandRegister): number {
    switch (name) {
      case 'r0':
        return this.r0;
      case 'a0':
        return this.a0;
      case 'a1':
        return this.a1;
      case 'fb':
        return this.fb;
      case 'r1':
        return this.r1;
      case 'r2':
        return this.r2;
      case 'r3':
        return this.r3;
      case 'sp':
        return this.sp;
      case 'sb':
        return this.sb;
      case 'r0l':
        return this.r0 & BYTE;
      case 'r0h':
        return this.r0 >> 8;
      case 'r1l':
        return this.r1 & BYTE;
      case 'r1h':
        return this.r1 >> 8;
      case 'r2r0':
        return (this.r2 << 16) | this.r0;
      case 'r3r1':
        return (this.r3 << 16) | this.r1;
      case 'pc':
        return this.pc;
      case 'flg':
        return this.flg;
      case 'usp':
      case 'isp':
        return this.isSelected(name) ? this.sp : this.otherSp;
      default:
        return this.control[name];
    }
  }

  /** Keeps as many bits as the register has. */
  set(name: OperandRegister, value: number): void {
    switch (name) {
      case 'r0':
        this.r0 = value & WORD;
        break;
      case 'a0':
        this.a0 = value & ADDRESS_MASK;
        break;
      case 'a1':
        this.a1 = value & ADDRESS_MASK;
        break;
      case 'r1':
        this.r1 = value & WORD;
        break;
      case 'r2':
        this.r2 = value & WORD;
        break;
      case 'r3':
        this.r3 = value & WORD;
        break;
      case 'r0l':
        this.r0 = (this.r0 & ~BYTE) | (value & BYTE);
        break;
      case 'r0h':
        this.r0 = (this.r0 & BYTE) | ((value & BYTE) << 8);
        break;
      case 'r1l':
        this.r1 = (this.r1 & ~BYTE) | (value & BYTE);
        break;
      case 'r1h':
        this.r1 = (this.r1 & BYTE) | ((value & BYTE) << 8);
        break;
      case 'r2r0':
        this.r0 = value & WORD;
        this.r2 = (value >> 16) & WORD;
        break;
      case 'r3r1':
        this.r1 = value & WORD;
        this.r3 = (value >> 16) & WORD;
        break;
      case 'fb':
      case 'sb':
      case 'sp':
      case 'pc':
        this[name] = value & ADDRESS_MASK;
        break;
      case 'flg':
        this.flg = value;
        break;
      case 'usp':
      case 'isp':
        if (this.isSelected(name)) this.sp = value & ADDRESS_MASK;
        else this.otherSp = value & ADDRESS_MASK;
        break;
      default:
        this.control[name] = value & CONTROL_MASKS[name];
    }
  }

  getInBank(name: CpuRegister, bank: 0 | 1 | undefined): number {
    return this.isOtherBank(bank) && isBanked(name) ? this.otherBank[name] : this.get(name);
  }

  setInBank(name: CpuRegister, value: number, bank: 0 | 1 | undefined): void {
    if (!this.isOtherBank(bank) || !isBanked(name)) this.set(name, value);
    else this.otherBank[name] = value & (name.startsWith('r') ? WORD : ADDRESS_MASK);
  }

  save(): SavedRegisters {
    const saved: SavedRegisters = {};
    for (const name of CONTROL) saved[name] = this.get(name);
    for (const name of BANKED) saved[name] = [this.getInBank(name, 0), this.getInBank(name, 1)];
    return saved;
  }

  /** What `saved` lacks becomes 0. */
  restore(saved: SavedRegisters): void {
    for (const name of CONTROL) this.set(name, saved[name] ?? 0);
    for (const name of BANKED) {
      for (const bank of [0, 1] as const) this.setInBank(name, saved[name]?.[bank] ?? 0, bank);
    }
  }

  private isOtherBank(bank: 0 | 1 | undefined): boolean {
    return bank === (this.mode & FLG.B ? 0 : 1);
  }

  private isSelected(stack: 'usp' | 'isp'): boolean {
    return stack === (this.mode & FLG.U ? 'usp' : 'isp');
  }

  private switchStack(): void {
    const sp = this.sp;
    this.sp = this.otherSp;
    this.otherSp = sp;
  }

  private switchBank(): void {
    const other = this.otherBank;
    const { r0, r1, r2, r3, a0, a1, fb, sb } = this;
    ({ r0: this.r0, r1: this.r1, r2: this.r2, r3: this.r3 } = other);
    ({ a0: this.a0, a1: this.a1, fb: this.fb, sb: this.sb } = other);
    this.otherBank = { r0, r1, r2, r3, a0, a1, fb, sb };
  }
}

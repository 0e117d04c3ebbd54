import { ADDRESS_MASK } from '../../bus/region';
import { conditionHolds } from '../../cpu/conditions';
import type { Datapath } from '../../cpu/datapath';
import { add } from '../../cpu/instructions/arithmetic';
import { TAKEN_BRANCH_CYCLES } from '../../cpu/instructions/jump';
import { shifted } from '../../cpu/instructions/shift';
import type { Registers } from '../../cpu/registers';
import { signShift } from '../../cpu/sizes';
import { COMPUTED, Kind, type MicroOp, Slot, Term } from './op';

/**
 * By `Slot`. It holds something only during one call, which never reaches out, so all chips share
 * it. With a buffer of its own it never moves, and the host compiles its address in.
 */
const file = new Int32Array(new ArrayBuffer(4 * Object.keys(Slot).length));

function fillFile(registers: Registers): void {
  file[Slot.R2R0] = (registers.r2 << 16) | registers.r0;
  file[Slot.R3R1] = (registers.r3 << 16) | registers.r1;
  file[Slot.A0] = registers.a0;
  file[Slot.A1] = registers.a1;
  file[Slot.Fb] = registers.fb;
  file[Slot.Sb] = registers.sb;
  file[Slot.Sp] = registers.sp;
}

function emptyFile(registers: Registers): void {
  registers.r0 = file[Slot.R2R0] & 0xffff;
  registers.r2 = file[Slot.R2R0] >>> 16;
  registers.r1 = file[Slot.R3R1] & 0xffff;
  registers.r3 = file[Slot.R3R1] >>> 16;
  registers.a0 = file[Slot.A0];
  registers.a1 = file[Slot.A1];
  registers.fb = file[Slot.Fb];
  registers.sb = file[Slot.Sb];
  registers.sp = file[Slot.Sp];
}

/** All ones if the bit is set. */
function spread(bits: number, bit: number): number {
  return (bits << (31 - bit)) >> 31;
}

function combine(
  registers: Registers,
  { terms, dest, size }: MicroOp,
  x: number,
  y: number,
): number {
  const isProduct = spread(terms, Term.Product);
  const value =
    ((x + y) & spread(terms, Term.Sum)) |
    (x & y & spread(terms, Term.And)) |
    ((x ^ y) & spread(terms, Term.Xor)) |
    (Math.imul((x << dest.extension) >> dest.extension, y) & isProduct);
  const tested = (value << signShift(size)) & ~isProduct;
  registers.zero = (registers.zero & isProduct) | tested;
  registers.sign = (registers.sign & isProduct) | tested;
  return value;
}

/**
 * Runs from `first` until the slice ends, its unit can take over, or an instruction needs the
 * interpreter. False if `first` itself does. It is one loop with no indirect call, because the host
 * would mispredict each of those.
 */
export function runMicroOps(cpu: Datapath, first: MicroOp): boolean {
  const { registers, cycles, view } = cpu;
  const { readable, writable } = cpu.direct;
  const before = cycles.budget;
  let budget = before;
  let op = first;
  fillFile(registers);
  do {
    const { source, dest, result } = op;
    let y = (((file[source.slot] >> source.shift) & source.mask) + op.sourceOffset) | 0;
    if (source.memoryMask !== 0) {
      if (readable[y & ADDRESS_MASK] < source.checkedBytes) break;
      y = view.getInt32(y & ADDRESS_MASK, true) & source.memoryMask;
    }
    y = (y << source.extension) >> source.extension;

    let x = (((file[dest.slot] >> dest.shift) & dest.mask) + op.destOffset) | 0;
    const address = x & ADDRESS_MASK;
    let old = 0;
    if (dest.memoryMask !== 0) {
      if (writable[address] < dest.checkedBytes) break;
      old = view.getInt32(address, true);
      x = old & dest.memoryMask;
    }

    const { kind, size } = op;
    let { next } = op;
    if (kind === Kind.Move) registers.test(y, size);
    else if (kind === Kind.Add) {
      y = add(registers, x, y ^ op.inversion, (registers.carry & op.carryMask) | op.carryIn, size);
    } else if (kind === Kind.Branch) {
      if (conditionHolds(op.condition, registers)) {
        budget = (budget - TAKEN_BRANCH_CYCLES) | 0;
        next = op.taken;
      }
    } else if (kind === Kind.Combine) y = combine(registers, op, x, y);
    else if (kind === Kind.Shift) y = shifted(registers, op.how, x, y, size);

    if (result.memoryMask !== 0)
      view.setInt32(address, old ^ ((old ^ y) & result.memoryMask), true);
    file[result.slot] = (file[result.slot] & result.keptMask) | ((y & result.mask) << result.shift);
    file[Slot.Sp] = (file[Slot.Sp] + op.stackBytes) & ADDRESS_MASK;
    budget = (budget - op.cycles) | 0;
    op = next;
  } while (budget > 0 && budget <= op.mostBudget);
  emptyFile(registers);
  registers.pc = op.address === COMPUTED ? file[Slot.Target] : op.address;
  cycles.budget = budget;
  return budget !== before;
}

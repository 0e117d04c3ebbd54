import type { Bus } from '../bus/bus';
import { ADDRESS_MASK } from '../bus/region';
import type { Diagnostics } from '../machine/diagnostics';
import type { StopReason } from '../machine/stop-reason';
import type { CycleCounter } from '../time/cycle-counter';
import { type CpuOptions, type CpuWiring, FLG, type Flow } from './contract';
import { DirectRuns } from './direct-runs';
import { type Instruction, type Operand, type OperandRegister, Role } from './instruction';
import { Registers } from './registers';
import { idleSequence, type Sequence } from './sequence';
import { bytesOnStack, type Size, sizeMask } from './sizes';
import { StackGuard } from './stack-guard';

/** What an instruction does. */
export type Execute = (cpu: Datapath, instruction: Instruction) => void;

/** Registers, memory, operands and the stack: everything that instructions work on. */
export class Datapath {
  readonly registers = new Registers();
  readonly sequence: Sequence;
  readonly stackGuard: StackGuard;
  readonly direct: DirectRuns;
  readonly bus: Bus;
  readonly cycles: CycleCounter;
  readonly diagnostics: Diagnostics;
  readonly requestStop: (reason: StopReason) => void;
  readonly wiring: CpuWiring = {
    interrupts: { pendingLevel: 0, acknowledge: () => ({ entry: 'transfer', cycles: 1 }) },
    onWait: () => {},
    onDmaRegisterWrite: () => {},
    nameOf: () => undefined,
  };
  debuggerAttached = false;

  /** Where the current step goes on to. PC itself stays until the step is over. */
  nextPc = 0;
  /** The cycles of the current step so far, less the bus's wait states. */
  spent = 0;
  flow: Flow = 'plain';
  /** The next step may be more than a plain instruction. */
  alert = true;
  /** Nothing is to come between the elements of a string instruction until the slice ends. */
  undisturbed = true;
  /** How many accesses have gone through the bus, as opposed to straight to its bytes. */
  busAccesses = 0;

  /** What a compiled REIT or FREIT leaves to be loaded into FLG. */
  restoredFlg = 0;

  /** The INDEX or BITINDEX that applies to the current instruction. */
  indexRoles: number = Role.None;
  indexOffset = 0;

  /** Of the bus's bytes. */
  readonly view: DataView;

  constructor({ scope, bus, cycles, diagnostics, requestStop }: CpuOptions) {
    this.sequence = scope.state<Sequence>('cpu/sequence', idleSequence());
    this.stackGuard = new StackGuard(bus, diagnostics);
    this.bus = bus;
    this.cycles = cycles;
    this.diagnostics = diagnostics;
    this.requestStop = requestStop;
    this.view = new DataView(bus.bytes.buffer);
    this.direct = new DirectRuns(bus);
  }

  read(address: number, size: Size): number {
    const { direct } = this;
    if (direct.readable[address] < size && !direct.allows(direct.readable, address, size)) {
      this.busAccesses = (this.busAccesses + 1) | 0;
      return this.bus.read(address, size) | 0;
    }
    return this.view.getInt32(address, true) & sizeMask(size);
  }

  write(address: number, size: Size, value: number): void {
    const { direct, view } = this;
    if (direct.writable[address] < size && !direct.allows(direct.writable, address, size)) {
      this.busAccesses = (this.busAccesses + 1) | 0;
      return this.bus.write(address, size, value);
    }
    // Four bytes whatever the size, since the host cannot predict a branch on that.
    const old = view.getInt32(address, true);
    view.setInt32(address, old ^ ((old ^ value) & sizeMask(size)), true);
  }

  /** The address of an operand, if it is in memory. An index applies after indirection. */
  locate(operand: Operand): number {
    if (operand.mode !== 'memory') return 0;
    let address = operand.value;
    if (operand.base) address = (address + this.registers.get(operand.base)) & ADDRESS_MASK;
    if (operand.indirect) address = this.read(address, 3);
    const indexed = operand.roles & this.indexRoles;
    if (indexed === Role.None) return address;
    const offset = indexed === Role.BitBase ? this.indexOffset >> 3 : this.indexOffset;
    return (address + offset) & ADDRESS_MASK;
  }

  load(operand: Operand, address: number = this.locate(operand)): number {
    if (operand.mode === 'immediate') return operand.value;
    if (operand.mode === 'memory') return this.read(address, operand.size);
    return this.registers.get(operand.register) & sizeMask(operand.size);
  }

  /** A short value clears the upper bits of A0 or A1. */
  store(operand: Operand, value: number, address: number = this.locate(operand)): void {
    if (operand.mode === 'memory') this.write(address, operand.size, value);
    else this.registers.set(operand.register, value & sizeMask(operand.size));
  }

  push(value: number, size: Size): void {
    this.moveStack(-bytesOnStack(size));
    this.writeStack(this.registers.sp, size, value);
  }

  pop(size: Size): number {
    const value = this.readStack(this.registers.sp, size);
    this.moveStack(bytesOnStack(size));
    return value;
  }

  readStack(sp: number, size: Size): number {
    if (this.direct.readable[sp] < size) this.stackGuard.checkPop(sp);
    return this.read(sp, size);
  }

  writeStack(sp: number, size: Size, value: number): void {
    if (this.direct.writable[sp] < size) this.stackGuard.checkPush(sp);
    this.write(sp, size, value);
  }

  moveStack(bytes: number): void {
    const from = this.registers.sp;
    this.registers.sp = (from + bytes) & ADDRESS_MASK;
    this.stackGuard.moved(from, this.registers.sp);
  }

  /** Counts the cycles of the step so far. */
  charge(): void {
    const { bus } = this;
    this.cycles.budget -= this.spent + bus.waitCycles;
    this.spent = bus.waitCycles = 0;
  }

  jump(target: number, flow: Flow): void {
    this.nextPc = target & ADDRESS_MASK;
    this.flow = flow;
  }

  /** Loads FLG with immediate effect. */
  setFlags(value: number): void {
    const { registers } = this;
    const switchesStack = (registers.mode ^ value) & FLG.U;
    registers.flg = value;
    if (switchesStack) this.stackGuard.loaded(registers.sp);
    this.alert = true;
  }

  /** A write to a control register by LDC, POPC, FSET, FCLR or LDIPL. */
  setControl(name: OperandRegister, value: number): void {
    const { registers } = this;
    if (name === 'flg') {
      const threshold = registers.interruptThreshold;
      this.setFlags(value);
      this.sequence.maskDelayed = registers.interruptThreshold < threshold;
      return;
    }
    registers.set(name, value);
    if (name === 'sp' || name === 'isp') this.stackGuard.loaded(registers.sp);
    this.noteWritten(name);
  }

  noteWritten(name: OperandRegister): void {
    if (name === 'dmd0' || name === 'dmd1' || name === 'dct0' || name === 'dct1') {
      this.cycles.sync();
      this.wiring.onDmaRegisterWrite(name);
    }
  }
}

import type { Bus } from '../../core/bus/bus';
import { ADDRESS_MASK } from '../../core/bus/region';
import type { Cpu } from '../../core/cpu/contract';
import type { Block } from '../block';
import type { TransferStep } from '../interrupts';
import type { Needs } from '../services';
import { asBusMaster } from './bus-master';

/** The first word of an index (Figure 14.3). With MULT, bits 6 to 4 are CNT. */
const MOD = {
  SIZE: 0x01,
  /** 1 is memory, and 0 immediate data. */
  IMM: 0x02,
  UPDS: 0x04,
  UPDD: 0x08,
  OPER: 0x10,
  BRST: 0x20,
  INTE: 0x40,
  CHAIN: 0x80,
  CNT: 0x70,
  MULT: 0x8000,
} as const;
const CNT_SHIFT = 4;

// Offsets into an index (Figure 14.2). What follows SADR moves up over the parts not in use.
const COUNT = 2;
const SADR = 4;
const OADR = 6;
const WORD = 2;
const POINTER = 4;

/** The terms of the equations in 14.8. */
const CYCLES = { start: 6, unit: 26, notLast: 4, chain: 4, multipleStart: 21, multipleUnit: 11 };

/** From the end of a transfer to the start of its interrupt routine. */
const END_INTERRUPT_CYCLES = 7;

/**
 * Chapter 14: transfers that a level 7 request starts in place of an interrupt, as an index in RAM
 * describes them. A burst goes one unit a step, so that each write happens at its own time.
 */
export class DmacII {
  private readonly block: Block;
  private readonly bus: Bus;
  private readonly cpu: Cpu;

  constructor({ block, bus, cpu }: Needs<'bus' | 'cpu'>) {
    this.block = block('dmac-ii', '14');
    this.bus = bus;
    this.cpu = cpu;
  }

  step(vector: number, inBurst: boolean): TransferStep {
    let step: TransferStep = { cycles: CYCLES.start };
    const waits = asBusMaster(this.bus, 'DMAC II', () => {
      const vectorAddress = this.cpu.readRegister('intb') + POINTER * vector;
      const index = this.read(vectorAddress, POINTER) & ADDRESS_MASK;
      if (this.bus.regionAt(index)?.kind !== 'ram') {
        this.block.warn(`The DMAC II index of vector ${vector} must be in RAM`, '14.1.2');
      }
      const mod = this.read(index, WORD);
      const count = this.read(index + COUNT, WORD);
      if (count === 0) return;
      this.write(index + COUNT, WORD, count - 1);
      if (mod & MOD.MULT) step = this.moveSeveral(index, mod);
      else {
        const { cycles, tail } = this.moveOne(index, mod);
        step = {
          cycles: cycles + (inBurst ? 0 : startCycles(mod, count)),
          handler: count === 1 ? this.finish(vectorAddress, tail, mod) : undefined,
          unfinished: count > 1 && (mod & MOD.BRST) !== 0,
        };
      }
    });
    const entry = step.handler === undefined ? 0 : END_INTERRUPT_CYCLES;
    return { ...step, cycles: step.cycles + waits + entry };
  }

  /** 14.3. `tail` is where the index goes on after DADR. */
  private moveOne(index: number, mod: number): { cycles: number; tail: number } {
    const size = unitSize(mod);
    const fromMemory = (mod & MOD.IMM) !== 0;
    const forward = fromMemory && (mod & MOD.UPDS) !== 0;
    let cycles = CYCLES.unit + fixedAddressCycles(mod) - (fromMemory ? 1 : 0);
    let value = fromMemory
      ? this.fetch(index + SADR, size, forward)
      : this.read(index + SADR, size);
    let dadr = index + SADR + WORD;
    if (mod & MOD.OPER) {
      value += this.fetch(index + OADR, size, forward);
      cycles += forward ? 8 : 7;
      dadr += WORD;
    }
    this.deliver(dadr, mod, value);
    return { cycles, tail: dadr + WORD };
  }

  /** 14.5. */
  private moveSeveral(index: number, mod: number): TransferStep {
    const pairs = (mod & MOD.CNT) >> CNT_SHIFT;
    if (pairs === 0 || !(mod & MOD.IMM) || mod & MOD.CHAIN) {
      this.block.warn('A multiple transfer needs IMM at 1, CHAIN at 0 and CNT above 0', '14.5');
    }
    for (let pair = 0; pair < pairs; pair++) {
      const sadr = index + SADR + 2 * WORD * pair;
      this.deliver(sadr + WORD, mod, this.fetch(sadr, unitSize(mod), (mod & MOD.UPDS) !== 0));
    }
    const unitCycles = CYCLES.multipleUnit + fixedAddressCycles(mod);
    return { cycles: CYCLES.multipleStart + unitCycles * pairs };
  }

  /** COUNT has reached 0: chains (14.6), and returns the end-of-transfer routine if any (14.7). */
  private finish(vectorAddress: number, tail: number, mod: number): number | undefined {
    let iadr = tail;
    if (mod & MOD.CHAIN) {
      if (this.bus.regionAt(vectorAddress & ADDRESS_MASK)?.kind !== 'ram') {
        this.block.warn('A chained transfer needs the relocatable vector table in RAM', '14.6');
      }
      this.write(vectorAddress, POINTER, this.read(tail, POINTER));
      iadr += POINTER;
    }
    return mod & MOD.INTE ? this.read(iadr, POINTER) & ADDRESS_MASK : undefined;
  }

  private fetch(slot: number, size: number, forward: boolean): number {
    return this.read(this.takeAddress(slot, forward ? size : 0), size);
  }

  private deliver(slot: number, mod: number, value: number): void {
    const size = unitSize(mod);
    this.write(this.takeAddress(slot, mod & MOD.UPDD ? size : 0), size, value);
  }

  /** The address in a slot of the index, which then moves on within the first 64 KB. */
  private takeAddress(slot: number, increment: number): number {
    const address = this.read(slot, WORD);
    if (increment !== 0) this.write(slot, WORD, address + increment);
    return address;
  }

  private read(address: number, size: number): number {
    return this.bus.read(address & ADDRESS_MASK, size);
  }

  private write(address: number, size: number, value: number): void {
    this.bus.write(address & ADDRESS_MASK, size, value);
  }
}

function unitSize(mod: number): number {
  return mod & MOD.SIZE ? 2 : 1;
}

function fixedAddressCycles(mod: number): number {
  return (mod & MOD.UPDS ? 0 : 1) + (mod & MOD.UPDD ? 0 : 1);
}

function startCycles(mod: number, count: number): number {
  if (count === 1) return CYCLES.start;
  return CYCLES.start + CYCLES.notLast + (mod & MOD.CHAIN ? CYCLES.chain : 0);
}

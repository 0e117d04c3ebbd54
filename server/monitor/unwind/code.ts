import type { Bus } from '../../../core/bus/bus';
import { ADDRESS_MASK } from '../../../core/bus/region';
import { decode } from '../../../core/cpu/decoder';
import { type Instruction, LONGEST_INSTRUCTION } from '../../../core/cpu/instruction';
import { isBlank, Vector } from '../../../core/cpu/interrupt-entry';
import type { Chip } from '../../../peripherals/chip';

const RELOCATABLE_VECTORS = 64;
const VECTOR_BYTES = 4;

export function instructionAt(bus: Bus, address: number): Instruction | undefined {
  const region = bus.regionAt(address);
  const holdsCode = region !== undefined && (region.kind !== 'device' || region.stored);
  return holdsCode ? decode((at) => bus.peek(at), address) : undefined;
}

/** Whether `address` could have been pushed by a call. */
export function followsCall(bus: Bus, address: number): boolean {
  for (let length = 2; length <= Math.min(LONGEST_INSTRUCTION, address); length++) {
    const instruction = instructionAt(bus, address - length);
    if (instruction?.length === length && instruction.mnemonic.startsWith('JSR')) return true;
  }
  return false;
}

export function relocatableHandler({ cpu, bus }: Chip, vector: number): number | undefined {
  const intb = cpu.readRegister('intb');
  const handler = bus.peek((intb + VECTOR_BYTES * vector) & ADDRESS_MASK, 3);
  return intb === 0 || isBlank(handler) ? undefined : handler;
}

/** Whether an interrupt vector leads to `address`. */
export function isHandler(chip: Chip, address: number): boolean {
  for (let vector = 0; vector < RELOCATABLE_VECTORS; vector++) {
    if (relocatableHandler(chip, vector) === address) return true;
  }
  for (let fixed: number = Vector.Und; fixed < Vector.Reset; fixed += VECTOR_BYTES) {
    if (chip.bus.peek(fixed, 3) === address) return true;
  }
  return false;
}

import type { CanFrame } from '../../../peripherals/can';
import type { Chip } from '../../../peripherals/chip';
import { type BenchOptions, boot } from '../../support/bench';

export const BIT_NS = 2000;
export const CAN_PIN = 'P7_6';

const binary = (value: number | bigint, width: number) => value.toString(2).padStart(width, '0');

/** CAN 2.0B worked out another way than the emulator does it: on strings, by long division. */
export function reference({ id, data, extended, remote, dlc = data.length }: CanFrame) {
  const rtr = remote ? '1' : '0';
  const arbitration = extended
    ? `${binary(id >> 18, 11)}11${binary(id & 0x3ffff, 18)}${rtr}`
    : binary(id, 11) + rtr;
  const body = `0${arbitration}00${binary(dlc, 4)}${data.map((byte) => binary(byte, 8)).join('')}`;
  const generator = [15, 14, 10, 8, 7, 4, 3, 0].reduce((sum, power) => sum + 2 ** power, 0);
  let rest = BigInt(`0b${body}`) << 15n;
  while (rest >= 1n << 15n) rest ^= BigInt(generator) << BigInt(rest.toString(2).length - 16);
  let stuffed = '';
  for (const bit of body + binary(rest, 15)) {
    stuffed += bit;
    if (/(0{5}|1{5})$/.test(stuffed)) stuffed += bit === '0' ? '1' : '0';
  }
  return { crc: Number(rest), ackSlot: stuffed.length + 1, bits: stuffed + '1'.repeat(10) };
}

export function bootCan(program: string, options?: BenchOptions) {
  const bench = boot('can/can', program, options);
  const { bus } = bench.chip.can;
  const frames: { t: number; sender: string; frame: CanFrame }[] = [];
  bus.frames.watch((seen) => frames.push({ t: bench.now, ...seen }));
  return { bench, bus, frames };
}

/** The names of a register's one-bit fields that are 1. */
export function flags(chip: Chip, name: string) {
  const register = chip.registers.find(name)!;
  const value = register.peek();
  return register.fields
    .filter((field) => field.width === 1 && value & field.mask)
    .map((field) => field.name);
}

export function writeRegister(chip: Chip, name: string, value: number) {
  const { address, size } = chip.registers.find(name)!;
  chip.probe.writeMemory(address, Uint8Array.of(value, value >> 8).subarray(0, size));
}

export function slotBytes(chip: Chip, slot: number) {
  writeRegister(chip, 'C0SBS', slot);
  return [...chip.bus.peekBytes(0x1e0, 16)];
}

/** The levels in the middle of `count` bits from `startNs` on. */
export function sample(edges: { t: number; level: unknown }[], startNs: number, count: number) {
  return Array.from(
    { length: count },
    (_, bit) => edges.findLast(({ t }) => t <= startNs + (bit + 0.5) * BIT_NS)!.level,
  ).join('');
}

export const firstFall = (edges: { t: number; level: unknown }[], afterNs = 0) =>
  edges.find(({ t, level }) => level === 0 && t >= afterNs)!.t;

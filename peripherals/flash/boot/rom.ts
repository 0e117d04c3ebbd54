import { ADDRESS_SPACE, ERASED, type Region, RESET_VECTOR } from '../../../core/bus/region';

const START = 0xfff000;

/**
 * Renesas's boot program is not ours to include. In its place the area holds a reset vector and a
 * `JMP.B` to itself, where the CPU stands while the protocol is carried out for it.
 */
const CONTENTS: ReadonlyMap<number, number> = new Map([
  [START, 0xbb],
  [START + 1, 0xff],
  ...[0, 1, 2].map((i) => [RESET_VECTOR + i, (START >> (8 * i)) & 0xff] as const),
]);

export function bootRomByte(address: number): number {
  return CONTENTS.get(address) ?? ERASED;
}

/** Lies over block 0 in boot mode while FMR05 is 0 (25.1.1). */
export const BOOT_ROM: Region = {
  name: 'boot ROM',
  kind: 'device',
  start: START,
  end: ADDRESS_SPACE,
  // A debugger's writes go to the user ROM beneath.
  stored: true,
  device: {
    peek: bootRomByte,
    read: (address, size) =>
      Buffer.from(Array.from({ length: size }, (_, i) => bootRomByte(address + i))).readUIntLE(
        0,
        size,
      ),
    write: () => undefined,
  },
};

import type { Register } from '../../../core/bus/register';
import { allForms } from '../../../core/cpu/forms';
import { CATCH_KINDS } from '../../../core/machine/diagnostics';
import type { Snapshot } from '../../../core/machine/machine';
import { Chip } from '../../../peripherals/chip';
import { DEMO_FIRMWARE } from '../../../server/cli/demo';
import { readFirmware } from '../../../server/files/read';
import { fromPlainJson, toPlainJson } from '../../../server/stored/plain-json';
import { randomEncoding } from '../../../test/core/cpu/random-code';
import { runInTurns, TURN_EFFORT } from '../bounded-run';
import { checkSameState } from '../same-state';
import { check, listOf, type Random, randomBytes, type Target } from '../target';

const CODE = { start: 0xff0000, bytes: 0x1000 };
const FIXED_VECTORS = { start: 0xffffdc, count: 9 };
const LDC_ISP = [0xd5, 0x2f];
const LDC_INTB = [0xd5, 0x28];
const STACK_TOP = 0x2000;
const RESTARTS = 20;
const WRITES = 1500;
const PRCR_UNLOCKED = 0x0f;
/** These stop the clocks or reset the chip so readily that little else would be tried. */
const SYSTEM_REGISTERS = /^(PM\d|CM\d|PLC\d|VCR\d|WDC|WDTS|FMR\d)$/;

/** Queues inputs for a chip at time 0, and returns when the run is to end. */
type Stimulus = (random: Random, chip: Chip) => number;

const littleEndian = (value: number, bytes: number): number[] =>
  listOf(bytes, (i) => (value >> (8 * i)) & 0xff);

/**
 * The interpreter, watched and in small turns, has to end in the same state as the compiler,
 * unwatched and in large ones, and as a chip that takes over from a snapshot part of the way.
 */
function chipTarget(quickCases: number, prepare: () => Stimulus): Target {
  return {
    quickCases,
    prepare: () => {
      const stimulate = prepare();
      return (random) => {
        const [watched, compiled] = [false, 'eager' as const].map((jit) => new Chip({ jit }));
        for (const { diagnostics } of [watched, compiled])
          diagnostics.choose({ ignore: CATCH_KINDS });
        const endNs = stimulate(random, watched);
        compiled.machine.restore(watched.machine.save());
        for (const pin of watched.pins.names) watched.pins.pad(pin).net.watch(() => undefined);

        runInTurns(watched.machine, random.below(endNs), 1 + random.below(2000));
        const midway = fromPlainJson(toPlainJson(watched.machine.save())) as Snapshot;
        for (const register of watched.registers.all) {
          const meaning = `${register.peek()} ${register.spec.explain?.() ?? ''}`;
          check(!/NaN|undefined/.test(meaning), `${register.name} reads as ${meaning}`);
        }
        runInTurns(watched.machine, endNs, TURN_EFFORT / 100);
        const expected = watched.machine.save();

        runInTurns(compiled.machine, endNs);
        checkSameState(expected, compiled.machine, 'The compiled, unwatched run');
        compiled.machine.restore(midway);
        runInTurns(compiled.machine, endNs);
        checkSameState(expected, compiled.machine, 'The restored run');
        return 'agreed';
      };
    },
  };
}

/** Wild code soon sleeps or spins, so the chip is reset to another part of it again and again. */
export const firmware = chipTarget(2, () => (random, { probe, pins }) => {
  const forms = allForms();
  const code = random.oneIn(2)
    ? randomBytes(random, CODE.bytes)
    : listOf(CODE.bytes / 4, () => randomEncoding(random, random.pick(forms)).bytes).flat();
  probe.writeMemory(CODE.start, Uint8Array.from(code));
  const place = (): number => CODE.start + random.below(code.length);
  const setUp = [
    ...LDC_ISP,
    ...littleEndian(STACK_TOP, 3),
    ...LDC_INTB,
    ...littleEndian(FIXED_VECTORS.start, 3),
  ];
  let atNs = 0;
  for (let restart = 0; restart < RESTARTS; restart++) {
    const entries = listOf(FIXED_VECTORS.count, place);
    probe.writeMemory(
      FIXED_VECTORS.start,
      Uint8Array.from(entries.flatMap((entry) => littleEndian(entry, 4))),
      atNs,
    );
    probe.writeMemory(entries[entries.length - 1], Uint8Array.from(setUp), atNs);
    probe.reset(random.pick(['pin', 'power-on']), atNs);
    for (let i = 0; i < 6; i++)
      pins.set('NMI', i % 2 === 0 ? 1 : 0, (atNs += random.below(100_000)));
  }
  return atNs + 1;
});

function stirPins(random: Random, { pins, serial, can }: Chip, atNs: number): void {
  const pin = random.oneIn(50)
    ? random.pick(pins.names)
    : `P${6 + random.below(5)}_${random.below(8)}`;
  const kind = random.below(20);
  if (kind === 0) random.pick(serial.uarts).write(randomBytes(random, 2), atNs);
  else if (kind === 1)
    can.bus.send({ id: random.below(0x800), data: [...randomBytes(random, 2)] }, atNs);
  else if (kind === 2) pins.setVolts(pin, random.pick([null, 0, 2.5, 5, -1, 9]), atNs);
  else pins.set(pin, random.pick([0, 1, 'z']), atNs);
}

/** Any register may be written, but a few blocks get most, so that their modes are set going. */
export const registers = chipTarget(3, () => {
  const demo = readFirmware([DEMO_FIRMWARE]);
  return (random, chip) => {
    chip.probe.load(demo);
    const { all } = chip.registers;
    const blocks = listOf(4, () => random.pick(all).block.replace(/\d+$/, ''));
    const favoured = all.filter(({ block }) => blocks.some((name) => block.startsWith(name)));
    const protection = chip.registers.find('PRCR') as Register;
    const longestGapNs = random.pick([300, 3000, 20_000]);
    let atNs = 0;
    const write = ({ address, size }: Register, value: number): void =>
      chip.probe.writeMemory(address, Uint8Array.from(littleEndian(value, size)), atNs);
    for (let i = 0; i < WRITES; i++) {
      const register = random.pick(random.oneIn(3) ? all : favoured);
      if (SYSTEM_REGISTERS.test(register.name) && !random.oneIn(10)) continue;
      if (register.spec.protect) write(protection, PRCR_UNLOCKED);
      write(register, random.pick([random.value(2), random.below(8), 1 << random.below(8)]));
      stirPins(random, chip, (atNs += random.below(longestGapNs)));
    }
    return atNs + 100_000;
  };
});

import fc from 'fast-check';
import { Chip } from '../../../peripherals/chip';

const CODES = [
  0xff, 0x70, 0x50, 0x40, 0x41, 0x20, 0xa7, 0x77, 0x71, 0x75, 0xd0, 0xfa, 0xf5, 0xfd, 0,
];
const byte = fc.oneof(fc.constantFrom(...CODES), fc.nat(255));
const OPTIONS = { seed: 25, numRuns: 8 };

test('after any commands, a reset gives a readable flash that is ready', () => {
  const chip = new Chip();
  const address = fc.constantFrom(0x55, 0x57, 0xf000, 0xfd0001, 0xfffffe);
  const write = fc.tuple(address, fc.constantFrom(1, 2, 2, 2), byte);
  fc.assert(
    fc.property(fc.array(write, { minLength: 60, maxLength: 60 }), (writes) => {
      for (const [at, size, value] of writes) {
        if (!(chip.bus.peek(0x57) & 2)) for (const mode of [0, 2]) chip.bus.write(0x57, 1, mode);
        chip.bus.write(at, size, value);
        chip.machine.runUntil(chip.machine.nowNs + 30_000);
      }
      chip.probe.reset();
      expect(chip.bus.peek(0x57)).toBe(0x01);
      expect(chip.bus.peekBytes(0xf000, 4)).toEqual(chip.flash.view(0xf000, 0xf004));
    }),
    OPTIONS,
  );
});

test('the boot program takes in any bytes, and answers again after a reset', () => {
  const chip = new Chip();
  const [, uart] = chip.serial.uarts;
  const answers: number[] = [];
  uart.transmitted.watch((answer) => answers.push(answer));
  chip.pins.set('CNVSS', 1);
  chip.pins.set('P5_0', 1);
  chip.pins.set('P5_5', 0);
  const send = (bytes: number[]) => {
    chip.probe.reset();
    uart.write(Uint8Array.from(bytes));
    chip.machine.runUntil(chip.machine.nowNs + 100e9);
  };
  fc.assert(
    fc.property(fc.array(byte, { minLength: 100, maxLength: 100 }), (bytes) => {
      send(bytes);
      expect(uart.backlog).toBe(0);
      send([0xb1]);
      expect(answers.at(-1)).toBe(0xb1);
    }),
    OPTIONS,
  );
});

import type { CanFrame } from '../../../peripherals/can';
import { type Bench, MS, US } from '../../support/bench';
import { BIT_NS, bootCan, CAN_PIN, flags, reference, sample, slotBytes } from './support';

const FRAME = { id: 0x6f3, data: [0x00, 0xff, 0x5a] };

function started(program: string) {
  const booted = bootCan(program);
  const out = booted.bench.edges(CAN_PIN);
  booted.bench.run(1 * MS);
  return { ...booted, out, startNs: booted.bench.now };
}

function play(bench: Bench, bits: string, bitNs = BIT_NS) {
  [...bits].forEach((bit, i) =>
    bench.chip.pins.set('CAN0IN', bit === '1' ? 1 : 0, bench.now + i * bitNs),
  );
  return bench;
}

const flipped = (bits: string, at: number) =>
  bits.slice(0, at) + (bits[at] === '1' ? '0' : '1') + bits.slice(at + 1);

describe('a frame that is played on CAN0IN', () => {
  const { bits, ackSlot } = reference(FRAME);

  test('is acknowledged on CAN0OUT, and stored after six bits of end of frame', () => {
    const { bench, out, startNs } = started('receive_one');
    play(bench, bits).run((bits.length - 2) * BIT_NS);
    expect([bench.sfr('C0MCTL4'), flags(bench.chip, 'C0STR')]).toEqual([0x40, ['RECSTATE']]);
    expect(bench.run(BIT_NS).sfr('C0MCTL4')).toBe(0x41);
    expect(bench.runTo().readArray('slot_copy', 1, 9)).toEqual([
      0x1b,
      0x33,
      0,
      0,
      0,
      3,
      ...FRAME.data,
    ]);
    expect(sample(out, startNs, bits.length)).toBe(flipped('1'.repeat(bits.length), ackSlot));
    expect([flags(bench.run(20 * US).chip, 'C0STR'), bench.warnings]).toEqual([['RECSUCC'], []]);
  });

  test('may be extended or remote, and follow another after three bits', () => {
    const frames: CanFrame[] = [
      { id: 0x12345678, extended: true, data: [1, 2, 3, 4, 5, 6, 7, 8] },
      { id: 0x48d, remote: true, data: [], dlc: 4 },
      { id: 0x48d, data: [9] },
    ];
    const { bench } = started('receive_extended');
    play(bench, frames.map((frame) => reference(frame).bits).join('111')).run(1 * MS);
    expect(bench.readArray('slot_copy', 1).slice(5, 14)).toEqual([8, ...frames[0].data]);
    expect(slotBytes(bench.chip, 0).slice(5, 7)).toEqual([1, 9]);
    expect(bench.sfr('C0EFR')).toBe(0);
  });

  test.each([0.99, 1.01])('is followed by resynchronising at %f times the bit time', (scale) => {
    const long = { id: 0x6f3, data: Array(8).fill(0xcc) };
    const { bench } = started('receive_one');
    play(bench, reference(long).bits, BIT_NS * scale).runTo('finished', 1 * MS);
    expect(bench.readArray('slot_copy', 1).slice(6, 14)).toEqual(long.data);
  });

  test.each([
    ['STFE', '0000001', 5],
    ['FORME', flipped(bits, ackSlot - 1), ackSlot - 1],
    // Changing this bit of the identifier moves no stuff bit.
    ['CRCE', flipped(bits, 1), ackSlot + 1],
  ])(
    'gives %s and an error flag if it is spoilt, and the next one gets through',
    (flag, spoilt, at) => {
      const { bench, out, startNs } = started('receive_one');
      play(bench, spoilt).run(1 * MS);
      expect([flags(bench.chip, 'C0EFR'), bench.sfr('C0REC')]).toEqual([[flag, 'RCVE'], 1]);
      expect(sample(out, startNs, at + 8)).toBe(`${'1'.repeat(at + 1)}0000001`);
      expect(
        play(bench, bits)
          .run(1 * MS)
          .sfr('C0MCTL4'),
      ).toBe(0x41);
    },
  );

  test('is not acknowledged in bus monitoring mode', () => {
    const { bench, out, startNs } = started('monitor');
    expect(
      play(bench, bits)
        .run(1 * MS)
        .sfr('C0MCTL0'),
    ).toBe(0x41);
    expect(out.filter(({ t }) => t >= startNs)).toEqual([]);
  });

  test('keeps a frame from the outside node waiting until it is over', () => {
    const { bench, bus, frames } = started('echo');
    play(bench, bits);
    bus.send({ id: 0x100, extended: true, data: [] }, bench.now + 20 * BIT_NS);
    bench.run(2 * MS);
    expect(frames.map(({ frame }) => frame.id).sort()).toEqual([0x6f4, 0x100, 0x101].sort());
  });
});

test('a pulse on CAN0IN that ends before the sample point is no start of frame', () => {
  const { bench } = started('receive_one');
  play(bench, '01', BIT_NS / 4).run(100 * US);
  expect([bench.sfr('C0STR'), bench.sfr('C0EFR')]).toEqual([0, 0]);
});

test('a wire from CAN0OUT to CAN0IN does not make the module receive its own frame', () => {
  const { bench, frames } = bootCan('send_one', {
    wire: ({ pins }) => pins.pad('CAN0OUT').net.join(pins.pad('CAN0IN').net),
  });
  bench.runTo().run(1 * MS);
  expect([frames.length, flags(bench.chip, 'C0STR')]).toEqual([1, ['TRMSUCC']]);
});

import fc from 'fast-check';
import { UserError } from '../../../core/user-error';
import { MOST_WAITING_FRAMES } from '../../../peripherals/can/bus';
import { arbitrationRank, encodeFrame } from '../../../peripherals/can/frame-bits';
import { Chip } from '../../../peripherals/chip';
import { MS, US } from '../../support/bench';
import {
  BIT_NS,
  bootCan,
  CAN_PIN,
  firstFall,
  flags,
  reference,
  sample,
  slotBytes,
  writeRegister,
} from './support';

const anyFrame = fc
  .record({
    id: fc.nat(0x1fffffff),
    extended: fc.boolean(),
    remote: fc.boolean(),
    data: fc.array(fc.oneof(fc.nat(255), fc.constantFrom(0, 255)), { maxLength: 8 }),
  })
  .map(({ id, extended, remote, data }) => ({
    id: extended ? id : id >> 18,
    extended,
    remote,
    data: remote ? [] : data,
    dlc: data.length,
  }));

describe('a frame on the wire', () => {
  test('has the bits, CRC and stuffing of CAN 2.0B', () => {
    const check = fc.property(anyFrame, (frame) => {
      expect(encodeFrame(frame).bits.join('')).toBe(reference(frame).bits);
    });
    fc.assert(check, { seed: 1, numRuns: 300 });
  });

  test('wins arbitration if it is the first to send a dominant bit', () => {
    const check = fc.property(anyFrame, anyFrame, fc.boolean(), (a, other, sameBase) => {
      const base = a.extended ? a.id >> 18 : a.id;
      const b = sameBase ? { ...other, id: other.extended ? base * 2 ** 18 : base } : other;
      fc.pre(arbitrationRank(a) !== arbitrationRank(b));
      expect(arbitrationRank(a) < arbitrationRank(b)).toBe(reference(a).bits < reference(b).bits);
    });
    fc.assert(check, { seed: 2, numRuns: 300 });
  });
});

describe('sending', () => {
  const small = { id: 0x14, data: [1] };

  test('a frame takes its true length and shows its bits on CAN0OUT and CAN0IN', () => {
    const { bench, frames } = bootCan('send_one');
    const [out, line] = [bench.edges(CAN_PIN), bench.edges('P7_7')];
    bench.runTo().run(1 * MS);
    const { bits, ackSlot } = reference(small);
    const startNs = firstFall(out);
    expect(bits).toHaveLength(44 + 8 + 3);
    expect(frames).toEqual([{ t: startNs + 55 * BIT_NS, sender: 'chip', frame: small }]);
    expect(sample(out, startNs, 55)).toBe(bits);
    expect(sample(line, startNs, 55)).toBe(`${bits.slice(0, ackSlot)}0${bits.slice(ackSlot + 1)}`);
    expect(bench.warnings).toEqual([]);
  });

  test('the status bits follow Figure 23.38', () => {
    const { bench } = bootCan('send_one');
    bench.runTo().run(60 * US);
    expect([bench.sfr('C0MCTL3'), bench.sfr('C0STR')]).toEqual([0x82, 0x0040]);
    bench.run(200 * US);
    expect([bench.sfr('C0MCTL3'), bench.sfr('C0STR')]).toEqual([0x81, 0x0013]);
    expect(flags(bench.chip, 'C0SISTR')).toEqual(['SIS3']);
    // 11 bits of waiting for an idle bus, and the frame.
    expect(slotBytes(bench.chip, 3).slice(14)).toEqual([0, 11 + 55]);
    expect(bench.chip.registers.find('C0CONR')!.spec.explain!()).toBe(
      '500 kbit/s, 16 quanta, sampled at 75%',
    );
  });

  test('an extended frame carries 29 identifier bits and eight bytes', () => {
    const { bench, frames } = bootCan('send_extended');
    bench.runTo().run(1 * MS);
    const data = [0x00, 0x11, 0x22, 0x33, 0x44, 0x55, 0x66, 0x77];
    expect(frames.map(({ frame }) => frame)).toEqual([{ id: 0x12345678, extended: true, data }]);
  });

  test('the lowest slot goes first, with three bits between frames', () => {
    const { bench, frames } = bootCan('send_three');
    bench.runTo().run(1 * MS);
    expect(frames.map(({ frame }) => frame.data[0])).toEqual([2, 5, 9]);
    expect(frames[1].t - frames[0].t).toBe((3 + reference(frames[1].frame).bits.length) * BIT_NS);
  });

  test('the outside node contends by identifier', () => {
    const { bench, bus, frames } = bootCan('send_three');
    bus.send({ id: 0x400, data: [] });
    bus.send({ id: 0x7ff, data: [], remote: true });
    bench.runTo().run(1 * MS);
    expect(frames.map(({ sender, frame }) => [sender, frame.id])).toEqual([
      ['outside', 0x400],
      ['chip', 0x7ff],
      ['chip', 0x300],
      ['chip', 0x001],
      ['outside', 0x7ff],
    ]);
  });

  test('clearing the request aborts a waiting frame, but not one under way', () => {
    const { bench, frames } = bootCan('send_three');
    bench.runTo().run(60 * US);
    writeRegister(bench.chip, 'C0MCTL2', 0);
    writeRegister(bench.chip, 'C0MCTL5', 0);
    bench.run(1 * MS);
    expect(frames.map(({ frame }) => frame.data[0])).toEqual([2, 9]);
  });

  test('a single-shot slot gives up on losing arbitration', () => {
    const { bench, bus, frames } = bootCan('send_single_shot');
    bus.send({ id: 0x3ff, data: [] });
    bench.runTo().run(1 * MS);
    expect(frames.map(({ sender }) => sender)).toEqual(['outside']);
    expect([bench.sfr('C0MCTL3'), flags(bench.chip, 'C0SSSTR')]).toEqual([0, ['SSS3']]);
  });

  test('frames reach the bus without CAN0OUT on a pin, with a warning', () => {
    const { bench, frames } = bootCan('send_unrouted');
    bench.runTo().run(1 * MS);
    expect(frames).toHaveLength(1);
    expect(bench.warnings.map(({ message }) => message)).toEqual([
      expect.stringContaining('CAN0OUT is on neither'),
    ]);
  });
});

describe('receiving', () => {
  test('a frame sent before the chip is ready waits, and is stored with its time stamp', () => {
    const { bench, bus } = bootCan('receive_one');
    const frame = { id: 0x6f3, data: [0xde, 0xad] };
    const out = bench.edges(CAN_PIN);
    bus.send(frame);
    bench.runTo();
    const { bits } = reference(frame);
    const stamp = Math.floor((11 + bits.length - 1) / 3);
    expect(bench.readArray('slot_copy', 1)).toEqual([
      ...[0x1b, 0x33, 0, 0, 0, 2],
      ...[0xde, 0xad, 0, 0, 0, 0, 0, 0],
      ...[0, stamp],
    ]);
    expect([bench.sfr('C0MCTL4'), bench.sfr('C0STR')]).toEqual([0x41, 0x0024]);
    const [ack, end] = out.slice(-2);
    expect([ack.level, end.t - ack.t]).toEqual([0, BIT_NS]);
  });

  test("C0AFS gives the table index and bit of the manual's example", () => {
    const { bench, bus } = bootCan('receive_one');
    bus.send({ id: 0x6f3, data: [] });
    expect(bench.runTo().readArray('results', 2, 1)).toEqual([0x08de]);
  });

  test('TSRESET clears the time stamp counter', () => {
    const { bench } = bootCan('masks');
    bench.runTo().run(1 * MS);
    writeRegister(bench.chip, 'C0CTLR0', 0x0400);
    bench.run(300 * BIT_NS);
    expect([bench.sfr('C0TSR'), bench.sfr('C0CTLR0')]).toEqual([300, 0]);
  });

  test('a slot takes only frames of its own format', () => {
    const { bench, bus } = bootCan('receive_extended');
    bus.send({ id: 0x12345679, extended: true, data: [1] });
    bus.send({ id: 0x12345678, extended: true, data: [2] });
    bench.runTo();
    expect(bench.readArray('slot_copy', 1, 7)).toEqual([0x12, 0x0d, 0x1, 0x59, 0x38, 1, 2]);
    expect([bench.sfr('C0MCTL0'), bench.sfr('C0MCTL1')]).toEqual([0x40, 0x41]);
  });

  test.each([
    [0x12a, ['SIS1']],
    [0x130, []],
    [0x505, ['SIS14']],
    [0x700, ['SIS15']],
    [0x701, []],
  ])('the masks send ID %i to %j', (id, slots) => {
    const { bench, bus } = bootCan('masks');
    bus.send({ id, data: [] });
    bench.runTo().run(300 * US);
    expect(flags(bench.chip, 'C0SISTR')).toEqual(slots);
    expect(flags(bench.chip, 'C0STR')).toEqual(['RECSUCC']);
  });

  test('a second frame overwrites an unread one and sets MSGLOST', () => {
    const { bench, bus } = bootCan('masks');
    bus.send({ id: 0x121, data: [1] });
    bus.send({ id: 0x122, data: [2] });
    bench.runTo().run(1 * MS);
    expect([bench.sfr('C0MCTL1'), bench.sfr('C0MCTL2')]).toEqual([0x45, 0x40]);
    expect(slotBytes(bench.chip, 1).slice(0, 7)).toEqual([0x04, 0x22, 0, 0, 0, 1, 2]);
  });

  test('in BasicCAN mode slots 14 and 15 take data and remote frames in turn', () => {
    const { bench, bus } = bootCan('basic_can');
    const controls = () => [bench.sfr('C0MCTL14'), bench.sfr('C0MCTL15')];
    bus.send({ id: 0x222, data: [1] });
    bus.send({ id: 0x222, data: [], remote: true, dlc: 4 });
    bench.runTo().run(500 * US);
    expect(controls()).toEqual([0x41, 0x49]);
    bus.send({ id: 0x222, data: [3] });
    bench.run(200 * US);
    expect(controls()).toEqual([0x45, 0x49]);
    expect(flags(bench.chip, 'C0STR')).toContain('STATE_BASICCAN');
  });

  test('traffic on CAN0IN wakes a sleeping chip through INT1, in time for the retry', () => {
    const { bench, bus, frames } = bootCan('sleep_until_traffic');
    bus.send({ id: 0x123, data: [7] }, 5 * MS);
    bench.runTo().run(10 * US);
    expect(frames).toHaveLength(1);
    expect(frames[0].t).toBeGreaterThan(5 * MS + 2 * 55 * BIT_NS);
    expect(bench.warnings).toEqual([]);
  });
});

describe('remote frames', () => {
  test('a slot that asks sends the remote frame and then takes the data', () => {
    const { bench, bus, frames } = bootCan('remote_frames');
    bench.runTo();
    expect(bench.sfr('C0MCTL2') & ~0x02).toBe(0xa8);
    bench.run(300 * US);
    expect(frames.map(({ frame }) => frame)).toEqual([
      { id: 0x102, remote: true, dlc: 3, data: [] },
    ]);
    expect(bench.sfr('C0MCTL2')).toBe(0xa0);
    bus.send({ id: 0x102, data: [1, 2, 3] });
    expect(bench.run(300 * US).sfr('C0MCTL2')).toBe(0xa1);
  });

  test('data that comes first makes the remote frame unnecessary', () => {
    const { bench, bus, frames } = bootCan('remote_frames');
    bus.send({ id: 0x102, data: [1] });
    bench.runTo().run(1 * MS);
    expect(frames.map(({ sender }) => sender)).toEqual(['outside']);
    expect(bench.sfr('C0MCTL2')).toBe(0xa1);
  });

  test('a slot answers by itself unless RSPLOCK is set', () => {
    const { bench, bus, frames } = bootCan('remote_frames');
    bench.runTo().run(300 * US);
    bus.send({ id: 0x101, remote: true, data: [] });
    bus.send({ id: 0x100, remote: true, data: [], dlc: 2 });
    bench.run(1 * MS);
    expect(frames.slice(3)).toMatchObject([{ sender: 'chip', frame: { data: [0xab, 0xcd] } }]);
    expect([bench.sfr('C0MCTL0'), bench.sfr('C0MCTL1')]).toEqual([0x61, 0x70]);
  });
});

describe('modes', () => {
  test('loopback stores its own frame, but needs an ACK from elsewhere', () => {
    const { bench, bus } = bootCan('loopback');
    bus.setAcknowledge(false);
    expect(
      bench
        .runTo()
        .run(500 * US)
        .sfr('C0MCTL7'),
    ).toBe(0x40);
    bus.setAcknowledge(true);
    expect(bench.run(500 * US).sfr('C0MCTL7')).toBe(0x41);
    expect(flags(bench.chip, 'C0STR')).toEqual(['TRMSUCC', 'STATE_LOOPBACK']);
  });

  test('self-test needs no bus, and leaves CAN0OUT high', () => {
    const { bench, bus, frames } = bootCan('self_test');
    const out = bench.edges(CAN_PIN);
    bus.setAcknowledge(false);
    bench.runTo().run(500 * US);
    expect(slotBytes(bench.chip, 7)[6]).toBe(0x99);
    expect([frames, out.map(({ level }) => level)]).toEqual([[], [1]]);
  });

  test('bus monitoring receives without driving CAN0OUT', () => {
    const { bench, bus } = bootCan('monitor');
    const out = bench.edges(CAN_PIN);
    bus.injectErrors(1, 'form');
    bus.send({ id: 0x345, data: [6] });
    bench.runTo().run(1 * MS);
    expect([bench.sfr('C0MCTL0'), slotBytes(bench.chip, 0)[6]]).toEqual([0x41, 6]);
    expect(out.map(({ level }) => level)).toEqual([1]);
  });

  test('each rule that firmware breaks gives one warning', () => {
    const { bench } = bootCan('break_rules');
    expect(bench.runTo().readArray('results', 2, 1)).toEqual([1]);
    expect(bench.warnings.map(({ section }) => section)).toEqual([
      ...['23.1.3', '23.1', '23.1.5', '23.1.1.1', '23.1.1', '23.1.20.7'],
    ]);
  });
});

describe('interrupts', () => {
  const logged = ({ bench }: ReturnType<typeof bootCan>) =>
    bench.readArray('results', 2, bench.read('log_count'));

  test('with INTSEL, each kind has its own, and only enabled slots request one', () => {
    const rig = bootCan('separate_interrupts');
    rig.bus.injectErrors(1);
    rig.bench.runTo().run(500 * US);
    for (const id of [0x111, 0x222, 0x111]) rig.bus.send({ id, data: [] });
    rig.bench.run(500 * US);
    expect(logged(rig)).toEqual([0x304, 0x206, 0x101, 0x101]);
  });

  test('without INTSEL, one event requests all three, and hides others until it is cleared', () => {
    const rig = bootCan('combined_interrupts');
    rig.bench.runTo().run(500 * US);
    rig.bus.send({ id: 0x111, data: [] });
    rig.bench.run(500 * US);
    expect(logged(rig)).toEqual([0x106, 0x206, 0x300]);
    writeRegister(rig.bench.chip, 'C0SISTR', 0);
    rig.bus.send({ id: 0x111, data: [] });
    rig.bench.run(500 * US);
    expect(logged(rig).slice(3)).toEqual([0x101, 0x201, 0x300]);
  });

  test('going error-passive and going bus-off each request one', () => {
    const rig = bootCan('state_interrupts');
    rig.bus.injectErrors(32);
    rig.bench.runTo().run(4 * MS);
    expect(logged(rig)).toEqual([0x306, 0x305]);
  });
});

describe('what the outside may send', () => {
  const { bus } = new Chip().can;

  test.each([
    [{ id: 0x800, data: [] }, /set extended/],
    [{ id: 2 ** 29, data: [], extended: true }, /0x1FFFFFFF/],
    [{ id: 1.5, data: [] }, /whole number/],
    [{ id: 1, data: Array(9).fill(0) }, /at most 8/],
    [{ id: 1, data: [0, 256] }, /data\[1\]/],
    [{ id: 1, data: [0], remote: true }, /as dlc/],
    [{ id: 1, data: [0], dlc: 2 }, /does not fit/],
  ])('%j is refused', (frame, message) => {
    expect(() => bus.send(frame)).toThrow(message);
  });

  test('an unknown kind or count of errors is refused', () => {
    expect(() => bus.injectErrors(-1)).toThrow(UserError);
    expect(() => bus.injectErrors(1, 'noise' as never)).toThrow(/bit, stuff/);
  });

  test('the queue is bounded', () => {
    for (let i = 0; i < MOST_WAITING_FRAMES; i++) bus.send({ id: 1, data: [] });
    expect(() => bus.send({ id: 1, data: [] })).toThrow(/already waiting/);
  });
});

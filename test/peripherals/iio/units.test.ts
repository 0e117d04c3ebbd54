import type { Chip } from '../../../peripherals/chip';
import { type Bench, type BenchOptions, boot, MS, US } from '../../support/bench';
import { decodeWithSigrok } from '../../support/sigrok';
import { describeWithTools } from '../../support/tools';

type Edges = ReturnType<Bench['edges']>;

function start(program: string, settings: Record<string, number> = {}, options?: BenchOptions) {
  const bench = boot('iio/units', program, options);
  const all = { format: 0, polarity: 0, expansion: 0, ...settings };
  for (const [name, value] of Object.entries(all)) bench.write(name, value);
  return bench;
}

const joining = (a: string, b: string) => ({
  wire: (chip: Chip) => chip.pins.find(a).net.join(chip.pins.find(b).net),
});
const received = (bench: Bench) => bench.readArray('received', 2, bench.read('received_count'));
const lsbFirst = (byte: number) => [...byte.toString(2).padStart(8, '0')].reverse().join('');
const levelAt = (edges: Edges, ns: number) => edges.findLast(({ t }) => t <= ns)!.level;
/** The first change is the pin being handed to the unit. */
const rises = (clock: Edges) => clock.slice(1).flatMap(({ t, level }) => (level === 1 ? [t] : []));
const clockedBits = (clock: Edges, data: Edges) =>
  rises(clock)
    .map((t) => levelAt(data, t))
    .join('');

describe('clock synchronous mode', () => {
  test('unit 0 sends and receives two bytes back to back on f2n', () => {
    const bench = start('master_on_0', {}, joining('P15_0', 'P15_2'));
    const [data, clock] = [bench.edges('P15_0'), bench.edges('P15_1')];
    expect(received(bench.runTo())).toEqual([0x35, 0xc6]);
    expect(clockedBits(clock, data)).toBe(lsbFirst(0x35) + lsbFirst(0xc6));
    expect(Math.abs(rises(clock)[15] - rises(clock)[0] - 15 * 937.5)).toBeLessThan(1);
    expect(bench.warnings).toEqual([]);
  });

  test.each([
    ['UFORM sends the MSB first', { format: 0x40 }, '00110101', 0x35],
    ['OPOL inverts what is sent', { polarity: 0x80 }, lsbFirst(0xca), 0xca],
    ['IPOL inverts what is received', { polarity: 0x40 }, lsbFirst(0x35), 0xca],
  ])('%s', (_, settings, bits, byte) => {
    const bench = start('master_on_0', settings, joining('P15_0', 'P15_2'));
    const [data, clock] = [bench.edges('P15_0'), bench.edges('P15_1')];
    expect(received(bench.runTo())[0]).toBe(byte);
    expect(clockedBits(clock, data).slice(0, 8)).toBe(bits);
  });

  test('as a slave it follows the clock on ISCLK0', () => {
    const bench = start('slave_on_0').run(1 * MS);
    const { pins } = bench.chip;
    let sent = '';
    for (const bit of lsbFirst(0x12) + lsbFirst(0xef)) {
      pins.set('P15_1', 0);
      pins.set('P15_2', bit === '1' ? 1 : 0);
      sent += bench.run(3 * US).level('P15_0');
      pins.set('P15_1', 1);
      bench.run(3 * US);
    }
    expect([sent, received(bench)]).toEqual([lsbFirst(0x35) + lsbFirst(0xc6), [0x12, 0xef]]);
  });

  test('with IRS the interrupt waits for the last bit, and an unread byte gives an overrun', () => {
    const bench = start('overrun_on_f8');
    const clock = bench.edges('P15_1');
    expect(received(bench.runTo())).toEqual([0x37, 0x37, 0x10ff]);
    expect(rises(clock)[7] - rises(clock)[0]).toBe(7 * 250);
  });

  test('unit 1 takes its clock from channel 3, and its pins from channels 0 and 1', () => {
    const bench = start('master_on_1', {}, joining('P11_0', 'P11_2'));
    const [data, clock] = [bench.edges('P11_0'), bench.edges('P11_1')];
    expect(received(bench.runTo())).toEqual([0x35]);
    expect(clockedBits(clock, data)).toBe(lsbFirst(0x35));
    expect(rises(clock)[7] - rises(clock)[0]).toBe(7 * 10 * US);
    expect(bench.warnings).toEqual([]);
  });
});

describe('UART mode', () => {
  const BIT_NS = 10 * US;
  const EVEN_TWO_STOPS = 0x38;

  test.each([
    ['8N1', 0, `0${lsbFirst(0x4f)}10${lsbFirst(0x4b)}1`],
    ['8E2', EVEN_TWO_STOPS, `0${lsbFirst(0x4f)}1110${lsbFirst(0x4b)}011`],
    ['8O1, MSB first', 0x60, '00100111101' + '00100101111'],
  ])('sends and receives %s', (_, format, bits) => {
    const bench = start('uart', { format }, joining('P11_0', 'P11_2'));
    const line = bench.edges('P11_0');
    bench.run(1 * MS);
    const seen = [...bits].map((_, i) => levelAt(line, line[1].t + (i + 0.5) * BIT_NS));
    expect([seen.join(''), received(bench)]).toEqual([bits, [0x4f, 0x4b]]);
    expect(bench.warnings).toEqual([]);
  });

  test('flags parity and framing errors, and ignores a glitch', () => {
    const bench = start('uart', { format: EVEN_TWO_STOPS }).run(1 * MS);
    const { pins } = bench.chip;
    pins.set('P11_2', 0);
    bench.run(2 * US);
    for (const bit of `10${lsbFirst(0x01)}0110${lsbFirst(0x03)}0101`) {
      pins.set('P11_2', bit === '1' ? 1 : 0);
      bench.run(BIT_NS);
    }
    expect(received(bench)).toEqual([0x4001, 0x2003]);
  });

  describeWithTools(['sigrok-cli'], 'with sigrok', () => {
    test('the line decodes at 100000 baud', () => {
      const bench = start('uart');
      while (bench.level('P11_0') !== 1 && bench.now < 1 * MS) bench.run(100);
      const decoder = 'uart:rx=P11_0:baudrate=100000';
      const decoding = { signals: ['P11_0'], decoder, annotations: 'uart=rx-data', sampleNs: 100 };
      expect(decodeWithSigrok(bench, decoding, () => bench.run(400 * US))).toEqual(['4F', '4B']);
    });
  });
});

describe('HDLC mode', () => {
  const DIGITS = [...Buffer.from('123456789')];
  /** What is left in a CRC-16/X-25 register after a frame with its right check sequence. */
  const GOOD_RESIDUE = 0xf0b8;
  const FLAG = '01111110';

  test('a frame gets the standard check sequence, and comes back with the good residue', () => {
    const bench = start('hdlc_on_0').runTo();
    // The published check value of CRC-16/X-25 is 906E.
    expect(received(bench).slice(0, 13)).toEqual([0x7e, ...DIGITS, 0x6e, 0x90, 0x7e]);
    expect(bench.readArray('crcs', 2).slice(11, 13)).toEqual([GOOD_RESIDUE, 0xffff]);
    expect([bench.sfr('IIO4IR'), bench.warnings]).toEqual([0x80, []]);
  });

  test.each([
    ['CRC-16/MODBUS', 0x40, 0x4b37],
    ['CRC-16/ARC', 0x42, 0xbb3d],
    ['CRC-16/KERMIT', 0x02, 0x2189],
  ])('the settings for %s give its published check value', (_, expansion, check) => {
    expect(start('hdlc_on_0', { expansion }).runTo().read('sent_crc')).toBe(check);
  });

  test('unit 1 stuffs a 0 after five 1s, and takes it out again', () => {
    const bench = start('hdlc_on_1').runTo();
    const fcs = ~bench.read('sent_crc');
    const frame = [0xff, 0x7e, 0x3f, fcs & 0xff, (fcs >> 8) & 0xff];
    const stuffed = frame.map(lsbFirst).join('').replaceAll('11111', '111110');
    const wire = bench.readArray('wire', 1, bench.read('wire_count')).map(lsbFirst).join('');
    expect(wire).toBe((FLAG + stuffed + FLAG + FLAG).slice(0, 64));
    expect(received(bench)).toEqual([0x7e, ...frame, 0x7e]);
    expect(bench.readArray('crcs', 2)[5]).toBe(GOOD_RESIDUE);
  });

  test.each([
    [0, [0, 0x80, 0, 0x10]],
    [0x08, [0, 0x84, 0, 0x14]],
  ])('flags and aborts are found at any alignment, with BSINT at %i', (expansion, causes) => {
    const bench = start('hdlc_abort', { expansion }).runTo();
    expect(bench.readArray('causes', 1, 4)).toEqual(causes);
    expect(received(bench)[1]).toBe(0x5a);
    expect(bench.chip.bus.peek(0xea)).toBe(0x03);
  });

  test('conversion waits while GiTO is unread', () => {
    expect(received(start('hdlc_unread').runTo())).toEqual([1, 2, 3]);
  });
});

import { Machine } from '../../../core/machine/machine';
import { CanBus } from '../../../peripherals/can';
import { Chip } from '../../../peripherals/chip';
import { fixture, MS } from '../../support/bench';
import { BIT_NS, CAN_PIN, firstFall, flags, reference, sample, slotBytes } from './support';

interface Role {
  program: string;
  own_id?: number;
  half_rate?: number;
  xtalHz?: number;
}

const image = fixture('can/can');
const addressOf = (symbol: string) => image.symbols.find(symbol)!.address;

/** Chips `a`, `b` and so on, on one CAN bus. The first two cross UART0 and P0_0 to P1_0 too. */
function network(...roles: Role[]) {
  const machine = new Machine();
  const canBus = new CanBus(machine);
  const chips = roles.map(({ xtalHz }, i) => new Chip({ machine, canBus, xtalHz, name: 'abc'[i] }));
  for (const [from, to] of chips.length > 1 ? [chips, chips.slice(0, 2).reverse()] : []) {
    from.pins.find('TxD0').net.join(to.pins.find('RxD0').net);
    from.pins.find('P0_0').net.join(to.pins.find('P1_0').net);
  }
  roles.forEach(({ program, own_id = 0, half_rate = 0 }, i) => {
    const write = (symbol: string, value: number) => {
      const bytes = Uint8Array.of(value, value >> 8, value >> 16, 0);
      chips[i].probe.writeMemory(
        addressOf(symbol),
        bytes.slice(0, image.symbols.find(symbol)!.size),
      );
    };
    chips[i].probe.load(image);
    write('selected_program', addressOf(program));
    write('own_id', own_id);
    write('half_rate', half_rate);
  });
  const frames: { t: number; sender: string; id: number; data: readonly number[] }[] = [];
  canBus.frames.watch(({ sender, frame }) => frames.push({ t: machine.nowNs, sender, ...frame }));
  return { machine, canBus, chips, frames };
}

const sfr = (chip: Chip, name: string) => chip.registers.find(name)!.peek();
const contender = (id: number, byte = 0): Role => ({
  program: 'contend',
  own_id: id | (byte << 11),
});

describe('chips on one CAN bus', () => {
  test('the lower identifier wins, and the loser receives it and then sends its own', () => {
    const { machine, chips, frames } = network(contender(0x133, 1), contender(0x123, 2));
    const out: { t: number; level: unknown }[] = [];
    chips[0].pins.find(CAN_PIN).net.watch((level) => out.push({ t: machine.nowNs, level }));
    machine.runUntil(2 * MS);
    expect(frames).toMatchObject([
      { sender: 'b', id: 0x123, data: [2] },
      { sender: 'a', id: 0x133, data: [1] },
    ]);
    expect(chips.map((chip) => slotBytes(chip, 1)[6])).toEqual([2, 1]);
    expect(chips.map((chip) => sfr(chip, 'C0EFR'))).toEqual([0, 0]);
    // The loser drives up to the bit it loses at, and after that only the ACK.
    const { ackSlot } = reference({ id: 0x123, data: [2] });
    expect(sample(out, firstFall(out), ackSlot + 2)).toBe('00010011'.padEnd(ackSlot, '1') + '01');
    expect(frames[1].t - frames[0].t).toBe((3 + reference(frames[1]).bits.length) * BIT_NS);
  });

  test('nobody acknowledges a chip that is alone on it', () => {
    const { machine, chips, frames } = network(contender(1));
    machine.runUntil(10 * MS);
    expect([frames, sfr(chips[0], 'C0TEC')]).toEqual([[], 128]);
  });

  test('one identifier with two contents gives bit errors until one sender is passive', () => {
    const { machine, chips, frames } = network(contender(5, 1), contender(5, 2), contender(9));
    machine.runUntil(10 * MS);
    expect(frames.map(({ sender }) => sender).sort()).toEqual(['a', 'b', 'c']);
    expect(flags(chips[1], 'C0EFR')).toContain('BITE0');
    expect(flags(chips[1], 'C0EISTR')).toContain('EPIS');
  });

  test('a chip at another bit rate spoils frames until it is error-passive', () => {
    const slow = { program: 'masks', half_rate: 1 };
    const { machine, chips, frames } = network(contender(0x700), slow, { program: 'masks' });
    machine.runUntil(1 * MS);
    machine.runUntil(10 * MS);
    expect(frames).toMatchObject([{ sender: 'a' }]);
    expect(chips.slice(1).map((chip) => sfr(chip, 'C0MCTL15'))).toEqual([0x40, 0x41]);
  });

  test('a chip that sends at another bit rate gets nothing through', () => {
    const { machine, chips, frames } = network(
      { program: 'masks' },
      { ...contender(0x700), half_rate: 1 },
    );
    machine.runUntil(10 * MS);
    expect(frames).toEqual([]);
    expect(flags(chips[0], 'C0EFR')).toEqual(['STFE', 'RCVE']);
    expect(flags(chips[1], 'C0STR')).toContain('STATE_ERRPAS');
  });

  test('crystals that differ within the tolerance get along', () => {
    const { machine, frames } = network(contender(1), { ...contender(2), xtalHz: 31_700_000 });
    machine.runUntil(2 * MS);
    expect(frames.map(({ sender }) => sender)).toEqual(['a', 'b']);
  });

  test("a bus refuses another machine's chip", () => {
    expect(() => new Chip({ canBus: new CanBus(new Machine()) })).toThrow(/same machine/);
  });
});

const relays = [
  { program: 'relay', own_id: 1 },
  { program: 'relay', own_id: 0 },
];

test('two chips pass a count by UART, and each sees the other toggle a wire', () => {
  const { machine, chips } = network(...relays);
  machine.runUntil(3 * MS);
  const results = chips.map((chip) =>
    [0, 2, 4, 6].map((offset) => chip.bus.peek(addressOf('results') + offset, 2)),
  );
  expect(results).toEqual([
    [0x001, 0x103, 0x005, 0x107],
    [0x102, 0x004, 0x106, 0x008],
  ]);
});

test.each([
  ['CAN', [contender(5, 1), { ...contender(5, 2), xtalHz: 31_900_000 }, { program: 'echo' }]],
  ['UART and wires', relays],
])('chips joined by %s run the same however the run is cut up or moved', (_, roles) => {
  const build = () => {
    const rig = network(...roles);
    rig.canBus.send({ id: 0x20, data: [1, 2] }, 700_000);
    return rig;
  };
  const whole = build();
  whole.machine.runUntil(3 * MS);

  let cut = build();
  const frames = [];
  for (let slice = 1; cut.machine.nowNs < 3 * MS; slice++) {
    cut.machine.runUntil(Math.min(3 * MS, cut.machine.nowNs + slice * 317), 50 + slice * 40);
    if (slice % 40 !== 0) continue;
    const snapshot = cut.machine.save();
    frames.push(...cut.frames);
    cut = build();
    cut.machine.restore(snapshot);
  }
  expect([...frames, ...cut.frames]).toEqual(whole.frames);
  expect(cut.machine.save()).toEqual(whole.machine.save());
});

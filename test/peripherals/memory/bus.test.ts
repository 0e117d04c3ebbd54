import { Chip } from '../../../peripherals/chip';
import type { ExternalMemory } from '../../../peripherals/options';
import { type Bench, type BenchOptions, MS, US } from '../../support/bench';
import { complaints, CYCLE_NS, script } from '../../support/register-script';

const INTERNAL = 0x2000;
const EXTERNAL = 0x100000;
const EXPANSION = 'PM0=81';
const RAM: ExternalMemory = { kind: 'ram', start: EXTERNAL, size: 0x1000 };
const ROM: ExternalMemory = { kind: 'rom', start: 0xfe0000, size: 0x20000 };
const ROMLESS = { part: 'M30842S', externalMemory: [RAM, ROM] };
/** Seven NOPs and an RTS. */
const ROUTINE = Uint8Array.of(0xde, 0xde, 0xde, 0xde, 0xde, 0xde, 0xde, 0xdf);

function access(writes: string, program: string, target: number, options: BenchOptions = {}) {
  return script(writes, program, { externalMemory: [RAM], ...options }).write('target', target);
}

function cyclesBetweenMarkers(bench: Bench) {
  const start = bench.runTo('before').now;
  return (bench.runTo('after').now - start) / CYCLE_NS;
}

/** How much longer a program takes on `target` than on internal RAM, whose bus cycle is 1. */
function extraCycles(writes: string, program: string, target: number, options?: BenchOptions) {
  const [there, here] = [target, INTERNAL + (target & 1)].map((address) => {
    const bench = access(writes, program, address, options).runTo('written');
    if (program === 'then_call') bench.chip.probe.writeMemory(address, ROUTINE);
    const cycles = cyclesBetweenMarkers(bench);
    expect(complaints(bench)).toEqual([]);
    return cycles;
  });
  return there - here;
}

describe('processor modes', () => {
  it('reach external RAM in memory expansion mode, and not in single-chip mode', () => {
    const expanded = access(EXPANSION, 'then_store_and_load', EXTERNAL).runTo();
    expect([expanded.read('loaded'), ...complaints(expanded)]).toEqual([0x12345678]);
    const single = access('', 'then_store_and_load', EXTERNAL).runTo();
    expect(single.read('loaded')).toBe(0xffffffff);
    expect(complaints(single)).toContain('reserved-access 3');
  });

  it('say so when nothing is attached where firmware looks', () => {
    const bench = access(EXPANSION, 'then_store_and_load', 0x200000).runTo();
    expect(bench.read('loaded')).toBe(0xffffffff);
    expect(bench.warnings[0].message).toMatch(/0x200000, where nothing is attached/);
  });

  it.each([
    ['00', [0x010000, 0x3fffff, 0xefffff], [0x00e000, 0xf00000]],
    ['01', [0x200000, 0xdfffff], [0xe00000]],
    ['03', [0x100000, 0x2fffff, 0xc00000, 0xe00000], [0x0fffff, 0x300000, 0xd00000]],
  ])('divide the external space by PM1=%s as in Figure 7.3', (pm1, external, reserved) => {
    const { probe } = script(`PM1=${pm1} ${EXPANSION}`).runTo().chip;
    expect(external.filter((address) => !probe.isMapped(address, 1))).toEqual([]);
    expect(reserved.filter((address) => probe.isMapped(address, 1))).toEqual([]);
  });

  it('start a ROMless part from external ROM, as wide as BYTE says', () => {
    const bench = script('', 'write_all', ROMLESS).runTo();
    expect([bench.sfr('PM0'), bench.sfr('DS'), ...complaints(bench)]).toEqual([0x03, 0x08]);
    bench.chip.pins.set('BYTE', 1);
    bench.chip.probe.reset();
    expect(bench.runTo('restarted').sfr('DS')).toBe(0);
  });

  it('hide the internal ROM for good after a reset with CNVSS high', () => {
    const { pins, probe, bus, memory } = script('').chip;
    pins.set('CNVSS', 1);
    probe.reset();
    expect([bus.peek(0x04), bus.peek(0xfffffc, 3)]).toEqual([0x03, 0xffffff]);
    pins.set('HOLD', 0);
    probe.reset();
    expect(memory.bootMode).toBe(false);
    probe.writeMemory(0x0a, Uint8Array.of(0x02));
    probe.writeMemory(0x04, Uint8Array.of(0x80));
    expect([probe.isMapped(0xfffffc, 1), probe.isMapped(0xf000, 1)]).toEqual([false, false]);
  });

  it.each([
    ['PM0=82', {}, /10b/],
    ['PM0=01', {}, /write of their own/],
    ['PM0=81', { part: 'M30843FJT' }, /only single-chip/],
    ['PM0=83', { externalMemory: [ROM] }, /takes away the memory/],
  ])('warn of %s where the manual forbids it', (writes, options, message) => {
    const { warnings } = script(writes, 'write_all', options).runTo();
    expect(warnings.map((warning) => warning.message)).toEqual([expect.stringMatching(message)]);
  });
});

describe('bus cycles', () => {
  it.each([
    ['an SFR', '', 0x3e0, 2],
    ['an SFR with PM13', 'PM1=08', 0x3e0, 3],
    ['a CAN register', 'MCD=12', 0x242, 4],
    ['external space after reset', EXPANSION, EXTERNAL, 4],
    ['1 + 1', `EWCR0=01 ${EXPANSION}`, EXTERNAL, 2],
    ['3 + 6', `EWCR0=16 ${EXPANSION}`, EXTERNAL, 9],
    ['2 + 3 with recovery', `EWCR0=4B ${EXPANSION}`, EXTERNAL, 6],
    ['2 + 5, multiplexed', 'EWCR0=0D PM1=01 PM0=A0 PM0=A1', EXTERNAL, 7],
  ])('for %s are as in Table 8.5', (_, writes, target, cycles) => {
    const xtalHz = writes === 'MCD=12' ? 4e6 : 32e6;
    expect(extraCycles(writes, 'then_read_byte', target, { xtalHz })).toBe(cycles - 1);
  });

  it.each([
    ['an 8-bit space', '', EXTERNAL, 2 * 4 - 1],
    ['a 16-bit space', 'DS=01', EXTERNAL, 4 - 1],
    ['an odd address of a 16-bit space', 'DS=01', EXTERNAL + 1, 2 * 4 - 2],
  ])('add up for a word in %s', (_, width, target, extra) => {
    expect(extraCycles(`${width} ${EXPANSION}`, 'then_read_word', target)).toBe(extra);
  });

  it('slow down code that is fetched from outside', () => {
    expect(extraCycles(`DS=01 ${EXPANSION}`, 'then_call', EXTERNAL)).toBe(4 * 4 - 4);
    expect(extraCycles(EXPANSION, 'then_call', EXTERNAL)).toBe(8 * 4 - 4);
  });

  it('take one more for internal memory with PM12', () => {
    const added = (program: string) =>
      cyclesBetweenMarkers(access('PM1=04', program, INTERNAL)) -
      cyclesBetweenMarkers(access('', program, INTERNAL));
    // Five more words of data, and six more bytes of code.
    expect(added('then_read_twelve_bytes') - added('then_read_word')).toBe(5 + 3);
  });

  it('are short within a page of eight bytes, as in Figure 8.15', () => {
    const writes = 'EWCR0=13 PWCR0=AA PWCR1=AA';
    const extra = extraCycles(writes, 'then_read_twelve_bytes', EXTERNAL, ROMLESS);
    expect(extra).toBe(2 * 6 + 10 * 3 - 6);
  });

  it.each([
    [`EWCR0=07 ${EXPANSION}`, 'EWCR0 8.2.4'],
    ['PM1=01 PM0=A0 PM0=A1', 'EWCR0 8.2.4'],
    ['PM0=90 PM0=91', 'PM0 7.2'],
    ['DS=00 PM0=84 PM0=85', 'PM0 8.2.3'],
    [`PWCR0=99 ${EXPANSION}`, 'PWCR0 8.3'],
  ])('are warned of when %s is used', (writes, complaint) => {
    expect(complaints(access(writes, 'then_read_byte', EXTERNAL).runTo())).toEqual([complaint]);
  });
});

describe('the bus pins', () => {
  it.each([
    ['', [0, 0, 0, 0, 0, 0]],
    [`DS=00 ${EXPANSION}`, ['z', 0, 'z', 'z', 'z', 1]],
    [`DS=01 PM1=01 ${EXPANSION}`, ['z', 'z', 'z', 'z', 1, 1]],
    ['PM1=03 PM0=B0 PM0=B1', [0, 0, 'z', 0, 1, 1]],
  ])('are taken from the ports as in Table 8.2 by "%s"', (writes, levels) => {
    const bench = script(`PD0=01 PD1=01 PD2=01 PD4=81 PD5=04 ${writes}`).runTo();
    const pins = ['P0_0', 'P1_0', 'P2_0', 'P4_0', 'P4_7', 'P5_2'];
    expect(pins.map((pin) => bench.level(pin))).toEqual(levels);
  });

  it('stop the CPU and lower HLDA while HOLD is low', () => {
    const bench = script(EXPANSION).runTo('written');
    const hlda = bench.edges('HLDA');
    const start = bench.now;
    bench.chip.pins.set('HOLD', 0);
    bench.chip.pins.set('HOLD', 1, 5 * MS);
    expect(bench.runTo().now).toBeGreaterThan(5 * MS);
    expect(hlda).toEqual([
      { t: start, level: 0 },
      { t: 5 * MS, level: 1 },
    ]);
  });

  it('ignore HOLD in single-chip mode', () => {
    const bench = script('');
    bench.chip.pins.set('HOLD', 0);
    expect(bench.runTo('finished', MS).level('HLDA')).toBe('z');
  });

  it.each([
    ['then_read_byte', EXTERNAL, true],
    ['then_call', EXTERNAL, true],
    ['then_call', INTERNAL, false],
  ])('stretch only external cycles while RDY is low: %s at %i', (program, target, stalls) => {
    const bench = access(EXPANSION, program, target).runTo('before');
    bench.chip.probe.writeMemory(target, ROUTINE);
    bench.chip.pins.set('RDY', 0);
    bench.chip.pins.set('RDY', 1, 2 * MS);
    expect(bench.runTo('after').now >= 2 * MS).toBe(stalls);
    expect(bench.now).toBeLessThan(2 * MS + 20 * US);
  });
});

describe('attaching to the bus', () => {
  it("passes firmware's accesses to a user's device", () => {
    const device = { read: jest.fn(() => 0xcafef00d), write: jest.fn(), peek: () => 0 };
    const bench = access(EXPANSION, 'then_store_and_load', 0x400010, {
      wire: ({ memory }) => memory.attachDevice({ name: 'LCD', start: 0x400000, size: 32, device }),
    });
    expect(bench.chip.probe.isMapped(0x400010, 1)).toBe(false);
    expect(bench.runTo().read('loaded')).toBe(0xcafef00d);
    expect(device.write.mock.calls).toEqual([[0x400010, 4, 0x12345678]]);
  });

  it('keeps external ROM from being written', () => {
    const externalMemory = [{ ...RAM, kind: 'rom' } as const];
    const bench = access(EXPANSION, 'then_store_and_load', EXTERNAL, { externalMemory }).runTo();
    expect([bench.read('loaded'), ...complaints(bench)]).toEqual([0xffffffff, 'rom-write 3']);
  });

  it.each([
    [{ externalMemory: [{ ...RAM, start: 0x8000 }] }, /0x008000-0x008FFF is not within/],
    [{ externalMemory: [{ ...ROM, size: 0x20001 }] }, /not within/],
    [{ externalMemory: [{ ...RAM, size: 0 }] }, /at least one byte/],
    [{ externalMemory: [RAM, { ...ROM, start: EXTERNAL + 1 }] }, /overlaps external RAM/],
    [{ externalMemory: [{ ...RAM, start: 0xf80000 }] }, /overlaps the internal ROM/],
    [{ externalMemory: [RAM], part: 'M30845FJT' }, /no external bus/],
  ])('refuses memory that cannot be there: %j', (options, message) => {
    expect(() => new Chip(options)).toThrow(message);
  });
});

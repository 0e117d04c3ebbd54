import { MS, US } from '../../support/bench';
import {
  BIT_NS,
  bootCan,
  CAN_PIN,
  firstFall,
  flags,
  reference,
  sample,
  writeRegister,
} from './support';

const { ackSlot, bits } = reference({ id: 0x14, data: [1] });
/** Up to the ACK slot, then the error flag, its delimiter and the intermission. */
const ATTEMPT_BITS = ackSlot + 1 + 6 + 8 + 3;

describe('a lone chip with nobody to acknowledge', () => {
  test('counts 8 an attempt, goes error-passive at 128 and stays there', () => {
    const { bench, bus, frames } = bootCan('send_one');
    const out = bench.edges(CAN_PIN);
    bus.setAcknowledge(false);
    bench.runTo().run(40 * US);
    const startNs = firstFall(out);
    const runToBit = (bit: number) => bench.run(startNs + bit * BIT_NS - bench.now);

    expect(runToBit(15 * ATTEMPT_BITS + ackSlot).sfr('C0TEC')).toBe(120);
    expect(flags(bench.chip, 'C0STR')).toEqual(['TRMSTATE', 'STATE_BUSERROR']);
    expect(runToBit(15 * ATTEMPT_BITS + ackSlot + 1).sfr('C0TEC')).toBe(128);
    expect(flags(bench.chip, 'C0STR')).toContain('STATE_ERRPAS');
    expect(flags(bench.chip, 'C0EFR')).toEqual(['ACKE', 'TRE']);
    expect(bench.run(20 * MS).sfr('C0TEC')).toBe(128);

    const sent = bits.slice(0, ackSlot + 1);
    expect(sample(out, startNs, ATTEMPT_BITS + 1)).toBe(`${sent}000000${'1'.repeat(11)}0`);
    // A passive flag is recessive, and eight bits of suspension follow the intermission.
    const passiveNs = startNs + (16 * ATTEMPT_BITS + 8) * BIT_NS;
    expect(sample(out, passiveNs, ATTEMPT_BITS + 9)).toBe(`${sent}${'1'.repeat(25)}0`);

    bus.setAcknowledge(true);
    expect([bench.run(1 * MS).sfr('C0TEC'), frames.length]).toEqual([127, 1]);
    expect(flags(bench.chip, 'C0STR')).toEqual(['TRMSUCC']);
  });

  test('tries once from a single-shot slot', () => {
    const { bench, bus } = bootCan('send_single_shot');
    bus.setAcknowledge(false);
    bench.runTo().run(1 * MS);
    expect(['C0TEC', 'C0MCTL3', 'C0SSSTR'].map((name) => bench.sfr(name))).toEqual([8, 0, 0x1000]);
  });
});

describe('injected errors', () => {
  test.each([
    ['bit', 'BITE1'],
    ['stuff', 'BITE0'],
    ['crc', 'ACKE'],
    ['form', 'FORME'],
    ['ack', 'ACKE'],
  ] as const)('a sender sees a %s error as %s, and tries again', (kind, factor) => {
    const { bench, bus, frames } = bootCan('send_one');
    bus.injectErrors(3, kind);
    bench.runTo().run(1 * MS);
    expect(flags(bench.chip, 'C0EFR')).toEqual([factor, 'TRE']);
    expect([bench.sfr('C0TEC'), frames.length]).toEqual([3 * 8 - 1, 1]);
  });

  test.each([
    ['bit', 'STFE'],
    ['stuff', 'STFE'],
    ['crc', 'CRCE'],
    ['form', 'FORME'],
    ['ack', 'BITE1'],
  ] as const)('a receiver sees a %s error as %s, and gets the frame once', (kind, factor) => {
    const { bench, bus } = bootCan('masks');
    bus.injectErrors(3, kind);
    bus.send({ id: 0x700, data: [1] });
    bench.runTo().run(1 * MS);
    expect(flags(bench.chip, 'C0EFR')).toEqual([factor, 'RCVE']);
    expect([bench.sfr('C0REC'), bench.sfr('C0MCTL15')]).toEqual([3 - 1, 0x41]);
  });

  test('a receiver goes error-passive above 127, and one good frame brings it back', () => {
    const { bench, bus } = bootCan('masks');
    bus.injectErrors(200);
    bus.send({ id: 0x700, data: [] });
    bench.runTo().run(14 * MS);
    expect(flags(bench.chip, 'C0STR')).toContain('STATE_ERRPAS');
    expect(bench.run(6 * MS).sfr('C0REC')).toBe(127);
    expect(flags(bench.chip, 'C0STR')).toEqual(['RECSUCC']);
  });
});

describe('bus-off', () => {
  function goBusOff() {
    const rig = bootCan('send_one');
    rig.bus.injectErrors(32, 'form');
    rig.bench.runTo();
    while (!flags(rig.bench.chip, 'C0STR').includes('STATE_BUSOFF') && rig.bench.now < 10 * MS) {
      rig.bench.run(rig.bench.chip.machine.scheduler.nextNs - rig.bench.now);
    }
    expect(flags(rig.bench.chip, 'C0EISTR')).toEqual(['BOIS', 'EPIS', 'BEIS']);
    return { ...rig, offNs: rig.bench.now, out: rig.bench.edges(CAN_PIN) };
  }

  test('comes after 32 errors, and ends after 128 runs of 11 recessive bits', () => {
    const { bench, frames, offNs, out } = goBusOff();
    expect(flags(bench.chip, 'C0STR')).not.toContain('STATE_ERRPAS');
    bench.run(4 * MS);
    // The other node's error flag comes first.
    expect(firstFall(out)).toBe(offNs + (6 + 128 * 11) * BIT_NS);
    expect([frames.length, bench.sfr('C0TEC')]).toEqual([1, 0]);
  });

  test('ECRESET ends it after one such run', () => {
    const { bench, out } = goBusOff();
    const clearedNs = bench.run(100 * BIT_NS).now;
    writeRegister(bench.chip, 'C0CTLR0', 0x0800);
    expect(flags(bench.chip, 'C0STR')).toEqual(['STATE_BUSERROR']);
    bench.run(1 * MS);
    expect(firstFall(out)).toBe(clearedNs + 11 * BIT_NS);
  });
});

test('CAN reset in mid-frame lets go of CAN0OUT at once, and the frame is sent again later', () => {
  const { bench, frames } = bootCan('send_one');
  const out = bench.edges(CAN_PIN);
  bench.runTo().run(40 * US);
  bench.run(firstFall(out) + 14.5 * BIT_NS - bench.now);
  expect(bench.level(CAN_PIN)).toBe(0);
  writeRegister(bench.chip, 'C0CTLR0', 0x0011);
  const resetNs = bench.now;
  bench.run(1 * MS);
  expect(out.at(-1)).toEqual({ t: resetNs, level: 1 });
  expect([frames, bench.sfr('C0STR'), bench.sfr('C0TSR')]).toEqual([[], 0x0100, 0]);
  writeRegister(bench.chip, 'C0CTLR0', 0);
  bench.run(1 * MS);
  expect(frames).toHaveLength(1);
});

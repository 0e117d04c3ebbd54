import type { Chip } from '../../../peripherals/chip';
import { type Bench, boot } from '../../support/bench';

/** Bits of the control registers, from Figures 17.2 to 17.8. */
export const MR = {
  SYNC: 1,
  I2C: 2,
  UART7: 4,
  UART8: 5,
  UART9: 6,
  CKDIR: 0x08,
  STPS: 0x10,
  PRY: 0x20,
  PRYE: 0x40,
  IOPOL: 0x80,
};
export const C0 = {
  F8: 1,
  F2N: 2,
  CRS: 0x04,
  TXEPT: 0x08,
  CRD: 0x10,
  NCH: 0x20,
  CKPOL: 0x40,
  UFORM: 0x80,
};
export const C1 = {
  TE: 0x01,
  TI: 0x02,
  RE: 0x04,
  RI: 0x08,
  IRS: 0x10,
  RRM: 0x20,
  LCH: 0x40,
  ERE: 0x80,
  SCLKSTPB: 0x80,
};
export const RB = { ABT: 0x0800, OER: 0x1000, FER: 0x2000, PER: 0x4000, SUM: 0x8000 };
export const SMR = {
  IICM: 0x01,
  ABC: 0x02,
  BBS: 0x04,
  ABSCS: 0x10,
  ACSE: 0x20,
  SSS: 0x40,
  SCLKDIV: 0x80,
};
export const SMR2 = {
  IICM2: 0x01,
  CSC: 0x02,
  SWC: 0x04,
  ALS: 0x08,
  SWC2: 0x20,
  SDHI: 0x40,
  SU1HIM: 0x80,
};
export const SMR3 = { SSE: 0x01, CKPH: 0x02, DINC: 0x04, NODC: 0x08, ERR: 0x10 };
export const SMR4 = { STAREQ: 0x01, STPREQ: 0x04, STSPSEL: 0x08, SCLHI: 0x40 };
export const PS0 = {
  RTS0: 0x01,
  CLK0: 0x02,
  STxD0: 0x04,
  TxD0: 0x08,
  RTS1: 0x10,
  STxD1: 0x40,
  TxD1: 0x80,
};
export const BOTH = C1.TE | C1.RE;

const NO_CHANNEL = 5;
const IR = 0x08;

interface Side {
  channel?: number;
  mr: number;
  /** 19 by default: at 32 MHz, a UART bit of 10 us. */
  brg?: number;
  c0?: number;
  c1?: number;
  smr?: number;
  smr2?: number;
  smr3?: number;
  /** Whether the firmware empties UiRB. */
  reads?: boolean;
  words?: number[];
}

interface Exchange {
  first: Side;
  second?: Side;
  ps0?: number;
  psl0?: number;
  joined?: [string, string][];
  wire?: (chip: Chip) => void;
}

export function join(chip: Chip, pairs: [string, string][]) {
  for (const [a, b] of pairs) chip.pins.pad(a).net.join(chip.pins.pad(b).net);
}

/** A chip with UART0, and perhaps UART1, set up and about to send their words. */
export function exchange({ first, second, ps0 = PS0.TxD0, psl0 = 0, joined = [], wire }: Exchange) {
  const bench = boot('serial/channels', 'exchange', {
    wire: (chip) => {
      join(chip, joined);
      wire?.(chip);
    },
  });
  for (const [index, side] of [first, second].entries()) {
    if (!side) continue;
    const {
      channel = index,
      mr,
      brg = 19,
      c0 = C0.CRD,
      c1 = BOTH,
      reads = true,
      words = [],
    } = side;
    const { smr = 0, smr2 = 0, smr3 = 0 } = side;
    const fields = [channel, mr, brg, c0, c1, smr, smr2, smr3, +reads, words.length, ...words];
    const bytes = new Uint8Array(Uint16Array.from(fields).buffer);
    bench.chip.probe.writeMemory(bench.address(index ? 'second' : 'first'), bytes);
  }
  if (!second) bench.write('second', NO_CHANNEL, 2);
  return bench.write('ps0', ps0).write('psl0', psl0).runTo('configured');
}

export function received(bench: Bench, side: 'first' | 'second' = 'first') {
  return bench.readArray(`${side}_received`, 2, bench.read(`${side}_count`));
}

export function setSfr(bench: Bench, name: string, value: number) {
  const { address, size } = bench.chip.registers.find(name)!;
  bench.chip.probe.writeMemory(address, Uint8Array.of(value, value >> 8).subarray(0, size));
}

export function requested(bench: Bench, source: string) {
  return (bench.sfr(`${source}IC`) & IR) !== 0;
}

export function runUntil(bench: Bench, timeNs: number) {
  return bench.run(timeNs - bench.now);
}

/** The level in the middle of each of `count` steps from the first edge, such as `0110`. */
export function levels(edges: { t: number; level: unknown }[], stepNs: number, count: number) {
  const at = (t: number) => edges.findLast((edge) => edge.t <= t)!.level;
  return Array.from({ length: count }, (_, i) => at(edges[0].t + (i + 0.5) * stepNs)).join('');
}

/** Schedules levels such as `0110` on a pin, from now or from `startNs`. Spaces are for the reader. */
export function play(
  bench: Bench,
  pin: string,
  pattern: string,
  stepNs: number,
  startNs = bench.now,
) {
  [...pattern.replaceAll(' ', '')].forEach((level, i) =>
    bench.chip.pins.set(pin, level === 'z' ? 'z' : level === '1' ? 1 : 0, startNs + i * stepNs),
  );
}

export function messages(bench: Bench) {
  return bench.warnings.map(({ message }) => message);
}

import fc from 'fast-check';
import { FLG } from '../../../core/cpu/contract';
import { Coverage } from '../../../core/cpu/coverage';
import { allForms } from '../../../core/cpu/forms';
import { Vector } from '../../../core/cpu/interrupt-entry';
import { Alarm } from '../../../core/time/alarm';
import { assemble, ORIGIN } from '../cpu/assembler';
import { Random, randomEncoding } from '../cpu/random-code';
import { Rig, STACK_TOP, VECTORS } from '../cpu/rig';

const PROGRAMS = Number(process.env.ENGINE_PROGRAMS ?? 40);
const CYCLES = 20_000;
const HANDLER = 0xfe0000;
const RESTART = 0xfe0100;
const DEVICE = { start: 0x100, end: 0x200 };
const SLOW_RAM = { start: 0x7f00, end: 0x7fc0 };

const FORMS = allForms();
const named = (pattern: RegExp) => FORMS.filter(({ mnemonic }) => pattern.test(mnemonic));
const DISRUPTIVE =
  /^(J|ADJNZ|BRK|UND|INT|RTS|EXITD|REIT|FREIT|WAIT|LDC|POPC|RMPA|SIN|SOUT|SMOV|SSTR)/;
const STRAIGHT = FORMS.filter(({ mnemonic }) => !DISRUPTIVE.test(mnemonic));
const COMMON = named(/^(MOV|ADD|CMP|PUSH|POP)$/);

const word = (value: number) => [value & 0xff, (value >> 8) & 0xff];
const address = (value: number) => [...word(value), value >> 16];

/** An instruction or a few. It needs to know where it is and where all the pieces start. */
type Piece = (at: number, starts: number[]) => number[];

function randomPiece(random: Random, index: number, count: number): Piece {
  const encode = (forms: typeof FORMS) => randomEncoding(random, random.pick(forms)).bytes;
  const fixed = (bytes: number[]) => () => bytes;
  const near = Math.max(0, Math.min(count - 1, index + random.below(10) - 3));
  const far = random.below(count);
  const spot =
    random.pick([DEVICE.start, SLOW_RAM.start - 4, STACK_TOP - 8, 0x3000]) + random.below(8);
  const r = random.below(2);
  switch (random.below(32)) {
    case 0:
    case 1:
    case 2:
    case 3: {
      const [opcode] = encode(named(/^Jcnd$/)).slice(-2);
      return (at, starts) => [opcode, (starts[near] - at - 1) & 0xff];
    }
    case 4: // adjnz.b #-1,r0l
      return (at, starts) => [0xf8, 0x9f, (starts[near] - at - 2) & 0xff];
    case 5: // jsr.a
      return (_, starts) => [0xcd, ...address(starts[far])];
    case 6: // mov.l #label,a0; jsri.a a0
      return (_, starts) => [0xbc, ...address(starts[far]), 0x90, 0x81];
    case 7: // rts; or enter, exitd
      return fixed(r ? [0xdf] : [0xec, random.below(20), ...encode(STRAIGHT), 0xfc]);
    case 8: {
      // mov.b #value,abs16, into the program itself
      const [offset, value] = [random.below(3), random.value(1)];
      return (_, starts) => [0x14, ...word(starts[r ? index : far] + 4 * r + offset), value];
    }
    case 9: // mov.w #spot,a0 or a1
      return fixed([0x9c + r, ...word(spot)]);
    case 10: // mov.w #count,r3 and a string instruction
      return fixed([
        0x99,
        0x6f,
        ...word(random.below(40)),
        ...encode(named(/^(SMOV|SSTR|SIN|RMPA)/)),
      ]);
    case 11:
      return fixed([
        ...encode(named(/INDEX/)),
        ...encode(random.oneIn(3) ? named(/^B[^RI]/) : STRAIGHT),
      ]);
    case 12: // fset i
      return fixed([0xd1, 0xee]);
    case 13:
      return fixed(encode(random.oneIn(3) ? FORMS : STRAIGHT));
    default:
      return fixed(encode(random.oneIn(4) ? COMMON : STRAIGHT));
  }
}

function randomProgram(random: Random) {
  const count = 5 + random.below(50);
  const pieces = Array.from({ length: count }, (_, index) => randomPiece(random, index, count));
  const starts = [ORIGIN];
  for (const piece of pieces) starts.push(starts.at(-1)! + piece(0, [0]).length);
  const code = pieces.flatMap((piece, index) => piece(starts[index], starts));
  return Uint8Array.of(...code, 0xcc, ...address(ORIGIN));
}

/** A program that goes astray starts again. Its device logs the PC and time of every access. */
function prepare(seed: number, jit: boolean | 'eager') {
  const random = new Random(seed);
  const rig = new Rig(jit);
  const { bus, cpu, machine } = rig;
  const log: number[] = [];
  const note = (...facts: number[]) => log.push(cpu.pc, machine.nowNs, ...facts);
  const request = { entry: 'relocatable', vector: 12, level: 3 } as const;

  rig.diagnostics.caught.clear();
  bus.map({
    name: 'device',
    kind: 'device',
    ...DEVICE,
    waits: () => 1,
    device: {
      peek: () => 0,
      read: (at, size) => note(at, size) & 0xff,
      write: (at, size, value) => {
        note(at, size, value);
        if (value % 4 === 1) rig.request(request);
      },
    },
  });
  bus.map({ name: 'slow', kind: 'ram', ...SLOW_RAM, waits: (at, size) => size + (at & 1) });
  if (random.oneIn(8)) {
    bus.map({
      name: 'all slow',
      kind: 'ram',
      start: 0x400,
      end: 0x9000,
      waits: () => 1,
      fetchWaits: (_, n) => n >> 1,
    });
  }
  bus.createTrap({ onRead: note, onWrite: note }).cover(0x3004, 0x3006);
  if (random.oneIn(3)) cpu.setStackBounds([{ start: STACK_TOP - 40, end: STACK_TOP }]);
  const coverage = new Coverage();
  if (random.oneIn(3)) cpu.setCoverage(coverage);

  bus.store(ORIGIN, randomProgram(random));
  bus.store(HANDLER, assemble('pushm r0,a0; mov.w 0x100,r0; popm r0,a0; reit'));
  bus.store(RESTART, assemble('ldc #0x40,flg; ldc #0x7000,sp; ldc #0xf000,intb; jmp.a _start'));
  bus.map({ name: 'ROM', kind: 'rom', start: HANDLER, end: 0x1000000 });
  for (const vector of [Vector.Und, Vector.Brk, Vector.Overflow]) rig.setVector(vector, RESTART);
  rig.setVector(VECTORS + 4 * request.vector, HANDLER);
  bus.store(
    0x3000,
    Uint8Array.from({ length: 0x100 }, () => random.value(1)),
  );
  rig.set({
    flg: FLG.I,
    fb: 0x3080,
    sb: 0x3000,
    usp: 0x6000,
    r0: random.value(2),
    r1: random.value(2),
  });

  const period = 50 + random.below(1500);
  const timer: Alarm = new Alarm(machine.scope, 'timer', () => {
    rig.request(request);
    timer.after(period);
  });
  timer.after(period);

  return (slice: number) => {
    while (machine.nowNs < CYCLES) machine.runUntil(Math.min(CYCLES, machine.nowNs + slice));
    const counts = [...coverage.counts].filter(([, { executed }]) => executed > 0).sort();
    const observed = {
      state: machine.save().state,
      log,
      counts,
      warnings: rig.warnings.map(({ kind, pc }) => [kind, pc]),
    };
    return {
      observed: JSON.stringify(observed, null, 1),
      memory: Buffer.from(bus.bytes.buffer, 0, bus.bytes.length),
    };
  };
}

test('random programs with interrupts and self-modifying code run alike on both engines', () => {
  const engines = fc.constantFrom<true | 'eager'>('eager', 'eager', true);
  fc.assert(
    fc.property(fc.nat(), engines, fc.integer({ min: 100, max: CYCLES }), (seed, jit, slice) => {
      const interpreted = prepare(seed, false)(CYCLES);
      const compiled = prepare(seed, jit)(slice);
      expect(compiled.observed).toBe(interpreted.observed);
      expect(compiled.memory.equals(interpreted.memory)).toBe(true);
    }),
    { seed: 3, numRuns: PROGRAMS, endOnFailure: true },
  );
}, 3_600_000);

import * as engine from '../../../core/compiler/micro/engine';
import { FLG } from '../../../core/cpu/contract';
import { allForms } from '../../../core/cpu/forms';
import { ORIGIN } from '../cpu/assembler';
import { Random, randomEncoding } from '../cpu/random-code';
import { Rig, STACK_TOP } from '../cpu/rig';

const CASES_A_FORM = 25;
const LOWERED = [
  ...['MOV', 'MOVX', 'MOVA', 'EXTS', 'EXTZ', 'ADD', 'ADC', 'ADCF', 'SUB', 'SBB', 'CMP', 'CMPX'],
  ...['INC', 'DEC', 'MUL', 'MULU', 'AND', 'OR', 'XOR', 'NOT', 'TST', 'SHL', 'SHLNC', 'SHA'],
  ...['SHANC', 'ROT', 'PUSH', 'POP', 'PUSHM', 'POPM', 'ENTER', 'EXITD', 'NOP', 'JMP', 'JMPI'],
  ...['JSR', 'JSRI', 'RTS', 'Jcnd'],
];

function randomState(random: Random) {
  const [r0, r1, r2, r3] = [0, 1, 2, 3].map(() => random.value(2));
  const [a0, a1, sb, fb, sp] = [0, 1, 2, 3, 4].map(() => random.value(3));
  const flg = random.below(0x100) & (FLG.O | FLG.S | FLG.Z | FLG.C);
  return { flg, r0, r1, r2, r3, a0, a1, sb, fb, sp, pc: ORIGIN };
}

test('micro-ops do what the interpreter does, for random operands and states', () => {
  const random = new Random(5);
  const rigs = [new Rig(false), new Rig('eager')];
  const pattern = Uint8Array.from({ length: 4099 }, () => random.value(1));
  const memories = rigs.map(({ bus }) => Buffer.from(bus.bytes.buffer, 0, bus.bytes.length));
  for (const memory of memories) memory.fill(pattern);
  for (const rig of rigs) rig.diagnostics.caught.clear();

  const ran = new Set<string>();
  const spy = jest.spyOn(engine, 'runMicroOps');
  for (const form of allForms().filter(({ mnemonic }) => LOWERED.includes(mnemonic))) {
    for (let count = 0; count < CASES_A_FORM; count++) {
      const { bytes } = randomEncoding(random, form);
      const state = randomState(random);
      const [interpreted, lowered] = rigs.map((rig) => {
        rig.bus.store(ORIGIN, Uint8Array.from(bytes));
        // The first run lowers it. No unit fits into a slice of one cycle.
        for (let run = 0; run < 2; run++) {
          rig.set(state).run(1);
          rig.machine.runUntil(rig.cycles.nextStartNs);
        }
        return { bytes, ...rig.get(state), tick: rig.cycles.tick };
      });
      expect(lowered).toEqual(interpreted);
      if (spy.mock.results.some(({ value }) => value)) ran.add(form.mnemonic);
      spy.mockClear();
    }
  }
  expect(memories[1].equals(memories[0])).toBe(true);
  expect([...ran].sort()).toEqual(LOWERED.toSorted());
});

test('a stack that outgrows its bounds is caught in slices too short for any unit', () => {
  const rig = new Rig('eager').load('1: push.w r0; jmp.b 1b');
  rig.cpu.setStackBounds([{ start: STACK_TOP - 20, end: STACK_TOP }]);
  let stop;
  for (let slice = 0; slice < 100 && stop?.kind !== 'caught'; slice++) stop = rig.run(1);
  expect(stop).toMatchObject({ diagnostic: { kind: 'stack', pc: ORIGIN } });
  rig.expect({ sp: STACK_TOP - 22 });
});

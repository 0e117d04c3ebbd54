import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FLG } from '../../../core/cpu/contract';
import { disassemble } from '../../../core/cpu/disassembler';
import { allForms, type Form } from '../../../core/cpu/forms';
import { type Instruction, isAddressRegister } from '../../../core/cpu/instruction';
import { parseImage } from '../../../core/image/parse';
import { Chip } from '../../../peripherals/chip';
import { describeWithTools } from '../../support/tools';
import { build, inScratchFolder, runTool } from './assembler';
import { Random, randomEncoding, readerOf } from './random-code';

const CASES_A_FORM = Number(process.env.DIFFERENTIAL_CASES ?? 12);
const CODE = 0xa00000;
const STACK = 0x900000;
/** Each case leaves its results below here, and then writes them to stdout. */
const RECORD_END = 0x910000;
const RECORD_BYTES = 24 + 3 * 4 + 6;

/** Those that leave the program or that the simulator gets wrong. They have direct tests. */
const NO_ORACLE =
  /^(BRK2?|UND|INTO?|F?REIT|WAIT|JMP.?|JSR.?|RTS|EXITD|LDC|STC|PUSHC|POPC|..CTX|ROT|PUSHA|RMPA|SCMPU|SMOV.|SIN|SOUT|SSTR|.*INDEX.*)$/;
const DECIMAL = /^(DADC|DADD|DSBB|DSUB)$/;

/** The flags that the simulator gets wrong for an instruction, or nothing if its result is too. */
function doubtfulFlags({ mnemonic, size, src, dest, form, operands }: Instruction, r1: number) {
  if (operands.some(({ indirect, roles }) => indirect && (roles === 3 || form.opcodeBytes === 3)))
    return;
  if (
    operands.some(({ indirect }) => indirect) &&
    /^(B|ADJNZ|EXTS|TST|MOVA)|SP/.test(`${mnemonic} ${form.operands}`)
  )
    return;
  if (
    size === 1 &&
    isAddressRegister(dest) &&
    /^(AD[CD]|S[BU]B|CMP|AND|X?OR|TST|MOV)$/.test(mnemonic)
  )
    return;
  if (/^MOV[HL]/.test(mnemonic) && form.operands[0] === 'only') return;
  if (/^F(SET|CLR)/.test(mnemonic) && (1 << src.value) & (FLG.D | FLG.U | FLG.B)) return;
  if (mnemonic.startsWith('SH')) {
    const count = Math.abs(src.mode === 'immediate' ? src.value : (r1 << 16) >> 24);
    if (count === 0 || count >= 8 * size) return;
    return mnemonic === 'SHA' ? 0 : FLG.O;
  }
  if (/^DIVX?$/.test(mnemonic) && size < 4) return;
  if (dest.register === 'sp' || form.operands[1] === 'An') return FLG.O | FLG.S | FLG.Z | FLG.C;
  if (/^(ADD|SUB)X?$/.test(mnemonic) && dest.size === 4) return FLG.O | FLG.C;
  if (/^(CMPX?|MULU?)$/.test(mnemonic) && dest.size === 4) return FLG.O;
  if (mnemonic.startsWith('EXT') && src !== dest) return FLG.S | FLG.Z;
  return mnemonic === 'ABS' ? FLG.O | FLG.C : 0;
}

const little = (value: number, size: number) =>
  Array.from({ length: size }, (_, i) => (value >>> (8 * i)) & 0xff);
const isUsable = (address: number) => address >= 0x1000 && address < STACK - 0x1000;

/** Sets up a random state, runs one instruction, and prints the state. Nothing if it is unfit. */
function tryCase(random: Random, form: Form) {
  const { bytes, instruction } = randomEncoding(random, form);
  const { mnemonic, operands, size } = instruction;
  // The simulator ignores the source's prefix on a lone destination.
  if (bytes[0] === 0x41 && form.operands[0].startsWith('dest')) return;
  const isDecimal = DECIMAL.test(mnemonic);
  const data = (bytes: number) =>
    isDecimal ? parseInt(`${random.below(100 ** bytes)}`, 16) : random.value(bytes);
  const [r0, r1, r2, r3] = [0, 1, 2, 3].map(() => data(2));
  const [a0, a1, sb, fb] = [0, 1, 2, 3].map(() => data(3));
  const doubtful = doubtfulFlags(instruction, r1);
  if (doubtful === undefined) return;

  if (
    isDecimal &&
    /[a-f]/.test(operands[0].mode === 'immediate' ? operands[0].value.toString(16) : '')
  )
    return;

  const code = [0xd5, 0x29, ...little(STACK, 3)]; // ldc #STACK,sp
  const put = (at: number, value: number) =>
    code.push(0xb6, 0xb1, ...little(at, 3), ...little(value, 4)); // mov.l #value,at
  const places: number[] = [];
  const watched: number[] = [];
  for (const { mode, base, value, indirect } of operands) {
    if (mode !== 'memory') continue;
    const at = (value + (base ? { a0, a1, sb, fb, sp: STACK }[base] : 0)) & 0xffffff;
    if (base !== 'sp' && !isUsable(at)) return;
    if (places.some((other) => Math.abs(other - at) < 4)) return;
    const target = indirect ? 0x400000 + random.below(0x1000) : at;
    if (indirect) put(at, target);
    put(target, data(4));
    places.push(at);
    watched.push(target);
  }
  put(STACK, random.value(4));
  for (const value of [fb, sb, a1, a0, (r3 << 16) | r2, (r1 << 16) | r0]) {
    code.push(0xb6, 0x53, ...little(value, 4)); // push.l #value
  }
  code.push(0x8e, 0xff); // popm, of all
  code.push(0xd5, 0xaa, random.below(0x100) & (FLG.O | FLG.S | FLG.Z | FLG.C), 0); // ldc #,flg

  // A branch skips a not.w r3.
  if (mnemonic === 'Jcnd') bytes.splice(-1, 1, 3, 0xa9, 0x5e);
  if (mnemonic === 'ADJNZ') bytes.splice(-1, 1, bytes.length, 0xa9, 0x5e);
  // The simulator dies of the most negative number divided by -1.
  if (mnemonic.startsWith('DIV') && size === 4 && r2 === 0x8000 && r0 === 0) return;
  code.push(...bytes);

  code.push(0x01, 0xd7, 0x9a, ...little(RECORD_END - 2, 3)); // stc flg
  code.push(0xd7, 0x91, ...little(RECORD_END - 6, 3)); // stc sp
  code.push(0xd5, 0x29, ...little(RECORD_END - 6, 3)); // ldc #,sp
  for (const at of [watched[0] ?? STACK, watched[1] ?? STACK, STACK - 4]) {
    code.push(0xa6, 0x81, ...little(at, 3)); // push.l at
  }
  code.push(0x8f, 0xff); // pushm, of all
  const { text } = disassemble(readerOf(bytes), 0);
  return {
    lines: [`.byte ${code}`, 'jsr.a print'],
    text,
    doubtful,
    isDivision: /^DIV/.test(mnemonic),
  };
}

function casesOf(random: Random, form: Form) {
  const cases = [];
  for (let tries = 0; cases.length < CASES_A_FORM && tries < 10 * CASES_A_FORM; tries++) {
    const made = tryCase(random, form);
    if (made) cases.push(made);
  }
  return cases;
}

const ENDING = `mov.w #0,r0; mov.b #1,0x400
  print: push.w #${RECORD_BYTES}; push.l #${RECORD_END - RECORD_BYTES}; push.l #0
  mov.w #1,r0; mov.b #5,0x400; add.l #10,sp; rts`.split(/[;\n]/);

describeWithTools(['m32c-elf-as', 'm32c-elf-run'], "GNU's simulator", () => {
  test('it agrees on random instructions and states, wherever it is a valid oracle', () => {
    const random = new Random(2);
    const forms = allForms().filter(({ mnemonic }) => !NO_ORACLE.test(mnemonic));
    const cases = forms.flatMap((form) => casesOf(random, form));
    const [elf, theirs] = inScratchFolder((folder) => {
      build(folder, [...cases.flatMap(({ lines }) => lines), ...ENDING], CODE);
      const { stdout } = runTool('m32c-elf-run', ['program.elf'], folder);
      return [readFileSync(join(folder, 'program.elf')), stdout];
    });

    const chip = new Chip({ part: 'gnu-sim', jit: false });
    const printed: number[] = [];
    chip.gnuSim!.output.watch((byte) => printed.push(byte));
    chip.probe.load(parseImage(elf, 'program.elf'));
    expect(chip.machine.runUntil(100e9)).toEqual({ kind: 'exit', status: 0 });
    const ours = Buffer.from(printed);
    expect(cases.length).toBeGreaterThan(forms.length * CASES_A_FORM * 0.8);
    expect([ours.length, theirs.length]).toEqual([0, 0].fill(cases.length * RECORD_BYTES));

    const differences = cases.flatMap(({ text, doubtful, isDivision }, index) => {
      const [here, there] = [ours, theirs].map((output) => {
        const record = output.subarray(index * RECORD_BYTES, (index + 1) * RECORD_BYTES);
        record[RECORD_BYTES - 2] &= ~doubtful;
        return record;
      });
      // After an overflow, the simulator stores a result and the chip does not.
      const overflowed = isDivision && here[RECORD_BYTES - 2] & there[RECORD_BYTES - 2] & FLG.O;
      if (overflowed || here.equals(there)) return [];
      return [`${text}: ${here.toString('hex')}, against ${there.toString('hex')}`];
    });
    expect(differences.slice(0, 20)).toEqual([]);
  }, 300_000);
});

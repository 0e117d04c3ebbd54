import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CONDITION_NAMES } from '../../../core/cpu/conditions';
import { decode } from '../../../core/cpu/decoder';
import { disassemble } from '../../../core/cpu/disassembler';
import { allForms } from '../../../core/cpu/forms';
import { describeWithTools } from '../../support/tools';
import { assemble, build, inScratchFolder, ORIGIN, runTool } from './assembler';
import { readerOf } from './random-code';

const words = (text: string) => text.trim().split(/\s+/);

const SLOT = 16;
const MEMORY = words(`[a0] [a1] 0x85[a0] 0x85[a1] 0x85[sb] -5[fb] 0x8534[a0] 0x8534[a1] 0x8534[sb]
  -1234[fb] 0x853412[a0] 0x853412[a1] 0x8534 0x853412`);
const OPERANDS = [
  ...MEMORY,
  ...words(`[[a0]] [0x85[a1]] [0x85[sb]] [-5[fb]] [0x8534] [0x853412[a0]] -5[sp]
    r0l r0h r1l r1h r0 r1 r2 r3 r2r0 r3r1 a0 a1 #0 #1 #2 #7 #-3 #63 #0x1234 #0x123456 #0x12345678
    sp sb fb isp intb flg svf svp vct dct0 dct1 drc0 drc1 dmd0 dmd1 dma0 dma1 dra0 dra1 dsa0 dsa1`),
];
/** Each is paired with every operand above. */
const SOURCES = words('#1 #0x1234 r0l r0 r1h 0x85[sb] [0x8534]');
const DESTINATIONS = words('r0l r0 r2r0 a1 0x8534[a0] [-5[fb]]');

/** What to offer the assembler for an instruction, which then refuses most of it. */
function operandLists(mnemonic: string, count: number) {
  if (/^(jmp|jsr|jcnd)$/.test(mnemonic)) return ['.+3', '.+9'];
  if (mnemonic.endsWith('ctx')) return ['0x8534,0x853412'];
  if (/^f(set|clr)/.test(mnemonic)) return [...'cdzsboiu'];
  if (/^(push|pop)m/.test(mnemonic)) return words('r0 r1,a0 r2,r3,a1,sb fb');
  const all = /^(ld|st|push|pop)c$/.test(mnemonic) ? OPERANDS : OPERANDS.slice(0, -20);
  if (mnemonic === 'adjnz') return all.map((dest) => `#-3,${dest},.+9`);
  if (/^b(?!rk|itindex)/.test(mnemonic)) return ['c', ...all.map((base, i) => `${i % 8},${base}`)];
  if (count === 3) return all.map((dest) => `#1,#2,${dest}`);
  if (count < 2) return count === 0 ? [''] : all;
  return all.flatMap((operand) => [
    ...SOURCES.map((source) => `${source},${operand}`),
    ...DESTINATIONS.map((dest) => `${operand},${dest}`),
  ]);
}

function candidates() {
  const lines = new Set<string>();
  for (const form of allForms()) {
    const mnemonic = form.mnemonic.toLowerCase();
    const conditions = mnemonic.endsWith('cnd') ? CONDITION_NAMES.filter(Boolean) : [''];
    const lists = operandLists(mnemonic, form.operands.filter((kind) => kind !== 'cnd').length);
    for (const condition of conditions) {
      for (const size of 'bw') {
        const suffix = form.suffix.replace('size', size).toLowerCase();
        for (const list of lists)
          lines.add(`${mnemonic.replace('cnd', condition!)}${suffix} ${list}`.trim());
      }
    }
  }
  return [...lines];
}

/** Two of the assembler's three faults. The third, prefix 41 for 09, is decoded as it was meant. */
const MISASSEMBLED = /^btst:s|^mov\.[bw]:g -5\[sp\],.*(0x|\[fb)/;
/** It also has MOVHL and MOVLH the other way round from GNU's simulator and from Ghidra. */
const asEncoded = (line: string) => line.replace(/^mov(?=hl|lh)(.)(.)/, 'mov$2$1');
/** What it takes although the chip has no such form. */
const NO_SUCH_FORM = /^(jsrs|jmps|mov\.l:s) #-|^adjnz.*,\[(\[|-|0x)/;

/** With numbers in one spelling, immediates cut to the size, and no format. */
function meaning(text: string, address: number) {
  const modulus = /^\w+\.b/.test(text) ? 2 ** 8 : /^\w+\.w/.test(text) ? 2 ** 16 : 2 ** 32;
  return text
    .replace(/:[gqsz]/, '')
    .replace(/\.\+(\d)/, (_, offset) => `0x${(address + Number(offset)).toString(16)}`)
    .replace(/#(-?\w+)/g, (_, value) => `#${(Number(value) + modulus) % modulus}`);
}

describeWithTools(
  ['m32c-elf-as', 'm32c-elf-ld', 'm32c-elf-objcopy', 'm32c-elf-objdump'],
  "GNU's assembler",
  () => {
    test('all that it encodes decodes to the same length and meaning, and covers the table', () => {
      const offered = candidates();
      const [accepted, code] = inScratchFolder((folder) => {
        writeFileSync(join(folder, 'offered.s'), `${offered.join('\n')}\n`);
        const complaints = runTool('m32c-elf-as', ['-m32c', 'offered.s'], folder).stderr.toString();
        const refused = new Set(complaints.match(/(?<=^offered\.s:)\d+/gm)?.map(Number));
        const parsed = offered.filter(
          (line, i) => !refused.has(i + 1) && !MISASSEMBLED.test(line) && !NO_SUCH_FORM.test(line),
        );
        // It takes a register that an instruction cannot have for the name of a symbol.
        writeFileSync(
          join(folder, 'parsed.s'),
          `${parsed.map((line, i) => `.org ${i * SLOT}\n${line}`).join('\n')}\n`,
        );
        runTool('m32c-elf-as', ['-m32c', 'parsed.s', '-o', 'parsed.o'], folder);
        const relocations = runTool(
          'm32c-elf-objdump',
          ['-r', 'parsed.o'],
          folder,
        ).stdout.toString();
        const symbolic = new Set(
          relocations
            .match(/^\w+(?= R_\w+ +[a-z])/gm)
            ?.map((at) => Math.floor(parseInt(at, 16) / SLOT)),
        );
        const lines = parsed.filter((_, i) => !symbolic.has(i));
        const measured = lines.flatMap((line, i) => [
          `.byte .Le${i}-.Ls${i}`,
          `.Ls${i}: ${line}`,
          `.Le${i}:`,
        ]);
        return [lines, build(folder, measured)] as const;
      });

      const read = readerOf(code, ORIGIN);
      const wrong: string[] = [];
      const unused = new Set(allForms());
      let address = ORIGIN;
      for (const line of accepted) {
        const expectedLength = read(address++);
        const { length, text } = disassemble(read, address);
        if (
          length !== expectedLength ||
          meaning(text, address) !== meaning(asEncoded(line), address)
        ) {
          wrong.push(`${line} is ${expectedLength} bytes; got ${text}, ${length} bytes`);
        }
        const instruction = decode(read, address);
        if (instruction) unused.delete(instruction.form);
        address += expectedLength;
      }
      expect(wrong.slice(0, 20)).toEqual([]);
      expect([...unused].map(({ mnemonic, suffix }) => mnemonic + suffix)).toEqual(['BTST:S']);
    }, 300_000);
  },
);

describe('the disassembler', () => {
  const names = {
    symbol: (address: number) => ({ 0x8000: 'main', 0x500: 'table' })[address],
    register: (address: number) => (address === 0x3e0 ? 'P0' : undefined),
  };

  test.each([
    ['jsr.a _start', 'jsr.a 0x8000 <main>'],
    ['bset 3,0x3e0', 'bset 3,0x3e0 <P0>'],
    ['mov.w:g 0x500[a0],[-2[fb]]', 'mov.w:g 0x500 <table>[a0],[-2[fb]]'],
    ['mov.l:s #0x500,a0', 'mov.l:s #0x500 <table>,a0'],
    ['.byte 0xfe', '.byte 0xfe'],
  ])('it shows %s as %s', (source, text) => {
    const bytes = Uint8Array.from(assemble(source));
    const shown = disassemble(readerOf(bytes, ORIGIN), ORIGIN, names);
    expect(shown).toEqual({ text, length: bytes.length });
  });
});

import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ElfFile } from '../../../core/image/elf-file';
import { adaptElfForX86 } from '../../../server/gdb/x86-elf';
import { fixturePath } from '../../support/bench';
import { DEMO_ELF, tempFolder } from '../../support/server';
import { describeWithTools, findTool } from '../../support/tools';

describeWithTools(['m32c-elf-readelf', 'm32c-elf-gcc'], 'as readelf sees it', () => {
  const frames = (path: string) =>
    execFileSync(findTool('m32c-elf-readelf')!, ['--debug-dump=frames', path], {
      encoding: 'utf8',
    });

  const adapt = (file: string) => {
    const path = join(tempFolder(), 'adapted.elf');
    writeFileSync(path, adaptElfForX86(readFileSync(file)));
    return path;
  };

  const withGccStartUp = () => {
    const path = join(tempFolder(), 'exits.elf');
    const source = fixturePath('gdb/exits').replace(/elf$/, 'c');
    execFileSync(findTool('m32c-elf-gcc')!, ['-mcpu=m32c', '-g', source, '-o', path], {
      stdio: 'ignore',
    });
    return path;
  };

  test.each([
    ['the demo', () => DEMO_ELF, / r12 .* r7 /s],
    ["a program with GCC's start-up code", withGccStartUp, /def_cfa_expression/],
  ])('SP and R2 are renumbered in %s, and no call frame changes otherwise', (_, build, holds) => {
    const file = build();
    const original = frames(file).trimEnd();
    expect(original).toMatch(holds);
    expect(frames(adapt(file))).toContain(
      original.replace(/\br7\b/g, 'r14').replace(/\br12\b/g, 'r7'),
    );
  });

  test('code with no call frame entry gets one', () => {
    const text = frames(adapt(DEMO_ELF));
    const ranges = [...text.matchAll(/pc=(\w+)\.\.(\w+)/g)]
      .map(([, start, end]) => [parseInt(start, 16), parseInt(end, 16)])
      .sort(([a], [b]) => a - b);
    const starts = ranges.map(([start]) => start);
    expect([...starts, 0x1000000]).toEqual([0x400, ...ranges.map(([, end]) => end)]);
    expect(text.slice(text.lastIndexOf('CIE'))).toMatch(/def_cfa: r7 ofs 4\n.*r13 at cfa-4/);
  });
});

test('a file with damaged call frames is offered as it is', () => {
  const elf = readFileSync(DEMO_ELF);
  const { offset } = new ElfFile(elf, 'demo').findSection('.debug_frame')!;
  elf.writeUInt32LE(0x7fffffff, offset);
  expect(adaptElfForX86(elf)).toBe(elf);
});

import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ElfFile } from '../../../core/image/elf-file';
import { adaptElfForX86 } from '../../../server/gdb/x86-elf';
import { DEMO_ELF, tempFolder } from '../../support/server';
import { describeWithTools, findTool } from '../../support/tools';

describeWithTools(['m32c-elf-readelf'], 'as readelf sees it', () => {
  const frames = (path: string) =>
    execFileSync(findTool('m32c-elf-readelf')!, ['--debug-dump=frames', path], {
      encoding: 'utf8',
    });

  test('SP and R3 are renumbered, and nothing else in the call frames changes', () => {
    const path = join(tempFolder(), 'adapted.elf');
    writeFileSync(path, adaptElfForX86(readFileSync(DEMO_ELF)));
    const original = frames(DEMO_ELF);
    expect(original).toMatch(/ r12 .* r8 /s);
    expect(frames(path)).toBe(original.replace(/\br12\b/g, 'r4').replace(/\br8\b/g, 'r10'));
  });
});

test('a file with damaged call frames is offered as it is', () => {
  const elf = readFileSync(DEMO_ELF);
  const { offset } = new ElfFile(elf, 'demo').findSection('.debug_frame')!;
  elf.writeUInt32LE(0x7fffffff, offset);
  expect(adaptElfForX86(elf)).toBe(elf);
});

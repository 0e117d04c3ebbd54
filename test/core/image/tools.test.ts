import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, normalize } from 'node:path';
import { parseImage } from '../../../core/image/parse';
import { DEMO_ELF, tempFolder } from '../../support/server';
import { describeWithTools, findTool } from '../../support/tools';
import { contentsOf, DEMO_FOLDER, demoElf } from './samples';

let scratch: string;
beforeEach(() => void (scratch = tempFolder()));
const run = (tool: string, args: string[], input?: string) =>
  execFileSync(findTool(tool)!, args, { cwd: DEMO_FOLDER, input });
const expected = contentsOf(parseImage(demoElf(), 'demo'));

describeWithTools(['m32c-elf-objcopy', 'srec_cat'], 'the demo, converted', () => {
  const converted = (format: string) => {
    const path = join(scratch, 'demo.out');
    run('m32c-elf-objcopy', ['-O', format, DEMO_ELF, path]);
    return path;
  };

  test.each(['srec', 'symbolsrec', 'ihex'])('by objcopy to %s loads as the ELF does', (format) => {
    expect(contentsOf(parseImage(readFileSync(converted(format)), 'demo'))).toEqual(expected);
  });

  test.each([
    '-motorola -address-length=4 -output-block-size=250',
    '-motorola -output-block-size=1 -disable=exec-start-address -line-termination=cr',
    '-motorola -disable=header -disable=footer -disable=data-count',
    '-intel -output-block-size=255 -crlf',
    '-intel -output-block-size=7',
  ])('by srec_cat %s loads as the ELF does', (options) => {
    const output = run('srec_cat', [converted('srec'), '-o', '-', ...options.split(' ')]);
    expect(contentsOf(parseImage(output, 'demo'))).toEqual(expected);
  });
});

describeWithTools(['m32c-elf-gcc', 'm32c-elf-addr2line'], 'source lines', () => {
  test.each(['-O0 -gdwarf-2', '-Os -gdwarf-3', '-O2 -gdwarf-4 -gz', '-O1 -gdwarf-5'])(
    'of every address agree with addr2line for %s',
    (flags) => {
      const elf = join(scratch, 'lines.elf');
      const sources = ['start.S', 'main.c', '../demo/board.c', join(DEMO_FOLDER, 'console.c')];
      const options = `-mcpu=m32c -nostartfiles -Tdemo.ld ${flags}`.split(' ');
      run('m32c-elf-gcc', [...options, ...sources, '-o', elf]);
      const { lines, segments } = parseImage(readFileSync(elf), elf);
      const addresses = Array.from(segments[0].data, (_, i) => segments[0].address + i);
      const input = addresses.map((address) => address.toString(16)).join('\n');
      const theirs = String(run('m32c-elf-addr2line', ['-e', elf], input))
        .trimEnd()
        .split('\n')
        .map((line) => /^.*:[1-9]\d*/.exec(normalize(line))?.[0]);
      const ours = addresses.map((address) => lines!.at(address));
      expect(ours.map((row) => row && `${row.file}:${row.line}`)).toEqual(theirs);
      expect(new Set(theirs).size).toBeGreaterThan(50);
    },
  );
});

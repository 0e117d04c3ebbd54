import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { demoWithManySections, demoWithSection, lineTable } from '../../core/image/altered-elf';
import { CLI, DEMO_ELF, tempFolder } from '../../support/server';
import { describeWithTools } from '../../support/tools';

const MB = 1 << 20;
const HEAP_MB = 400;
const CPU_SECONDS = 20;

const lines = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join('\n');

function snapshotThatUnpacksTo(megabytes: number) {
  const heading = Buffer.from('m32c-gdbserver snapshot 1\n');
  const packed = Buffer.concat(Array(megabytes).fill(gzipSync(Buffer.alloc(MB))));
  return Buffer.concat([
    heading,
    createHash('sha256').update(heading).update(packed).digest(),
    packed,
  ]);
}

const VCD_HEADER = '$timescale 1ns $end $var wire 8 ! P2 $end $enddefinitions $end\n';

describeWithTools(['sh'], `with ${HEAP_MB} MB of heap and ${CPU_SECONDS} s of CPU time`, () => {
  /** A number stands for a file of that many zeros. */
  function runCapped(options: string[], content: number | string | Buffer) {
    const cwd = tempFolder();
    writeFileSync(join(cwd, 'file'), typeof content === 'number' ? '' : content);
    if (typeof content === 'number') truncateSync(join(cwd, 'file'), content);
    const node = [process.execPath, `--max-old-space-size=${HEAP_MB}`, CLI];
    const command = [...node, 'run', '--for', '1ms', ...options];
    return spawnSync('sh', ['-c', `ulimit -t ${CPU_SECONDS}; exec "$@"`, 'sh', ...command], {
      cwd,
      encoding: 'utf8',
    });
  }

  const aliases = (i: number) => `a${i + 1}: &a${i + 1} [${`*a${i},`.repeat(9)}]`;
  test.each<[string, string, () => number | string | Buffer]>([
    ['firmware', 'the limit is 67108864', () => 64 * MB + 1],
    ['firmware', 'more than 1100000 records', () => 'S00200FD\n'.repeat(1_100_001)],
    ['firmware', 'more than 2000000 characters', () => `S00200FD\n${'S'.repeat(60 * MB)}`],
    ['firmware', 'more than 10000 sections', () => demoWithManySections(10_001)],
    [
      'firmware',
      'more than 250000 symbols',
      () => demoWithSection('.symtab', Buffer.alloc(16 * 250_001)),
    ],
    ['--stimulus', 'the limit is 268435456', () => 256 * MB + 1],
    [
      '--stimulus',
      'over 1000000 pin changes',
      () => VCD_HEADER + 'b11111111 !\nb0 !\n'.repeat(62_501),
    ],
    ['--snapshot', 'the limit is 268435456', () => 256 * MB + 1],
    ['--snapshot', 'unpacks to more than the limit', () => snapshotThatUnpacksTo(4000)],
    ['--replay', 'the limit is 268435456', () => 256 * MB + 1],
    ['--flash-file', 'the limit is 8388608', () => 8 * MB + 1],
    ['--board', 'the limit is 4194304', () => 4 * MB + 1],
    ['--board', 'deeper than the limit of 32', () => '['.repeat(4 * MB)],
    ['--board', 'aliases may expand 1000 times', () => `a0: &a0 x\n${lines(12, aliases)}`],
    [
      '--board',
      'at most 256 devices',
      () => `devices:\n${lines(257, (i) => ` d${i}: {type: led, pin: P0_0}`)}`,
    ],
    ['--board', '<=256', () => `pull-up: [${'P0_0,'.repeat(257)}]`],
  ])('%s is refused with "%s"', (option, message, content) => {
    const options = option === 'firmware' ? ['file'] : [DEMO_ELF, option, 'file'];
    const { status, stderr } = runCapped(options, content());
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^m32c-gdbserver: .*file.*\n$/)]);
    expect(stderr).toContain(message);
  });

  test('a line table past its limit is named', () => {
    const firmware = demoWithSection('.debug_line', lineTable({ rows: 30_000_000 }));
    const { stderr } = runCapped(['file', '--coverage', 'out.info'], firmware);
    expect(stderr).toContain('more than 2000000 rows');
  });
});

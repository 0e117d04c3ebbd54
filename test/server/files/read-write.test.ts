import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { readFirmware, readUserFile } from '../../../server/files/read';
import { checkWritable, writeAtomically } from '../../../server/files/write';
import { DEMO_ELF, tempFolder } from '../../support/server';
import { describeWithTools, ROOT } from '../../support/tools';

let scratch: string;
beforeEach(() => void (scratch = tempFolder()));

function file(name: string, content: string) {
  const path = join(scratch, name);
  fs.writeFileSync(path, content);
  return path;
}

describe('reading', () => {
  test('says what is wrong with a path', () => {
    const read = (path: string) => () => readUserFile(path, 'board', 3);
    expect(read(join(scratch, 'none'))).toThrow(/Cannot read board .*none: there is no such/);
    expect(read(scratch)).toThrow('it is a folder');
    expect(read(file('big', 'four'))).toThrow('it has 4 bytes, and the limit is 3');
  });

  test('places a raw binary beside an ELF file, whatever its name', () => {
    const { segments, symbols } = readFirmware([DEMO_ELF, file('données 1.ELF', '\x01\x02')], {
      base: 0xf000,
    });
    expect([segments[0].address, ...segments[0].data]).toEqual([0xf000, 1, 2]);
    expect(symbols.find('main')).toBeDefined();
  });

  test('refuses a base that would have no effect', () => {
    expect(() => readFirmware([DEMO_ELF], { base: 0xf000 })).toThrow('Leave --base out');
  });
});

describe('writing', () => {
  test('replaces the target of a link, keeps its mode and leaves nothing behind', () => {
    const target = file('target', 'old');
    fs.chmodSync(target, 0o600);
    fs.symlinkSync(target, join(scratch, 'link'));
    checkWritable(join(scratch, 'link'), 'report');
    writeAtomically(join(scratch, 'link'), 'new');
    expect(fs.readFileSync(target, 'utf8')).toBe('new');
    expect(fs.statSync(target).mode & 0o777).toBe(0o600);
    expect(fs.readdirSync(scratch).sort()).toEqual(['link', 'target']);
  });

  test('is known beforehand to fail in a missing folder, or on a folder', () => {
    expect(() => checkWritable(join(scratch, 'no', 'x'), 'report')).toThrow(
      /Cannot write report .*: there is no such file or folder/,
    );
    expect(() => checkWritable(scratch, 'report')).toThrow('it is a folder');
  });
});

describeWithTools(['mkfifo', 'sh'], 'on a POSIX host', () => {
  test('a pipe is refused, not waited for', () => {
    execFileSync('mkfifo', [join(scratch, 'pipe')]);
    expect(() => readUserFile(join(scratch, 'pipe'), 'firmware', 9)).toThrow('a pipe or a device');
  });

  test('a write that runs out of room leaves the earlier file whole', () => {
    const path = file('report', 'old');
    const script = `require('./server/files/write').writeAtomically(process.argv[1], 'x'.repeat(1e6))`;
    const { stderr } = spawnSync(
      'sh',
      [
        '-c',
        'ulimit -f 8; exec "$@"',
        'sh',
        process.execPath,
        '-r',
        'ts-node/register',
        '-e',
        script,
        path,
      ],
      { cwd: ROOT, encoding: 'utf8' },
    );
    expect(stderr).toMatch(/Cannot write .*report: it would pass the limit/);
    expect(fs.readFileSync(path, 'utf8')).toBe('old');
    expect(fs.readdirSync(scratch)).toEqual(['report']);
  });
});

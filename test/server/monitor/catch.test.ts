import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CATCH_KINDS } from '../../../core/machine/diagnostics';
import { fixture, fixturePath } from '../../support/bench';
import { debug, littleEndian } from '../../support/gdb-client';
import { runCli, tempFolder } from '../../support/server';

const FIRMWARE = 'monitor/mistakes';
const MISTAKES = [
  ['blank-vector', 'blank_vector', true, /No handler for the INT instruction/],
  ['undefined-instruction', 'undefined_instruction', true, /No instruction begins with 01 FF FF/],
  ['blank-flash', 'blank_flash', true, /Executing erased/],
  ['stack', 'stack_leaves_ram', true, /Stack overflow/],
  ['reset', 'software_reset', false, /Software reset/],
  ['watchdog', 'watchdog', false, /watchdog/i],
  ['rom-write', 'rom_write', false, /Write to 0xFF0000/],
  ['reserved-access', 'reserved_access', false, /Read of 0x200000/],
  ['uninitialised-read', 'read_unwritten', false, /<never_set>, never written/],
  ['rule', 'broken_rule', false, /AD00: Write to a read-only register/],
] as const;

const debugMistake = (program?: string, options = {}) =>
  debug(program, { firmware: FIRMWARE, ...options });

/** `run`, with a second file that selects the program. */
function run(program: string, ...options: string[]) {
  const at = (name: string) => fixture(FIRMWARE).symbols.find(name)!.address;
  const selector = join(tempFolder(), 'selector.bin');
  writeFileSync(selector, Buffer.from(littleEndian(at(program), 4), 'hex'));
  const base = `0x${at('selected_program').toString(16)}`;
  return runCli([
    'run',
    fixturePath(FIRMWARE),
    selector,
    '--base',
    base,
    '--for',
    '50ms',
    ...options,
  ]);
}

test('the certain crashes, and no other kinds, are on by default', async () => {
  const { gdb } = await debugMistake();
  const listed = (await gdb.monitor('catch')).trimEnd().split('\n');
  expect(listed.map((line) => line.split(/ +/, 2))).toEqual(
    MISTAKES.map(([kind, , isDefault]) => [kind, isDefault ? 'on' : 'off']),
  );
  expect(listed).toHaveLength(CATCH_KINDS.length);
  expect(await gdb.monitor('catch on all')).not.toMatch(/ off /);
  expect(await gdb.monitor('catch stack,rule off')).toMatch(/^stack +off .*\nrule +off /);
  expect(await gdb.monitor('catch on rom-wirte')).toContain('the nearest is rom-write');
});

test.each(MISTAKES)(
  '%s stops GDB with a line, and fails run',
  async (kind, program, isDefault, reason) => {
    const { gdb } = await debugMistake(program);
    if (!isDefault) await gdb.monitor(`catch on ${kind}`);
    gdb.console = '';
    expect(await gdb.ask('c')).toMatch(/^T(?!05|02)/);
    expect(gdb.console).toMatch(reason);
    expect(gdb.console).toMatch(/^.*\(PC 0x.*\n$/);

    const { status, stderr } = await run(program, ...(isDefault ? [] : ['--catch', kind]));
    expect([status, stderr]).toEqual([1, expect.stringContaining(`Failed (${kind})`)]);
  },
);

test('--strict catches a read that otherwise passes', async () => {
  expect((await run('read_unwritten')).status).toBe(0);
  expect((await run('read_unwritten', '--strict')).status).toBe(1);
});

test('--stack fails a run that leaves the stated bounds by as little as a word', async () => {
  // The return address and 40 bytes: 0x2C00 - 44 = 0x2BD4.
  expect((await run('push_40_bytes', '--stack', '0x2BD4:0x2C00')).status).toBe(0);
  const { status, stderr } = await run('push_40_bytes', '--stack', '0x2BD6:0x2BFF');
  expect([status, stderr]).toEqual([1, expect.stringContaining('Stack overflow: SP is 0x002BD4')]);
  expect((await run('push_40_bytes', '--stack', '0x2C00:0x2BD4')).status).toBe(2);
});

describe('uninitialised-read, turned on late,', () => {
  test('learns the earlier writes from history, for going back as well', async () => {
    const { gdb, at } = await debugMistake('read_unwritten');
    await gdb.runTo(at('before_read'));
    expect(await gdb.monitor('catch on uninitialised-read')).not.toContain('not known');
    expect(await gdb.pc()).toBe(at('before_read'));
    for (const back of ['before_read', 'read_unwritten', 'start']) {
      gdb.console = '';
      await gdb.ask('c');
      expect(gdb.console).toContain('<never_set>');
      await gdb.runTo(at(back), 'bc');
    }
  });

  test('says so when there is no history, and raises no false alarm', async () => {
    const { gdb, at } = await debugMistake('read_unwritten', { historyBytes: 0 });
    await gdb.runTo(at('read_unwritten'));
    expect(await gdb.monitor('catch on uninitialised-read')).toContain('not known');
    await gdb.runTo(at('finished'));
  });
});

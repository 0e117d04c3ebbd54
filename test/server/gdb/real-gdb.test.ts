import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fixture, fixturePath } from '../../support/bench';
import { GdbProcess } from '../../support/gdb-process';
import { DEMO_ELF, startServer, tempFolder } from '../../support/server';
import { describeWithTools, findTool } from '../../support/tools';

const PROGRAMS = fixturePath('gdb/programs');
/** Elsewhere the stock GDB knows no x86, and gdb-multiarch has to stand in. */
const STOCK_GDB = process.arch === 'x64' ? 'gdb' : 'gdb-multiarch';

const at = (symbol: string) => fixture('gdb/programs').symbols.find(symbol)!.address;

async function attach(tool: string, serverArgs: string[], file?: string, target = 'remote') {
  const server = await startServer(['--speed', 'max', ...serverArgs]);
  const gdb = new GdbProcess(tool, file ? [file] : []);
  const greeting = await gdb.run(`target ${target} 127.0.0.1:${server.gdbPort}`);
  return { server, gdb, greeting };
}

for (const tool of ['m32c-elf-gdb', STOCK_GDB]) {
  describeWithTools([tool], tool, () => {
    test('loads the demo onto a blank chip and debugs an interrupt handler', async () => {
      const { gdb } = await attach(tool, [], DEMO_ELF);
      expect(await gdb.run('load')).toContain('Transfer rate');
      expect(await gdb.run('compare-sections')).not.toMatch(/MIS-MATCHED|warning/);

      expect(await gdb.run('break timer_isr', 'continue')).toMatch(
        /Breakpoint 1, timer_isr \(\) at/,
      );
      await gdb.run('delete', 'tbreak board.c:23', 'continue');
      const ticks = Number(await gdb.value('ticks'));
      expect(await gdb.run('next')).toContain('heartbeat();');
      expect(await gdb.value('ticks')).toBe(`${ticks + 1}`);
      expect(await gdb.run('step')).toMatch(/heartbeat \(\) at/);

      await gdb.run('set var blink_ms = 1', 'tbreak board.c:9 if led == 2', 'continue');
      expect(await gdb.run('backtrace')).toMatch(
        /#0 +set_led \(led=2 '\\002', on=1\).*\n#1 .* in heartbeat \(\).*\n#2 .* in timer_isr \(\)/,
      );

      await gdb.run('delete', 'watch ticks');
      const [, before, after] = /Old value = (\d+)\nNew value = (\d+)/.exec(
        await gdb.run('continue'),
      )!;
      expect(Number(after)).toBe(Number(before) + 1);

      await gdb.run('set $r3 = 0x1234', 'maintenance flush register-cache');
      expect(await gdb.value('/x $r3')).toBe('0x1234');
    });

    test('steps over calls with next', async () => {
      const { gdb } = await attach(tool, [DEMO_ELF], DEMO_ELF);
      await gdb.run('tbreak main.c:57', 'continue');
      expect(await gdb.run('next')).toMatch(/^58\s+console_init\(\);/);
      await gdb.run('next', 'next');
      expect(await gdb.run('next')).toMatch(/^63\s+print\("> "\);/);
      expect(await gdb.run('reverse-next')).toMatch(/^61\s+print\("M32C/);
    });

    test('finds symbols with no file named, interrupts, detaches and reconnects', async () => {
      const { server, gdb } = await attach(tool, [DEMO_ELF]);
      const stopped = gdb.run('continue');
      await server.waitFor('stdout', /demo ready/);
      gdb.pressCtrlC();
      expect(await stopped).toContain('Program received signal SIGINT');
      expect(await gdb.value('blink_ms')).toBe('500');

      await gdb.run('set var blink_ms = 77', 'detach');
      server.child.stdin.write('blink\r');
      await server.waitFor('stdout', /blink in ms: 77/);
      await gdb.run(`target remote 127.0.0.1:${server.gdbPort}`);
      expect(await gdb.run('break heartbeat', 'continue')).toMatch(/Breakpoint 1, heartbeat/);
    });

    test('unwinds functions that have no frame pointer, and finds an extern', async () => {
      const { gdb } = await attach(tool, [DEMO_ELF]);
      await gdb.run('tbreak console.c:33', 'continue');
      expect(await gdb.run('backtrace')).toMatch(
        /get_char \(\).*\n#1 .* read_line .*\n#2 .* main \(\)/,
      );
      expect(await gdb.value('blink_ms')).toBe('500');
      await gdb.run('tbreak board.c:24', 'continue');
      expect(await gdb.run('next')).toMatch(/^25\s+}/);
    });

    test('unwinds functions that save R3, with the file named', async () => {
      const { gdb } = await attach(tool, [DEMO_ELF], DEMO_ELF);
      await gdb.run('tbreak console.c:33', 'continue');
      expect(await gdb.run('backtrace')).toMatch(
        /get_char \(\).*\n#1 .* read_line .*\n#2 .* main \(\)/,
      );
    });

    test('finds the handler that corrupted a variable with watch and reverse-continue', async () => {
      const { gdb } = await attach(tool, [PROGRAMS], PROGRAMS);
      await gdb.run(
        `set {long}${at('selected_program')} = ${at('corrupts')}`,
        `break *${at('finished')}`,
        'continue',
      );
      expect(await gdb.value('/x account.balance')).toBe('0xdead');
      const found = await gdb.run('watch account.balance', 'reverse-continue');
      expect(found).toMatch(/Old value = 57005\nNew value = 100\n.*on_overrun \(\)/);
      expect(await gdb.value('ticks')).toBe('5');
    });

    test('runs again from reset with extended-remote, and has the server check conditions', async () => {
      const { gdb } = await attach(tool, [DEMO_ELF], DEMO_ELF, 'extended-remote');
      await gdb.run('break heartbeat if ticks == 2000');
      for (let run = 0; run < 2; run++) {
        expect(await gdb.run('set debug remote 1', 'run', 'set debug remote 0')).toMatch(
          /\$Z[01],\w+,1;X/,
        );
        expect(await gdb.value('ticks')).toBe('2000');
      }
      expect(await gdb.run('find /b 0xf80000, 0xffffff, 0x72, 0x65, 0x61, 0x64, 0x79')).toContain(
        '1 pattern found',
      );
    });
  });
}

describeWithTools(['m32c-elf-gdb', 'm32c-elf-objcopy'], 'm32c-elf-gdb alone', () => {
  test('finishes and calls functions, and leaves them backwards', async () => {
    const { gdb } = await attach('m32c-elf-gdb', [DEMO_ELF], DEMO_ELF);
    await gdb.run('tbreak read_line', 'continue');
    expect(await gdb.value('add(2, 3)')).toBe('5');
    expect(await gdb.value('factorial(10)')).toBe('3628800');
    await gdb.run(
      'monitor reset',
      'maintenance flush register-cache',
      'tbreak set_led',
      'continue',
    );
    expect(await gdb.run('finish')).toMatch(/board_init \(\) at/);
    expect(await gdb.run('reverse-step')).toMatch(/set_led \(/);
    expect(await gdb.run('reverse-finish')).toMatch(/set_led\(BUTTON_LED/);
  });

  test('carries on when it is taken for an x86 GDB, as one built for all targets is', async () => {
    const { gdb } = await attach('m32c-elf-gdb', [DEMO_ELF], DEMO_ELF);
    await gdb.run('maintenance packet qSupported:swbreak+;hwbreak+;xmlRegisters=i386');
    expect(await gdb.run('break set_led', 'continue')).toMatch(/Breakpoint 1, set_led \(led=/);
  });

  test('is refused a load after a kill, which it would not survive, until starti', async () => {
    const { server, gdb } = await attach('m32c-elf-gdb', [DEMO_ELF], DEMO_ELF, 'extended-remote');
    expect(await gdb.run('kill', 'load')).toContain('Error erasing flash');
    await server.waitFor('stderr', /Refused to erase flash: .*starti/);
    expect(await gdb.run('starti', 'load')).toContain('Transfer rate');
  });

  test('loads an S-record file whose entry address is 0', async () => {
    const records = join(tempFolder(), 'demo.mot');
    execFileSync(findTool('m32c-elf-objcopy')!, [
      '-O',
      'srec',
      '--set-start',
      '0',
      DEMO_ELF,
      records,
    ]);
    const { gdb } = await attach('m32c-elf-gdb', [], DEMO_ELF);
    expect(await gdb.run(`load ${records}`)).toMatch(/Start address 0x0+,/);
    expect(await gdb.run('break main', 'continue')).toMatch(/Breakpoint 1, main/);
  });
});

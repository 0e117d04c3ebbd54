import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../../support/tools';
import { Rig } from '../cpu/rig';

const POLLING_LOOP = '1: inc.w r0; btst 0,0x100; jeq 1b';

test('a hot loop runs as a function named after the firmware, whatever is in that name', () => {
  const rig = new Rig(true).load(POLLING_LOOP);
  rig.cpu.wiring.nameOf = () => 'poll(){}';
  const seen = new Set<string>();
  const read = () => {
    seen.add(/m32c_\w+/.exec(new Error().stack!)?.[0] ?? 'interpreter');
    return 0;
  };
  const device = { read, write: () => {}, peek: () => 0 };
  rig.bus.map({ name: 'port', kind: 'device', device, start: 0x100, end: 0x101 });
  rig.run(2000);
  expect([...seen]).toEqual(['interpreter', 'm32c_poll_____008000']);
});

test('code that outgrows the caches still runs', () => {
  const INCREMENTS = 70_000;
  const rig = new Rig(true).set({ pc: 0x100000 });
  const incrementR0 = Buffer.from([0xa9, 0x8e]);
  rig.bus.store(0x100000, Buffer.alloc(2 * INCREMENTS, incrementR0));
  rig.run(INCREMENTS);
  rig.expect({ r0: INCREMENTS & 0xffff, pc: 0x100000 + 2 * INCREMENTS });
});

test('a Node that forbids code generation runs firmware in the interpreter', () => {
  const cli = [join(ROOT, 'dist', 'cli.js'), 'run', join(ROOT, 'examples', 'demo', 'demo.elf')];
  const [compiled, interpreted] = [[], ['--disallow-code-generation-from-strings']].map((flags) =>
    spawnSync(process.execPath, [...flags, ...cli, '--for', '200ms'], { encoding: 'utf8' }),
  );
  expect(compiled.stdout).not.toBe('');
  expect(interpreted).toMatchObject({ status: 0, stdout: compiled.stdout });
});

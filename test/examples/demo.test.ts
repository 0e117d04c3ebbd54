import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { parseImage } from '../../core/image/parse';
import { contentsOf, DEMO_FOLDER, demoElf } from '../core/image/samples';
import { Bench, MS } from '../support/bench';
import { tempFolder } from '../support/server';
import { describeWithTools, findTool } from '../support/tools';

const image = parseImage(demoElf(), 'demo.elf');

function startDemo() {
  const bench = new Bench(image);
  const [uart] = bench.chip.serial.uarts;
  let output = '';
  uart.transmitted.watch((byte) => (output += String.fromCharCode(byte)));
  const type = (text: string) => {
    output = '';
    uart.write(Buffer.from(text));
    bench.run(50 * MS);
    return output;
  };
  return { bench, type, banner: type('') };
}

test('the demo greets, answers commands and breaks no rule', () => {
  const { bench, type, banner } = startDemo();
  expect(banner).toBe('M32C/84 demo ready. Type help.\r\n> ');
  expect(type('fact 12\r\n')).toBe('fact 12\r\nfactorial: 479001600\r\n> ');
  expect(type('statuz\x7fs\n')).toMatch(/uptime in ms: 10\d\r\nbutton presses: 0/);
  expect(type(`${'x'.repeat(60)}\r`)).toMatch(/^x{39}\r\ncommands: help/);
  expect(bench.warnings).toEqual([]);
});

test('its LED follows the button', () => {
  const { bench } = startDemo();
  const levels = ([0, 'z', 0, 1] as const).map((drive) => {
    bench.chip.pins.set('INT0', drive);
    return bench.run(1 * MS).level('P0_0');
  });
  expect([levels, bench.read('presses')]).toEqual([[1, 0, 1, 0], 2]);
});

test('its heartbeat keeps the period that was typed', () => {
  const { bench, type } = startDemo();
  type('blink 20\r');
  const edges = bench.edges('P0_1');
  bench.run(70 * MS);
  expect(edges[2].t - edges[0].t).toBe(40 * MS);
});

describeWithTools(['make', 'm32c-elf-gcc'], 'a copy of the demo', () => {
  let scratch: string;
  beforeEach(() => void (scratch = tempFolder()));

  test('builds to the committed program', () => {
    cpSync(DEMO_FOLDER, scratch, { recursive: true });
    const PATH = dirname(findTool('m32c-elf-gcc')!) + delimiter + process.env.PATH;
    execFileSync('make', ['--always-make'], { cwd: scratch, env: { ...process.env, PATH } });
    const built = parseImage(readFileSync(join(scratch, 'demo.elf')), 'built');
    expect(contentsOf(built)).toEqual(contentsOf(image));
  });
});

import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SymbolTable } from '../../../core/image/symbols';
import { Chip } from '../../../peripherals/chip';
import { readFirmware } from '../../../server/files/read';
import { SILENT_LOG } from '../../../server/log';
import { COMMANDS, runMonitorCommand } from '../../../server/monitor';
import { runAtOnce } from '../../../server/session/conditions';
import { Session } from '../../../server/session/session';
import { MS } from '../../support/bench';
import { DEMO_ELF, tempFolder } from '../../support/server';
import { ROOT } from '../../support/tools';

const image = readFirmware([DEMO_ELF]);
const failures = [];
const log = { ...SILENT_LOG, error: (error) => void failures.push(error) };
const session = new Session(new Chip(), log, { workFolder: tempFolder() });
const { chip } = session;
const monitor = (line: string) => runMonitorCommand(session, line);

session.load(image);
runAtOnce(session, 10.5 * MS);
const running = chip.machine.save();

beforeEach(() => {
  chip.machine.restore(running);
  session.image = image;
});

afterEach(() => expect(failures).toEqual([]));

test('help and the manual page cover every command', () => {
  const page = readFileSync(join(ROOT, 'docs', 'monitor.md'), 'utf8');
  for (const { name } of COMMANDS) {
    expect(monitor('')).toMatch(new RegExp(`^${name} `, 'm'));
    expect(monitor(`help ${name}`)).toMatch(new RegExp(`^monitor ${name}`));
    expect(page).toMatch(new RegExp(`^\\| \`${name}\\b`, 'm'));
  }
});

test.each([
  ['bactrace', 'the nearest is backtrace'],
  ['snap', 'the nearest is snapshot'],
  ['sfr TA0MRR', 'the nearest is TA0MR'],
  ['pin INT9 0', 'the nearest name is INT'],
  ['disasm factorail', 'the nearest is factorial'],
  ['pin', 'Usage: monitor pin PIN [0|1|z]'],
  ['pin P0_0 2', 'not one of 0, 1, z'],
  ['analog AN0 9V', 'not from 0 to 5.5 V'],
  ['sfr P0 256', 'from 0 to 255'],
  ['sfr AD00 1', 'AD00 cannot be written'],
  ['uart 5 x', 'no UART 5'],
  ['uart 0 a\\q', '\\q is not one of'],
  ['can 123#112233445566778899', 'at most 8 bytes'],
  ['reset run', 'not one of halt, init'],
  ['snapshot save ../outside', 'not inside the working folder'],
  ['snapshot load missing', 'Cannot read snapshot'],
])('%s is refused, and changes nothing', (line, message) => {
  expect(monitor(line)).toMatch(/^Error: /);
  expect(monitor(line)).toContain(message);
  expect(chip.machine.save()).toEqual(running);
});

test('looking changes nothing', () => {
  const blocks = [...monitor('sfr').matchAll(/^\S+/gm)].map(([block]) => `sfr ${block}`);
  const registers = chip.registers.all.map(({ name }) => `sfr ${name}`);
  const others = ['regs', 'disasm', 'bt', 'stack', 'pins', 'analog', 'uart', 'can', 'irq all'];
  for (const line of [...blocks, ...registers, ...others, 'clocks', 'time', 'history']) {
    expect(monitor(line)).not.toMatch(/^Error|undefined|NaN/);
  }
  expect(chip.machine.save()).toEqual(running);
});

test('sfr decodes fields, and works out a period and a baud rate', () => {
  expect(monitor('sfr ta0mr')).toMatch(/^TA0MR at 0x000356 = 0x40 [^]*TCK +\[7:6\] +01b .*f8/);
  expect(monitor('sfr 0x356')).toBe(monitor('sfr TA0MR'));
  for (const name of ['TA0', 'timer-a0', 'TIMER_A0'])
    expect(monitor(`sfr ${name}`)).toMatch(/Now: .*1 ms/);
  const baud = Math.round(32e6 / 16 / (chip.registers.find('U0BRG')!.value + 1));
  for (const line of ['sfr uart0', 'sfr U0BRG', 'uart 0'])
    expect(monitor(line)).toContain(`${baud}`);
});

test('regs shows both banks and the flags', () => {
  chip.probe.writeRegister('flg', 0x3091);
  chip.probe.writeRegister('r2', 0x1234, 0);
  chip.probe.writeRegister('a1', 0xabcdef, 1);
  expect(monitor('regs')).toMatch(
    /IPL=3 U=1 I=0 O=0 B=1 S=0 Z=0 D=0 C=1\nbank 0 .*R2=1234.*\d\nbank 1 .*A1=ABCDEF.*\(in use\)\n.*USP in use/,
  );
});

test('disasm starts at PC, at an address or at a symbol', () => {
  const { address } = image.symbols.find('add')!;
  expect(monitor('disasm')).toMatch(/^.*:\n=> .*\n(.*\n){9,}$/);
  expect(monitor('disasm add')).toMatch(/^add:\n.* enter [^]* exitd\n$/);
  expect(monitor('disasm add 1')).toMatch(/^add:\n.* enter .*\n$/);
  expect(monitor(`disasm 0x${address.toString(16)} 3`)).toBe(monitor('disasm add 3'));
  expect(monitor('disasm add+2 1')).toMatch(/^add\+0x2:\n.*\n$/);
  expect(monitor('disasm 0xFFFFFF 5').split('\n').length).toBeLessThan(4);
});

test('pin presses the button, through a logged input, and irq counts it', () => {
  const inputs = chip.machine.inputs.position;
  expect(monitor('pin INT0 0')).toMatch(/^P8_2 +0 +in +.*driven 0 from outside/);
  expect(chip.machine.inputs.position).toBe(inputs + 1);
  expect(monitor('irq')).toMatch(/\nINT0 +31 +2 +yes +0 .*<button_isr>/);
  runAtOnce(session, 0.1 * MS);
  expect(monitor('irq')).toMatch(/\nTA0 +12 +3 +no +10 +[\d.]+ [nu]s [^]*\nINT0 +31 +2 +no +1 /);
  expect(monitor('pins')).toMatch(/\nP0 +z{6}01 +i{6}oo\n/);
  expect(monitor('pin P8_2 z')).toMatch(/^P8_2 +1 +in +pulled up\n/);
});

test('analog, sfr, uart and can reach the chip', () => {
  expect(monitor('analog AN3 1250mV')).toBe('AN3 (P10_3)  1.25 V\n');
  expect(chip.pins.find('AN3').analog.volts).toBe(1.25);
  monitor('sfr P0 2');
  expect(chip.pins.find('P0_1').net.level).toBe(1);

  monitor('uart 0 fact \\x35\\r');
  expect(runAtOnce(session, 500 * MS, { text: 'factorial: 120' }).reason).toBe('condition');

  const send = jest.spyOn(chip.can.bus, 'send');
  for (const frame of ['123#AABB', '0x123 aa 0xBB', '00000007#R2']) monitor(`can ${frame}`);
  expect(send.mock.calls.map(([frame]) => frame)).toEqual([
    { id: 0x123, extended: false, data: [0xaa, 0xbb] },
    { id: 0x123, extended: false, data: [0xaa, 0xbb] },
    { id: 7, extended: true, data: [], remote: true, dlc: 2 },
  ]);
  expect(monitor('can')).toContain('bus: 3');
});

test('the stopwatch counts 32,000 cycles in a millisecond at 32 MHz', () => {
  expect(monitor('clocks')).toMatch(/CPU clock +32 MHz/);
  expect(monitor('time')).toMatch(/^Time: 10500000 ns \(10.5 ms\)/);
  monitor('stopwatch start');
  runAtOnce(session, MS);
  expect(monitor('stopwatch')).toBe('Stopwatch: 1000000 ns (1 ms), 32000 cycles\n');
});

test.each(['reset', 'reset halt', 'reset init', 'reset power-on'])(
  '%s halts at the start',
  (line) => {
    session.runner.resume();
    expect(monitor(line)).toMatch(/^Reset; halted at 0x\w+ <start>/);
    expect([session.runner.running, chip.registers.find('TA0MR')!.peek()]).toEqual([false, 0]);
  },
);

test('a snapshot brings the machine back', () => {
  monitor('snapshot save "my state"');
  expect(readdirSync(session.settings.workFolder)).toEqual(['my state']);
  runAtOnce(session, MS);
  expect(monitor('snapshot load my state')).toContain('at 10.5 ms');
  expect(chip.machine.save().state).toEqual(running.state);
});

test('speed and step-interrupts change the settings', () => {
  monitor('speed realtime');
  monitor('step-interrupts on');
  expect([session.runner.speed, session.settings.stepIntoInterrupts]).toEqual(['realtime', true]);
});

test('a symbol cannot send control characters to the terminal', () => {
  const symbol = { name: 'a\x1b[2J', address: chip.cpu.pc, size: 1, kind: 'function' as const };
  session.image = { ...image, symbols: new SymbolTable([symbol]) };
  expect(monitor('regs')).toContain('<a\\x1b[2J>');
});

test('no line and no state of the CPU makes a command fail', () => {
  const names = COMMANDS.map(({ name }) => name).filter((name) => name !== 'snapshot');
  const word = fc.oneof(
    fc.constantFrom('0', '1', '-1', 'on', 'P0', 'main', '0xFFFFFF', '0:1', 'constructor', '1e99'),
    fc.string({ unit: 'binary', maxLength: 5 }),
  );
  const address = fc.oneof(
    fc.nat(0xffffff),
    fc.nat(0x3000),
    fc.integer({ min: 0xfe0000, max: 0xfe0600 }),
  );
  const line = fc.tuple(fc.constantFrom(...names), fc.array(word, { maxLength: 2 }));
  const property = fc.property(line, address, address, ([name, words], pc, sp) => {
    chip.probe.writeRegister('pc', pc);
    chip.probe.writeRegister('sp', sp);
    for (const each of [[name, ...words].join(' '), 'bt', 'stack']) {
      expect(monitor(each)).toMatch(/\n$/);
    }
    expect(failures).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

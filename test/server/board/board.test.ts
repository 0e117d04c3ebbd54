import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { YAML_LIMITS } from '../../../server/files/yaml-limits';
import { createChip, UserError } from '../../../server/library';
import { fixture, fixturePath } from '../../support/bench';
import { tempFolder } from '../../support/server';

const BOARD = `# A bench for the device drivers
chip: m30843fj
xtal: 32 MHz
labels:
  P3_0: KNOB_A
wires:
  - [P3_2, P3_3]
pull-up: [p3.2]
devices:
  eeprom: { type: i2c-eeprom, scl: SCL0, sda: SDA0, size: 256, write-time: 1ms }
  store: { type: spi-memory, sck: CLK1, mosi: TxD1, miso: RxD1, cs: P0_0, size: 32K }
  lcd: { type: hd44780, rs: P2_0, rw: P2_1, e: P2_2, data: [P1_4, P1_5, P1_6, P1_7] }
  knob: { type: encoder, a: knob_a, b: P3_1 }
  level: { type: potentiometer, pin: AN0, high: 3.3V, position: 1 }
`;

function open(content: string | Buffer) {
  const board = join(tempFolder(), 'ma carte.YML');
  writeFileSync(board, content);
  return createChip({ board, firmware: fixturePath('devices/boards') });
}

test('firmware writes and reads back both memories and prints on the display of a board file', () => {
  const chip = open(BOARD);
  for (const program of ['eeprom', 'spi_memory', 'display_4_bits']) {
    const pointer = Buffer.alloc(4);
    pointer.writeUInt32LE(fixture('devices/boards').symbols.find(program)!.address);
    chip.writeMemory('selected_program', pointer);
    chip.reset();
    expect(chip.runUntil({ address: 'finished' }, '1s').reason).toBe('condition');
    if (program !== 'display_4_bits')
      expect(Buffer.from(chip.readMemory('read_back', 7)).toString()).toBe('M32C/84');
  }
  expect(chip.view('lcd').lines).toEqual(['M32C/84         ', '  21°C          ']);
});

test.each([
  ['as written', BOARD],
  ['with a byte-order mark and CR LF', `\ufeff${BOARD.replaceAll('\n', '  \r\n')}\x1a`],
  ['in UTF-16 with CR', Buffer.from(`\ufeff${BOARD.replaceAll('\n', '\r\r')}`, 'utf16le')],
])('a board file %s sets the part, labels, wires and pulls', (_, content) => {
  const chip = open(content);
  expect([chip.getPin('P3_3'), chip.getPin('KNOB_A'), chip.getAnalog('AN0')]).toEqual([1, 1, 3.3]);
  expect(() => chip.getPin('P12_0')).toThrow('100-pin');
});

const laughs = Array.from(
  { length: 9 },
  (_, i) => `a${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]`,
);

test.each([
  ['xtal: 32 MHz', 'xtal: fast', ':3: xtal: "fast" is not a frequency'],
  ['xtal: 32 MHz', 'xtall: 32 MHz', ':3: xtall: unknown key; the nearest is xtal'],
  ['xtal: 32', 'xtal:\u00a032', 'This line has a no-break space'],
  ['  P3_0:', '\u00a0\u00a0P3_0:', 'This line has a no-break space'],
  ['  P3_0: KNOB_A', '# P3_0: KNOB_A', ':4: labels: the value is missing'],
  [
    '  - [P3_2, P3_3]\n',
    '  - [P3_2, P3_3]\n'.repeat(257),
    ':6: wires: Too big: expected array to have <=256',
  ],
  [
    'pull-up: [p3.2]',
    `pull-down: [${'P3_2,'.repeat(257)}]`,
    ':8: pull-down: Too big: expected array to have <=256',
  ],
  ['m30843fj', 'm30999', ':2: chip:'],
  ['[P3_2, P3_3]', '[P3_2, P3_9]', ':7: wires[0][1]: There is no pin "P3_9"'],
  ['P3_0: KNOB_A', 'P3_0: int0', ':5: labels.P3_0: int0 is already the name of a pin'],
  [', size: 256', ', size: 300', ':10: devices.eeprom:'],
  [', size: 256', '', ':10: devices.eeprom.size:'],
  ['type: encoder', 'type: dial', ':13: devices.knob.type:'],
  ['pull-up: [p3.2]', 'pull-up: [p3.2', ':9:'],
  [
    'pull-up: [p3.2]',
    `pull-up: ${'['.repeat(10_000)}`,
    `:8: nested deeper than the limit of ${YAML_LIMITS.depth}`,
  ],
  ['pull-up: [p3.2]', ['a0: &a0 x', ...laughs].join('\n'), 'aliases'],
  ['pull-up: [p3.2]', '\n'.repeat(YAML_LIMITS.tokens), 'tokens'],
  ['pull-up: [p3.2]', `# ${'x'.repeat(YAML_LIMITS.fileBytes)}`, 'the limit is'],
])('mistake %# in a board file is named with its place', (right, wrong, message) => {
  const attempt = () => open(BOARD.replace(right, wrong));
  expect(attempt).toThrow(
    expect.objectContaining({ name: UserError.name, message: expect.stringContaining(message) }),
  );
});

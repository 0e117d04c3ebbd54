import { Chip } from '../../../peripherals/chip';
import { type Bench, boot, US } from '../../support/bench';

const start = (program: string) => boot('ports/ports', program);

/** The pins of a port, highest bit first. */
function levels({ chip }: Pick<Bench, 'chip'>, port: string) {
  const pins = chip.pins.findPort(port);
  return pins.reduce((text, { net }) => net.level + text, '');
}

/** Writes registers as a debugger does, opening the protection first. */
function write(chip: Chip, values: Record<string, number>) {
  for (const [name, value] of Object.entries(values)) {
    chip.probe.writeMemory(chip.registers.find('PRCR')!.address, Uint8Array.of(0x07));
    chip.probe.writeMemory(chip.registers.find(name)!.address, Uint8Array.of(value));
  }
}

test('output bits drive and read their latch, while input bits read their pins', () => {
  const bench = start('outputs');
  bench.chip.pins.set('P0_6', 1);
  bench.runTo();
  expect(levels(bench, 'P0')).toBe('z1zz0101');
  expect(bench.readArray('seen', 1, 1)).toEqual([0x45]);
  expect(bench.warnings).toEqual([]);
});

test('each port drives its own pins', () => {
  const chip = new Chip();
  for (let i = 0; i < 16; i++) write(chip, { [`P${i}`]: i << 2, [`PD${i}`]: 0xff });
  const shown = Array.from({ length: 16 }, (_, i) => levels({ chip }, `P${i}`));
  expect(shown.join(' ')).toBe(
    '00000000 00000100 00001000 00001100 00010000 00010100 00011000 00011100 ' +
      '00z00000 00100100 00101000 01100 00110000 00110100 0111000 00111100',
  );
});

test('an outside drive beats a pull-up until it is released', () => {
  const bench = start('mirror').run(500 * US);
  expect(levels(bench, 'P3')).toBe('00001111');
  bench.chip.pins.set('P2_1', 0);
  expect(levels(bench.run(20 * US), 'P3')).toBe('00001101');
  bench.chip.pins.set('P2_1', 'z');
  expect(levels(bench.run(20 * US), 'P3')).toBe('00001111');
  expect(bench.warnings).toEqual([]);
});

test('every port pin but P7_0, P7_1 and P8_5 has a pull-up, which acts only on inputs', () => {
  const bench = start('all_pull_ups').runTo();
  const { names } = bench.chip.pins;
  const floating = names.filter((pin) => /^P\d/.test(pin) && bench.level(pin) !== 1);
  expect(floating).toEqual(['P7_0', 'P7_1', 'P8_5']);
  write(bench.chip, { PCR: 1, P1: 1, PD1: 1 });
  expect(levels(bench, 'P1')).toBe('1111111z');
});

test('two strong drivers in conflict give one warning', () => {
  const bench = start('outputs').runTo();
  for (const level of [0, 1, 0] as const) bench.chip.pins.set('P0_0', level);
  expect(bench.warnings.map(({ message }) => message)).toEqual([expect.stringContaining('P0_0')]);
});

test('P7_0 and P7_1 are open drain, and so is P1 with PCR0', () => {
  const bench = start('open_drain').runTo();
  expect([levels(bench, 'P7'), levels(bench, 'P1')]).toEqual(['zzzzz10z', 'zzzzzz0z']);
});

test.each([0, 1, 'z'] as const)('P8_5 is input only, and reads NMI at level %s', (level) => {
  const bench = start('nmi_pin');
  bench.chip.pins.set('NMI', level);
  bench.chip.probe.reset();
  expect(bench.runTo().readArray('seen', 1, 1)).toEqual([level === 0 ? 0xdf : 0xff]);
});

test('PD9 can be written only straight after PRC2', () => {
  expect(start('protected_direction').runTo().readArray('seen', 1, 2)).toEqual([0, 2]);
});

test('a peripheral output takes a pin from its port and gives it back, with no glitch', () => {
  const bench = start('peripheral_takes_pin');
  const edges = bench.edges('P7_6');
  bench.runTo();
  expect(edges.map(({ level }) => level)).toEqual([1, 0, 1]);
  expect(bench.warnings).toEqual([]);
});

test('select bits can be written in any order with no warning', () => {
  const bench = start('select_bits_top_down')
    .runTo()
    .run(1000 * US);
  const functions = ['P7_0', 'P8_2'].map((pin) => bench.chip.ports.describe(pin).function);
  expect([functions, bench.warnings]).toEqual([['OUTC16', 'CAN0OUT'], []]);
});

test('with IICM the port reads SCL whatever its direction bit holds, as in Figure 17.19', () => {
  const bench = start('read_scl');
  bench.chip.pins.set('SCL0', 0);
  expect(bench.runTo().readArray('seen', 1, 2)).toEqual([0x04, 0x00]);
});

test('PSC_7 switches off the inputs of P10_4 to P10_7', () => {
  const bench = start('key_inputs_off');
  for (const { name } of bench.chip.pins.findPort('P10')) bench.chip.pins.set(name, 1);
  expect(bench.runTo().readArray('seen', 1, 2)).toEqual([0xff, 0x0f]);
  expect(bench.chip.ports.describe('P10_5').function).toBe('AN5');
});

test('a reset makes every pin an input with no pull-up', () => {
  const bench = start('mirror').run(500 * US);
  bench.chip.probe.reset();
  expect(levels(bench, 'P2') + levels(bench, 'P3')).toBe('z'.repeat(16));
});

describe('function select', () => {
  test.each([
    ['P6', { PS0: 0xff }, 'RTS0 CLK0 SCL0 TxD0 RTS1 CLK1 SCL1 TxD1'],
    ['P6', { PSL0: 0x44, PS0: 0x44 }, '- - STxD0 - - - STxD1 -'],
    ['P7', { PS1: 0xff }, 'TxD2 SCL2 CLK2 RTS2 TA2OUT /W ISTxD0 ISCLK0'],
    ['P7', { PSL1: 0xff, PS1: 0xff }, 'TA0OUT STxD2 TA1OUT /V W OUTC12 TA3OUT OUTC14'],
    ['P7', { PSD1: 0x03, PSC: 0x5f, PS1: 0x5f }, 'OUTC16 OUTC17 V OUTC10 OUTC11 - CAN0OUT -'],
    ['P7', { PSD1: 0x40, PS1: 0x40 }, '- - - - - - OUTC13 -'],
    ['P8', { PS2: 0x03 }, 'TA4OUT /U - - - - - -'],
    ['P8', { PSC2: 0x02, PSL2: 0x07, PS2: 0x07 }, 'U OUTC15 CAN0OUT - - - - -'],
    ['P9', { PS3: 0xff }, 'CLK3 SCL3 TxD3 RTS3 RTS4 CLK4 TxD4 SCL4'],
    ['P9', { PSL3: 0xfa, PS3: 0x82 }, '- STxD3 - DA0 DA1 ANEX0 ANEX1 STxD4'],
    ['P11', { PS5: 0x0f }, 'OUTC10 OUTC11 OUTC12 OUTC13 -'],
    ['P14', { PS8: 0x0f }, 'OUTC14 OUTC15 OUTC16 OUTC17 - - -'],
    ['P15', { PS9: 0x03 }, 'ISTxD0 ISCLK0 - - - - - -'],
  ])('%s with %j carries %s', (port, values, expected) => {
    const chip = new Chip();
    write(chip, values);
    const pins = chip.pins.findPort(port);
    const functions = pins.map(({ name }) => chip.ports.describe(name).function);
    expect(functions.map((name) => name ?? '-').join(' ')).toBe(expected);
    functions.forEach((name, bit) => {
      if (!name || /^(DA|AN)/.test(name)) return;
      chip.pins.output(name).set('z');
      expect(pins[bit].net.level).toBe('z');
      chip.pins.output(name).set(0);
      expect(pins[bit].net.level).toBe(0);
    });
  });

  test.each([
    ['CAN0IN', { IPS: 0x08 }, 'P7_7', 'P8_3'],
    ['ISRxD0', { IPS: 0x01 }, 'P8_0', 'P15_2'],
    ['INPC15', { IPS: 0x02 }, 'P8_1', 'P14_1'],
    ['BTA', { IPSA: 0x01 }, 'P8_0', 'P7_6'],
    ['TB3IN', { PSL3: 0x08 }, 'P9_3', undefined],
    ['KI0', { PSC: 0x80 }, 'P10_4', undefined],
    ['ISCLK0', { IPS: 0x05 }, 'P7_7', undefined],
  ])('%s with %j moves from %s to %s', (input, values, before, after) => {
    const chip = new Chip();
    const sensor = chip.pins.input(chip.scope.child('test'), input, { floatingAs: 1 });
    const heard = () =>
      chip.pins.names.filter((pin) => {
        if (!/^P(7|8_[0-4]|9|1[0-5])/.test(pin)) return false;
        chip.pins.set(pin, 0);
        const level = sensor.level;
        chip.pins.set(pin, 'z');
        return level === 0;
      });
    expect(heard()).toEqual([before]);
    write(chip, values);
    expect(heard()).toEqual(after ? [after] : []);
  });

  test('a forbidden setting leaves the pin undriven, with a warning', () => {
    const bench = start('idle').runTo();
    write(bench.chip, { PD6: 0x10, PSL0: 0x10, PS0: 0x10 });
    expect(bench.run(300 * US).level('P6_4')).toBe('z');
    expect(bench.warnings).toMatchObject([{ register: 'PS0', section: '24.3' }]);
  });
});

test('a claimed pin has neither port drive nor pull-up until its last owner lets go', () => {
  const chip = new Chip();
  write(chip, { PUR2: 0x20, PD8: 0x40 });
  for (const pin of ['P8_6', 'P8_7']) chip.ports.claim(pin, 'one', true);
  chip.ports.claim('P8_7', 'other', true);
  expect(levels({ chip }, 'P8')).toBe('zzz1zzzz');
  for (const pin of ['P8_6', 'P8_7']) chip.ports.claim(pin, 'one', false);
  expect(levels({ chip }, 'P8')).toBe('z0z1zzzz');
  expect(['P8_4', 'P8_6', 'P8_7'].map((pin) => chip.ports.describe(pin))).toEqual([
    { direction: 'in', function: undefined, pullUp: true },
    { direction: 'out', function: undefined, pullUp: false },
    { direction: 'in', function: 'other', pullUp: false },
  ]);
});

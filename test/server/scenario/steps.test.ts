import { fixture, fixturePath } from '../../support/bench';
import { DEMO_ELF } from '../../support/server';
import { failLast, order, play, PUPPET, STARTED, writeFile } from './support';

const DEMO = `firmware: ${DEMO_ELF}`;
const COUNT = `firmware: ${fixturePath('scenario/count')}\nchip: gnu-sim`;

describe('serial output', () => {
  test('text from earlier steps is found once, and in order', () => {
    const failure = failLast([
      'wait: 5ms',
      'expect-serial: one',
      'expect-serial: two',
      'expect-serial: one',
    ]);
    expect(failure).toMatchObject({
      expected: '"one" from the console',
      actual: '"\\r\\nversion 1.50 0x10\\r\\n> "',
      cause: "the scenario's timeout of 100 ms ran out",
    });
  });

  test('text that YAML would read as a number is matched as written', () => {
    expect(
      play(['expect-serial: 1.50', 'expect-serial: {text: 0x10, uart: uart0}']).failure,
    ).toBeUndefined();
  });

  test('a pattern sees whole lines, and a prompt once the output has paused', () => {
    failLast([
      "expect-serial: {pattern: '^> $'}",
      order('number'),
      "expect-serial: {pattern: '^speed \\d{5}$'}",
      order('number'),
      "expect-serial: {pattern: '^speed \\d$', within: 1ms}",
    ]);
  });

  test('a pattern that backtracks without end fails its step', () => {
    const failure = failLast([STARTED, order('long line'), "expect-serial: {pattern: '^(a+)+$'}"]);
    expect(failure.cause).toMatch(/takes too long/);
  });

  test('bytes go both ways, and discarded output is not found', () => {
    const failure = failLast([
      STARTED,
      order('follow'),
      'send-serial: {bytes: [0xC8], uart: 0}',
      'expect-variable: {name: table, type: u16, value: 200, within: 1ms}',
      order('every byte'),
      'expect-serial: {bytes: [0x7F, 0x80]}',
      'wait: 5ms',
      'discard-output',
      'expect-serial: {bytes: [0xFE, 0xFF], within: 1ms}',
    ]);
    expect(failure.actual).toBe('nothing was sent after the last match');
  });

  test('a fail-on text fails whatever step is running', () => {
    const failure = failLast(['wait: 1s'], `firmware: ${PUPPET}\nfail-on: [panic, 1.50]`);
    expect(failure.cause).toBe('the firmware printed "1.50"');
  });
});

describe('pins', () => {
  test("the demo's LED follows its button", () => {
    const failure = failLast(
      [
        'expect-serial: ready',
        'set-pin: {pin: INT0, level: 0}',
        'expect-pin: {pin: P0_0, level: 1, within: 5ms, for: 10ms}',
        'set-pin: {pin: p8.2, level: Z}',
        'expect-pin: {pin: P00, level: low, within: 5ms}',
        'pulse-pin: {pin: P82, level: 0, width: 1ms}',
        'expect-variable: {name: presses, value: 2}',
        'expect-pin: {pin: P0_0, level: 0}',
      ],
      DEMO,
    );
    expect(failure).toMatchObject({ expected: 'P0_0 at 0', actual: 'P0_0 at 1' });
  });

  test('a level that does not last fails at the moment it ends', () => {
    const { failure, emulatedNs } = play([
      'set-clock: {pin: P1_0, frequency: 1kHz, duty: 30%}',
      'expect-pin: {pin: P1_0, level: 1, for: 5ms}',
    ]);
    expect([failure?.actual, emulatedNs]).toEqual(['P1_0 at 0', 300_000]);
  });

  test('pulses, frequencies and duty cycles are measured', () => {
    const failure = failLast([
      STARTED,
      order('pulse'),
      'expect-pulse: {pin: TA1OUT, width: {value: 2ms, tolerance: 0%}}',
      'set-clock: {pin: P1_0, frequency: 2kHz, duty: 20%}',
      'expect-pulse: {pin: P1_0, level: 0, width: {min: 400us, max: 400us}}',
      'expect-frequency: {pin: P1_0, frequency: 2kHz, duty: 20%, periods: 3}',
      'expect-frequency: {pin: P1_0, frequency: 2.1kHz}',
    ]);
    expect(failure).toMatchObject({
      expected: '2.079 kHz to 2.121 kHz on P1_0',
      actual: '2 kHz with a duty of 20%',
      cause: undefined,
    });
  });

  test('voltages are set and checked', () => {
    const failure = failLast([
      STARTED,
      order('dac'),
      'expect-analog: {pin: DA0, volts: 2.5V, within: 1ms}',
      'set-analog: {pin: AN1, volts: 300mV}',
      'expect-analog: {pin: AN1, volts: {min: 1V}, within: 1ms}',
    ]);
    expect(failure).toMatchObject({
      expected: 'AN1 to be at least 1 V within 1 ms',
      actual: 'AN1 is 0.3 V',
    });
  });
});

describe('the program', () => {
  test('variables and registers are read and written by name', () => {
    const failure = failLast([
      STARTED,
      'expect-variable: {name: offset, value: -5}',
      'expect-variable: {name: offset, value: 0xFFFB}',
      'expect-variable: {name: gain, type: f32, value: 0.1}',
      'expect-variable: {name: U0MR, mask: 0x04, value: 4}',
      'expect-variable: {name: 0x369, type: u8, value: 1}',
      'set-variable: {name: table, offset: 2, type: i16, value: -2}',
      'expect-variable: {name: table, offset: 2, type: u32, value: 0x001EFFFE, for: 1ms}',
      'expect-variable: {name: table, offset: 4, type: u16, value: {max: 29}}',
    ]);
    expect(failure).toMatchObject({
      expected: 'table+4 to be at most 29',
      actual: 'table+4 is 30',
    });
  });

  test('budgets count the time and cycles of a call, to its outermost return', () => {
    const failure = failLast([
      STARTED,
      order('recurse'),
      'run-to: recurse',
      'run-through: recurse',
      'expect-variable: {name: depth, value: 1}',
      'run-through: sixteen_cycles',
      'expect-time: {min: 499ns, max: 501ns}',
      'expect-cycles: {max: 15}',
    ]);
    expect(failure).toMatchObject({ expected: 'at most 15 cycles', actual: '16 cycles' });
  });

  test('a symbol that is not reached in time fails the step', () => {
    expect(failLast(['run-to: main', 'run-to: {symbol: crash, within: 1ms}']).actual).toBe(
      'it was not reached',
    );
  });

  test('a reset keeps RAM, and without a supply nothing runs', () => {
    const failure = failLast([
      STARTED,
      'set-variable: {name: boots, value: 7}',
      'reset',
      STARTED,
      'expect-variable: {name: boots, value: 8}',
      'cut-supply: 1ms',
      STARTED,
      'set-supply: 0V',
      'expect-serial: {text: one, within: 10ms}',
    ]);
    expect(failure.actual).toBe('nothing was sent after the last match');
  });

  test('a scenario with no timeout ends after ten seconds', () => {
    const { failure, emulatedNs } = play(['set-supply: 0V', 'wait: 1h'], DEMO);
    expect([failure?.cause, emulatedNs]).toEqual(["the scenario's timeout of 10 s ran out", 10e9]);
  });

  test('a broken rule is a warning, and a failure when strict', () => {
    const steps = [STARTED, order('break rule'), 'wait: 1ms'];
    expect(play(steps)).toMatchObject({
      failure: undefined,
      warnings: [expect.stringContaining('0xF90000')],
    });
    // The fixtures' start-up code reads `selected_program`, which nothing has written here.
    const overrides = { strict: true, ignore: ['uninitialised-read' as const] };
    expect(failLast(steps, undefined, { overrides }).cause).toMatch(/^rom-write/);
  });
});

describe('gnu-sim programs', () => {
  test('the exit status is checked', () => {
    const failure = failLast(
      [
        'send-serial: abc',
        'expect-exit: 3',
        "expect-serial: {pattern: '^last$'}",
        'expect-exit: 0',
      ],
      COUNT,
    );
    expect(failure.actual).toBe('exit status 3');
  });

  test('a failing exit that no step expects fails the scenario', () => {
    const failure = failLast(['send-serial: sixteen letters!', 'wait: 1s'], COUNT);
    expect(failure.cause).toBe('the firmware exited with status 16');
  });

  test('of a flood of output only the latest is kept, and a failure says so', () => {
    const failure = failLast(
      ['send-serial: flood', 'expect-exit: 5', 'expect-serial: first'],
      COUNT,
    );
    expect(failure.actual).toMatch(/last"; \d+ earlier bytes were too old/);
  });
});

describe('boards and several chips', () => {
  const board = () =>
    writeFile(
      'board.yaml',
      `devices:
  eeprom: {type: i2c-eeprom, scl: P3_0, sda: P3_1, size: 256, contents: [7, 8, 9]}
  store: {type: spi-memory, sck: P4_0, mosi: P4_1, miso: P4_2, cs: P4_3, size: 32K, contents: [5, 6]}
  lcd: {type: hd44780, rs: P2_0, rw: P2_1, e: P2_2, data: [P1_4, P1_5, P1_6, P1_7]}
  knob: {type: encoder, a: P3_4, b: P3_5}
  key: {type: button, pin: P3_6}`,
    );

  test('I2C and SPI transfers check what they read', () => {
    const i2c = 'scl: P3_0, sda: P3_1';
    const failure = failLast(
      [
        `i2c-transfer: {${i2c}, address: 0x50, write: [1], expect: [8, 9]}`,
        `i2c-transfer: {${i2c}, address: 0x20, status: address-nack}`,
        'spi-transfer: {sck: P4_0, mosi: P4_1, miso: P4_2, cs: P4_3, write: [3, 0, 1, 0], expect: [any, any, any, 6]}',
        `i2c-transfer: {${i2c}, address: 0x50, write: [0], expect: [1]}`,
      ],
      `firmware: ${PUPPET}\nboard: ${board()}`,
    );
    expect(failure).toMatchObject({ expected: 'ok, reading [0x01]', actual: 'ok, reading [0x07]' });
  });

  test('buttons and knobs are worked, and a display is read', () => {
    const program = fixture('devices/boards').symbols.find('display_4_bits')!.address;
    const failure = failLast(
      [
        `set-variable: {name: selected_program, type: u32, value: ${program}}`,
        'press: key',
        'expect-pin: {pin: P3_6, level: 0}',
        'release: key',
        'expect-pin: {pin: P3_6, level: 1}',
        'turn: {device: knob, by: 1}',
        'expect-pulse: {pin: P3_5, level: 0, width: 2ms}',
        'expect-display: {device: lcd, text: 21°C, within: 100ms}',
        'expect-display: {device: lcd, text: 21°C, row: 0}',
      ],
      `firmware: ${fixturePath('devices/boards')}\nboard: ${board()}`,
    );
    expect(failure.actual).toBe('"M32C/84         ", "  21°C          "');
  });

  test('wired chips talk to each other, and a crash names its chip', () => {
    const failure = failLast(
      [
        'wait: 1ms',
        // The first read takes what is left of the greeting.
        `{${order('follow')}, chip: b}`,
        'wait: 100us',
        order('long line'),
        `{${order('follow')}, chip: b}`,
        '{expect-variable: {name: table, type: u16, value: 0x61, within: 1ms}, chip: b}',
        `{${order('crash')}, chip: b}`,
        'wait: 1ms',
      ],
      `chips: {a: {firmware: ${PUPPET}}, b: {firmware: ${PUPPET}}}\nwires: [[a.TxD0, b.RxD0]]`,
    );
    expect(failure).toMatchObject({ chip: 'b', cause: expect.stringMatching(/^blank-flash/) });
  });

  test("CAN frames are consumed in order, and the scenario's own do not count", () => {
    const program = fixture('can/can').symbols.find('send_three')!.address;
    const failure = failLast(
      [
        `set-variable: {name: selected_program, type: u32, value: ${program}}`,
        'wait: 5ms',
        'expect-can: {id: 0x300, data: [5]}',
        'send-can: {id: 0x7FF, data: [2]}',
        'expect-can: {id: 0x7FF, within: 5ms}',
      ],
      `firmware: ${fixturePath('can/can')}`,
    );
    expect(failure).toMatchObject({
      expected: 'frame 0x7FF within 5 ms',
      actual: 'lately frame 0x001 [0x09]',
    });
  });
});

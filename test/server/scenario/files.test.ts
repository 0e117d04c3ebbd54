import fc from 'fast-check';
import { copyFileSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { findScenarios } from '../../../server/scenario/discovery';
import { doJob } from '../../../server/scenario/job';
import { scenarioSchema } from '../../../server/scenario/schema';
import { STEPS } from '../../../server/scenario/steps';
import { tempFolder } from '../../support/server';
import { attempt, PUPPET, scenarioText, writeFile } from './support';

const mistakeIn = (content: string) => attempt(content).mistake?.replace(/^\S*s\.yaml/, '');

test.each([
  ['expect-serail: x', ':5: steps[1].expect-serail: unknown key; the nearest is expect-serial'],
  ['rest', ':5: steps[1].rest: unknown key; the nearest is reset'],
  [
    'expect-serial: {text: x, witin: 1s}',
    'expect-serial.witin: unknown key; the nearest is within',
  ],
  ['expect-serial: x\n    within: 1s', ':6: steps[1].within: this goes inside the step'],
  ['wait: 1s\n    reset:', 'are separate steps: start each with a dash'],
  ['expect-serial:', 'expect-serial: give one of text, bytes, pattern'],
  ['expect-serial: [OK]', 'put it in quotes'],
  ['expect-serial: {pattern: (}', 'expect-serial.pattern: Invalid regular expression'],
  ['wait: 10', 'steps[1].wait: "10" is not a duration with its unit'],
  ['wait: 25h', 'the longest time is 24h'],
  ['set-pin: {pin: P0_0}', 'set-pin.level: this key is missing'],
  ['set-pin: {pin: P0_0, level: 2}', 'set-pin.level: expected 0, 1, low, high or z'],
  [
    'set-pin:\n      level: 1\n      pin: P101',
    ':7: steps[1].set-pin.pin: Pin "P101" is ambiguous',
  ],
  ['expect-pulse: {pin: P0_0}', 'expect-pulse.width: this key is missing'],
  ['expect-pulse: {pin: P0_0, width: {min: 2s, max: 1s}}', 'min is above max'],
  ['run-to: mian', 'no symbol "mian"; the nearest is main'],
  ['set-variable: {name: command, value: 256}', 'command holds whole numbers from -128 to 255'],
  ['expect-variable: {name: table, value: 1}', 'table is not a single number; give a type'],
  ['send-can: {id: 0x800}', 'steps[1].send-can: id: 2048 is not'],
  ['press: start', 'There is no device "start"'],
  ['expect-exit: 0', 'only a program on chip: gnu-sim can exit'],
  ['{wait: 1s, chip: b}', 'steps[1].chip: There is no chip "b"'],
])('the step %j is refused with its place', (step, message) => {
  expect(mistakeIn(scenarioText(['wait: 1ms', step]))).toContain(message);
});

test.each([
  ['xtal: 1MHz', ':1: firmware: this key is missing'],
  ['firmwear: a.elf', ':1: firmwear: unknown key; the nearest is firmware'],
  ['firmware: none.elf', ':1: firmware: Cannot read firmware'],
  [`firmware: ${PUPPET}\nboard: none.yaml`, ':2: board: Cannot read board file'],
  [`firmware: ${PUPPET}\nchip: Z80`, ':2: chip: '],
  ['chips: {a: {firmware: a.elf}}\nxtal: 1MHz', ':2: xtal: with chips, each chip has its own'],
  [
    `chips: {a: {firmware: ${PUPPET}}}\nwires: [[a.P0_0, P0_1]]`,
    'wires[0][1]: write a pin as CHIP.PIN',
  ],
])('the settings %j are refused with their place', (head, message) => {
  expect(mistakeIn(scenarioText(['wait: 1ms'], head))).toContain(message);
});

test('text in a legacy code page is refused, since it could never match', () => {
  const saved = Buffer.from(scenarioText(['expect-serial: 21°C']), 'latin1');
  expect(attempt(saved).mistake).toContain(
    ':4: steps[0].expect-serial.text: the text is in an unknown encoding',
  );
});

test('a file past a limit is refused', () => {
  const aliases = Array.from(
    { length: 9 },
    (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i},`.repeat(9)}]`,
  );
  const keys = Array.from({ length: 1001 }, (_, i) => `k${i}: 0`);
  expect(mistakeIn(`steps: ${'['.repeat(5000)}`)).toContain('nested deeper than the limit');
  expect(mistakeIn(['a0: &a0 x', ...aliases].join('\n'))).toContain('aliases may expand');
  expect(mistakeIn(keys.join('\n'))).toContain('more keys than the limit');
  expect(mistakeIn('#'.repeat(5 << 20))).toContain('the limit is');
  expect(
    scenarioSchema.safeParse({ firmware: 'a', steps: Array(100_001).fill(0) }).error?.issues,
  ).toHaveLength(1);
});

test('a scenario gives the same result however it was saved', () => {
  const folder = join(tempFolder(), 'mes scénarios');
  mkdirSync(join(folder, 'build'), { recursive: true });
  copyFileSync(PUPPET, join(folder, 'build', 'app.elf'));
  const text = scenarioText(
    ['expect-serial: two'],
    '# Title\nfirmware: build/app.elf\nxtal: 20MHz',
  );
  const forms = [
    text,
    `\uFEFF${text.replaceAll('\n', '  \r\n\r\n')}\x1a`,
    text.replaceAll('\n', '\r').replace('20MHz', '20 mhz'),
    Buffer.from(`\uFEFF${text.replace('20MHz', '20e6').replace('/', '\\')}`, 'utf16le'),
  ];
  const [plain, ...others] = forms.map((form) => {
    const { result, mistake } = doJob({
      path: writeFile('Essai à vide.TXT', form, folder),
      overrides: {},
    });
    return { mistake, failure: result?.failure, ns: result?.emulatedNs };
  });
  // Seven frames of ten bits at 625 kbit/s come after the start-up code.
  expect(plain).toEqual({ ns: expect.any(Number) });
  expect(plain.ns).toBeGreaterThan(112_000);
  expect(others).toEqual([plain, plain, plain]);
});

test('no value of any step makes checking throw', () => {
  const key = fc.constantFrom(
    'pin',
    'level',
    'text',
    'value',
    'min',
    'name',
    'width',
    'id',
    'data',
    '__proto__',
  );
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 1 }),
    fc.dictionary(key, fc.jsonValue({ maxDepth: 1 })),
  );
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(STEPS)), value, (kind, args) => {
      const { data, error } = scenarioSchema.safeParse({
        firmware: 'a',
        steps: [{ [kind]: args }],
      });
      expect(data?.steps[0].kind ?? error?.issues[0].path[2]).toBe(kind);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('a folder stands for its scenarios, damaged ones too, but not for its other YAML files', () => {
  const folder = tempFolder();
  mkdirSync(join(folder, 'deep'));
  const files = {
    'b.YML': 'steps: []',
    'a.yaml': 'firmware: x\nstep: []',
    'deep/c.yaml': 'steps: [',
    'board.yaml': 'chip: M30845FJ',
    'ci.yml': 'jobs:\n  firmware:\n    steps: []',
    'notes.txt': 'steps: []',
  };
  for (const [name, content] of Object.entries(files)) writeFile(name, content, folder);
  const found = findScenarios([folder, join(folder, 'a.yaml')]);
  expect(found.map((path) => basename(path))).toEqual(['a.yaml', 'b.YML', 'c.yaml']);
  expect(() => findScenarios([tempFolder()])).toThrow('There is no scenario');
});

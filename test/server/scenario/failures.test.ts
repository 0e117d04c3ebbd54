import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createChip } from '../../../server/library';
import { junitReport } from '../../../server/scenario/junit';
import { describeResult } from '../../../server/scenario/report';
import { DEMO_ELF, tempFolder } from '../../support/server';
import { describeWithTools } from '../../support/tools';
import { failLast, order, play, PUPPET, STARTED } from './support';

test('a report has the step, both values, the time, the source line, the console and the instructions', () => {
  const result = play([
    STARTED,
    order('recurse'),
    'run-to: recurse',
    '{expect-variable: {name: depth, value: 9}, name: deep}',
  ]);
  const source = readFileSync(PUPPET.replace('.elf', '.c'), 'utf8').split('\n');
  const line = source.findIndex((text) => text.includes('++depth')) + 1;
  const report = describeResult(result).join('\n');
  expect(report).toMatch(
    /s\.yaml:7: step 4, expect-variable \(deep\)\n +expected: depth to be 9\n +actual: +depth is 0\n +time: +[\d.]+ us/,
  );
  expect(report).toMatch(
    new RegExp(`PC: +0x\\w+ <recurse> at \\S*puppet.c:(${line - 1}|${line})\n`),
  );
  expect(report).toContain('| one two\n    | version 1.50 0x10\n');
  expect(result.failure?.instructions).toHaveLength(12);
  expect(result.failure?.instructions.at(-1)).toMatch(/main\+\w+ +jsr.* <recurse>/);
});

test('a crash after a long run leaves waveforms, and a snapshot that runs into the same crash', () => {
  const artifactStem = join(tempFolder(), 'crash');
  const { failure, emulatedNs } = play(
    [STARTED, 'pulse-pin: {pin: P1_0, level: 1, width: 400ms}', order('crash'), 'wait: 1ms'],
    `firmware: ${PUPPET}`,
    { artifactStem },
  );
  expect(failure).toMatchObject({
    cause: expect.stringMatching(/^blank-flash: /),
    pc: expect.stringContaining('0xF90000'),
  });
  expect(failure?.instructions.join('\n')).toMatch(/crash\S* +jsr/);

  const vcd = readFileSync(`${artifactStem}.vcd`, 'utf8');
  const id = /\$var wire 1 (\S+) P1_0 /.exec(vcd)![1];
  const edgeTimes = ['1', '0'].map((level) =>
    parseInt(vcd.split('#').find((moment) => moment.includes(`\n${level}${id}\n`))!),
  );
  expect(edgeTimes[1] - edgeTimes[0]).toBe(400e6);

  const chip = createChip();
  chip.loadSnapshot(readFileSync(`${artifactStem}.snapshot`));
  expect(emulatedNs - chip.time).toBeGreaterThan(0);
  expect(emulatedNs - chip.time).toBeLessThan(10_000);
  expect(chip.runFor('1ms')).toMatchObject({ reason: 'caught', time: emulatedNs });
});

test('a CPU that has long been asleep still shows its last instructions', () => {
  const failure = failLast(
    [
      'expect-serial: "> "',
      'set-variable: {name: TABSR, value: 0}',
      'set-clock: {pin: P1_0, frequency: 1MHz}',
      'expect-frequency: {pin: P1_0, frequency: 1Hz, within: 80ms}',
    ],
    `firmware: ${DEMO_ELF}`,
  );
  expect(failure.instructions.at(-1)).toMatch(/get_char\S* +wait/);
});

describeWithTools(['xmllint'], 'the JUnit report', () => {
  test('is well-formed whatever the firmware prints and the scenario is called', () => {
    const failed = play(
      [
        STARTED,
        order('every byte'),
        'wait: 5ms',
        'expect-serial: {text: "\\0\\uFFFF]]>", within: 1ms}',
      ],
      `firmware: ${PUPPET}\nname: "<\\e\\uD800&x;]]>"`,
    );
    const input = junitReport([failed, { ...failed, failure: undefined, warnings: ['\0]]>]]>'] }]);
    const query = 'concat(count(//testcase), " ", //testsuite/@failures, " ", //failure)';
    const { stdout, stderr } = spawnSync('xmllint', ['--xpath', query, '-'], {
      input,
      encoding: 'utf8',
    });
    expect(stderr).toBe('');
    expect(stdout).toMatch(/^2 1 \S+s\.yaml:7: step 4/);
    expect(stdout).toContain(']]\\x3e <&"\'');
  });
});

import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { UserError } from '../../../core/user-error';
import { Chip } from '../../../peripherals/chip';
import { applyStimulus } from '../../../server/vcd/stimulus';
import { recordVcd } from '../../../server/vcd/writer';
import { Timing } from '../../peripherals/timers/timing';
import { boot, US } from '../../support/bench';
import { runSigrok } from '../../support/sigrok';
import { describeWithTools } from '../../support/tools';
import { pathOf } from './folder';

const path = pathOf('in.vcd');

function file(variables: string[], body: string, timescale = '1 ns') {
  const declarations = variables.map((variable) => `$var ${variable} $end`).join(' ');
  return `$timescale ${timescale} $end\n${declarations}\n$enddefinitions $end\n${body}\n`;
}

/** The inputs that a file amounts to, as `time pin=value`. */
function replay(text: string | Uint8Array, mapping?: Record<string, string>) {
  const inputs: string[] = [];
  const note = (pin: string, value: unknown, atNs?: number) =>
    inputs.push(`${atNs} ${pin}=${value}`);
  const chip = new Chip();
  jest.spyOn(chip.pins, 'set').mockImplementation(note);
  jest.spyOn(chip.pins, 'setVolts').mockImplementation(note);
  writeFileSync(path, text);
  return { summary: applyStimulus(chip, path, mapping), inputs };
}

test('firmware measures the pulses of a capture, whose time 0 is the present', () => {
  const timing = new Timing('timer-b', 'measure', { mode: 0x08 });
  writeFileSync(path, file(['wire 1 ! TB0IN'], '#0 0! #10 1! #15 0! #30 1!', '10 us'));
  applyStimulus(timing.bench.chip, path);
  expect(timing.runTo(4000).bench.readArray('results', 2, 2)).toEqual([500, 1500]);
});

test('a recording of one chip drives another the same way', () => {
  const source = boot('ports/ports', 'toggle');
  const recording = recordVcd(source.chip, path);
  const sent = source.edges('P0_0');
  source.run(300 * US);
  recording.close();
  const target = boot('ports/ports', 'idle');
  const received = target.edges('P0_0');
  const { ignored } = applyStimulus(target.chip, path);
  target.run(300 * US);
  expect(sent.length).toBeGreaterThan(100);
  expect(received).toEqual(sent);
  expect(ignored.filter((name) => !name.startsWith('irq_'))).toEqual([]);
});

test.each([
  ['1 s', 2, 2e9],
  ['100ms', 3, 3e8],
  ['10 us', 7, 70_000],
  ['62.5 ns', 4, 250],
  ['100 ps', 416, 42],
  ['1fs', 5_000_000, 5],
])('with a timescale of %s, #%i is %i ns', (timescale, time, ns) => {
  expect(replay(file(['wire 1 ! P0_0'], `#${time} 1!`, timescale)).inputs).toEqual([
    `${ns} P0_0=1`,
  ]);
});

test('vectors go onto ports, filled on the left, and only changed bits are driven', () => {
  const { inputs } = replay(
    file(['reg 3 a P1', 'wire 2 b P2 [7:6]'], '#0 b1 a b10 b #5 bx0 a b11 b'),
  );
  expect(inputs.join(', ')).toBe(
    '0 P1_2=0, 0 P1_1=0, 0 P1_0=1, 0 P2_7=1, 0 P2_6=0, 5 P1_2=z, 5 P1_1=z, 5 P1_0=0, 5 P2_6=1',
  );
});

test('reals are voltages, and weak levels are pulls', () => {
  const { inputs } = replay(file(['real 64 v AN3', 'reg 1 w SDA0'], '#1 r1.5e0 v Hw #2 rNaN v Lw'));
  expect(inputs).toEqual(['1 P10_3=1.5', '1 P6_3=pull-up', '2 P10_3=null', '2 P6_3=pull-down']);
});

test('a mapping assigns, overrides and leaves out signals, and the rest go by name', () => {
  const names = ['wire 1 a D0', 'wire 1 b INT0', 'wire 1 c NMI', 'wire 1 d P0_0', 'wire 1 e D1'];
  const { summary } = replay(file(names, '#0 1a 1b 1c 1d 1e #9 0a'), { d0: 'INT0', NMI: '' });
  expect(summary).toEqual({
    driven: [
      { signal: 'D0', pins: ['P8_2'] },
      { signal: 'P0_0', pins: ['P0_0'] },
    ],
    ignored: ['INT0', 'NMI', 'D1'],
    changeCount: 3,
  });
});

test("it takes a logic analyser's habits: UTF-16, CRLF, spaces in names and time before 0", () => {
  const text = file(['wire 1 # Channel 0'], '#-20\n$dumpvars 1# $end\n$comment a $end #5\n0#');
  const bytes = Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  expect(replay(bytes, { 'Channel 0': 'RxD0' }).inputs).toEqual(['0 P6_2=1', '25 P6_2=0']);
});

describeWithTools(['sigrok-cli'], 'sigrok', () => {
  test('a capture that it exports is replayed sample for sample', () => {
    writeFileSync(pathOf('samples.bin'), Uint8Array.of(0, 1, 1, 3, 2, 2, 0));
    const format = 'binary:numchannels=2:samplerate=4000000';
    const capture = runSigrok('-I', format, '-i', pathOf('samples.bin'), '-O', 'vcd');
    expect(replay(capture, { 0: 'P0_0', 1: 'P0_1' }).inputs.join(', ')).toBe(
      '0 P0_0=0, 0 P0_1=0, 250 P0_0=1, 750 P0_1=1, 1000 P0_0=0, 1500 P0_1=0',
    );
  });
});

describe('bad files', () => {
  const PIN = ['wire 1 ! P0_0'];
  const chip = new Chip();

  test.each([
    ['', {}, ':1: this is no whole VCD file'],
    ['Time,D0\n0,1', {}, ':1: this is no VCD header: "Time,D0"'],
    ['\n$comment never ended\n\n', {}, ':2: "$comment" has no $end'],
    [file(PIN, '', '1 week'), {}, ':1: "1week" is no timescale'],
    [file(['wire one ! P0_0'], ''), {}, ':2: $var needs'],
    [file(PIN, '#5 1!\n#4 0!'), {}, ':5: time goes back from #5 to #4'],
    [file(PIN, '#5 1! 1?'), {}, ':4: no $var declares the identifier "?"'],
    [file(PIN, '#5 1! 2!'), {}, ':4: "2!" is no value change'],
    [file(PIN, '#5 1! b1'), {}, ':4: the file ends inside the change "b1"'],
    [file(PIN, '#5 1! b11 !'), {}, ':4: the value does not fit the 1-bit signal "P0_0"'],
    [file(PIN, '#99999999 1!', '1 s'), {}, ':4: this change lies beyond 104 days'],
    [file(['wire 1 ! D0'], ''), {}, ': no signal has the name of a pin (there are "D0")'],
    [file(['wire 1 ! D0'], ''), { DO: 'P0_0' }, ' has no signal "DO"; the nearest name is "D0"'],
    [file(['wire 1 ! D0'], ''), { D0: 'P0_9' }, ': "D0" cannot drive "P0_9": There is no pin'],
    [file(['wire 9 ! bus'], ''), { bus: 'P0' }, ': "bus" cannot drive "P0": its bits 8 to 0'],
    [file(['wire 1 a INT0', 'wire 1 b P8_2'], ''), {}, ': both "INT0" and "P8_2" would drive P8_2'],
  ])('%j with %j is refused, and nothing is queued', (text, mapping, message) => {
    writeFileSync(path, text);
    expect(() => applyStimulus(chip, path, mapping)).toThrow(path + message);
    expect(chip.machine.inputs.pending).toEqual([]);
  });

  test.each([
    ['$var wire 1 ! a $end\n', 100_000, 'there are over 100000 signals'],
    ['$scope module a $end\n', 200, 'scopes nest over 200 deep'],
  ])('%j may stand %i times, and no more', (declaration, most, message) => {
    writeFileSync(path, declaration.repeat(most + 1));
    expect(() => applyStimulus(chip, path)).toThrow(`:${most + 1}: ${message}`);
  });

  test('too many changes are refused', () => {
    writeFileSync(path, file(['wire 8 ! P0'], `#1 ${'b0 ! bz ! '.repeat(63_000)}`));
    expect(() => applyStimulus(chip, path)).toThrow(':4: there are over 1000000 pin changes');
  });

  test('a damaged file is replayed or refused, and nothing else', () => {
    const variables = [...PIN, 'wire 4 " P1 [3:0]', 'real 64 v AN0'];
    const good = file(variables, '#0 $dumpvars 1! b10z1 " r0.5 v $end #10 x! b1 "').split(/(\s)/);
    const word = fc.oneof(fc.constantFrom(...good, '[0:99]', '#1e9', 'r1e999'), fc.string());
    const outcomes = new Set<string>();
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(good.length - 1), word), { maxLength: 3 }), (edits) => {
        writeFileSync(path, Object.assign([...good], Object.fromEntries(edits)).join(''));
        try {
          applyStimulus(chip, path);
          outcomes.add('replayed');
        } catch (error) {
          if (!(error instanceof UserError && error.message.includes(path))) throw error;
          outcomes.add('refused');
        }
      }),
      { seed: 7, numRuns: 400 },
    );
    expect([...outcomes].sort()).toEqual(['refused', 'replayed']);
  });
});

import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { History } from '../../../core/debug/history/history';
import { Chip } from '../../../peripherals/chip';
import { VcdReader } from '../../../server/vcd/reader';
import { recordVcd } from '../../../server/vcd/writer';
import { TICK, Timing } from '../../peripherals/timers/timing';
import { boot, MS, US } from '../../support/bench';
import { runSigrok } from '../../support/sigrok';
import { describeUnlessMissing, describeWithTools } from '../../support/tools';
import { pathOf } from './folder';

const path = pathOf('out.vcd');

/** Each signal's changes as `time:value`. The reader refuses a file whose time goes back. */
function traces(text = readFileSync(path, 'utf8')) {
  const reader = new VcdReader(text, path);
  const changes = [...reader.changes()];
  const trace = (id: string) =>
    changes.filter((change) => change.id === id).map(({ timeNs, value }) => `${timeNs}:${value}`);
  return Object.fromEntries(reader.variables.map(({ name, id }) => [name, trace(id).join(' ')]));
}

function record(chip: Chip, signals: string[], run: () => unknown) {
  const recording = recordVcd(chip, path, signals);
  run();
  recording.close();
}

test('it writes levels and voltages under the chosen names, and ends at the present', () => {
  const chip = new Chip();
  chip.pins.set('INT0', 1, 100);
  chip.pins.set('INT0', 0, 250);
  chip.pins.setVolts('AN3', 2.5, 250);
  record(chip, ['int0', 'AN3'], () => chip.machine.runUntil(400));
  expect(readFileSync(path, 'utf8').split('\n')).toEqual([
    '$version m32c-gdbserver $end',
    '$timescale 1 ns $end',
    '$scope module pins $end',
    '$var wire 1 ! INT0 $end',
    '$upscope $end',
    '$scope module analog $end',
    '$var real 64 % AN3 $end',
    '$upscope $end',
    '$enddefinitions $end',
    ...['#0', '$dumpvars', 'z!', 'r0 %', '$end', '#100', '1!', '#250', '0!', 'r2.5 %', '#400', ''],
  ]);
});

test('a port stands for its pins, and a prefix chooses level or voltage', () => {
  const chip = new Chip();
  record(chip, ['p11', 'P11.0', 'analog:P0_0', 'pin:AN1', 'irq:bcn3'], () => {
    chip.pins.set('P0_0', 1, 10);
    chip.machine.runUntil(20);
  });
  expect(Object.keys(traces()).join(' ')).toBe(
    'P11_0 P11_1 P11_2 P11_3 P11_4 P10_1 P0_0_volts irq_BCN0_BCN3',
  );
  expect(traces().P0_0_volts).toBe('0:0 10:5');
});

test('a floating CAN line is recessive under its own name only, and a label names its pin', () => {
  const chip = new Chip();
  chip.pins.addLabel('P0_0', 'ANODE');
  chip.pins.set('CAN0IN', 0, 10);
  chip.pins.set('CAN0IN', 'z', 20);
  record(chip, ['can0out', 'CAN0IN', 'P7_6', 'anode'], () => chip.machine.runUntil(30));
  expect(traces()).toEqual({ CAN0OUT: '0:1', CAN0IN: '0:1 10:0 20:1', P7_6: '0:z', ANODE: '0:z' });
});

test('an interrupt shows as high from its request until it is taken', () => {
  const timing = new Timing('timer-a', 'timer', { value: 199 });
  const dueNs = timing.bench.now + 200 * TICK;
  record(timing.bench.chip, ['irq'], () => timing.runTo(300));
  const { irq_TA1, irq_TA0 } = traces();
  const [, request, taken] = irq_TA1.split(' ');
  expect(request).toBe(`${dueNs}:1`);
  expect(parseInt(taken) - dueNs).toBeGreaterThan(0);
  expect(taken).toMatch(/:0$/);
  expect(irq_TA0).toMatch(/^\d+:0$/);
});

test('it reaches the disk while it runs', () => {
  const bench = boot('ports/ports', 'toggle');
  record(bench.chip, ['P0_0'], () => {
    bench.run(6 * MS);
    expect(statSync(path).size).toBeGreaterThan(60_000);
  });
});

test('after a restore to an earlier time, the file carries on from its end', () => {
  const chip = new Chip();
  const { pins, machine } = chip;
  record(chip, ['P0_0', 'P0_1'], () => {
    const snapshot = machine.save();
    pins.set('P0_0', 1, 300);
    machine.runUntil(400);
    machine.restore(snapshot);
    pins.set('P0_1', 1, 100);
    pins.set('P0_1', 0, 150);
    machine.runUntil(200);
  });
  expect(traces()).toEqual({ P0_0: '0:z 300:1 301:z', P0_1: '0:z 301:1 351:0' });
});

test('going back in history and forward again leaves the same file as running straight on', () => {
  const [straight, rewound] = [false, true].map((goesBack) => {
    const chip = new Chip();
    for (let i = 1; i <= 6; i++) chip.pins.set('P0_0', i % 2 ? 1 : 0, i * 100);
    const history = new History(
      chip.machine,
      { historyBytes: 1 << 24, stepIntoInterrupts: false },
      () => 0,
    );
    const beginning = history.checkpoint();
    record(chip, ['P0_0'], () => {
      history.runUntil(350, Infinity);
      if (goesBack) {
        history.depart();
        history.rewind(beginning);
      }
      while (chip.machine.nowNs < 700) history.runUntil(700, Infinity);
    });
    return traces().P0_0;
  });
  expect(straight).toBe('0:z 100:1 200:0 300:1 400:0 500:1 600:0');
  expect(rewound).toBe(straight);
});

test.each([
  ['P6_9', /no pin "P6_9"; the nearest name is P6_\d/],
  ['irq:TA9', /no interrupt source "TA9"; there are NMI/],
])('the bad signal %s is refused before the file is touched', (signal, message) => {
  writeFileSync(path, 'earlier');
  expect(() => recordVcd(new Chip(), path, [signal])).toThrow(message);
  expect(readFileSync(path, 'utf8')).toBe('earlier');
});

test('a path that cannot be written is refused at once', () => {
  expect(() => recordVcd(new Chip(), pathOf('missing/out.vcd'))).toThrow(
    /Cannot write waveforms to .*out.vcd: there is no such file or folder/,
  );
});

describeUnlessMissing(existsSync('/dev/full') ? [] : ['/dev/full'], 'on a full disk', () => {
  const MESSAGE = 'Cannot write waveforms to /dev/full: the disk is full. The file is incomplete.';

  test('the listener hears of it once, and the chip runs on', () => {
    const bench = boot('ports/ports', 'toggle');
    const failures: string[] = [];
    const recording = recordVcd(bench.chip, '/dev/full', [], ({ message }) =>
      failures.push(message),
    );
    bench.run(500 * US);
    recording.close();
    expect(failures).toEqual([MESSAGE]);
  });

  test('with no listener, closing throws it', () => {
    expect(() => recordVcd(new Chip(), '/dev/full').close()).toThrow(MESSAGE);
  });
});

/** 8-bit PWM that is high for 64 of 255 counts, and a voltage that changes. */
function recordByDefault() {
  const timing = new Timing('timer-a', 'pwm', { value: 0x4000, mode: 0x20 });
  timing.bench.chip.pins.setVolts('AN0', 1.25, timing.bench.now + 300 * TICK);
  record(timing.runTo(100).bench.chip, [], () => timing.runTo(800));
}

describeWithTools(['sigrok-cli'], 'sigrok', () => {
  test('it reads the default file, voltages and all', () => {
    recordByDefault();
    const decoder = ['-P', 'pwm:data=P7_2', '-A', 'pwm=duty-cycle'];
    const output = runSigrok('-I', `vcd:downsample=${TICK}`, '-i', path, ...decoder);
    expect(output).toBe(`pwm-1: ${((100 * 64) / 255).toFixed(6)}%\n`.repeat(2));
  });
});

describeWithTools(['vcd2fst', 'fst2vcd'], 'GTKWave', () => {
  test('its converters find the same changes in the default file', () => {
    recordByDefault();
    expect(spawnSync('vcd2fst', [path, pathOf('out.fst')]).status).toBe(0);
    const converted = traces(spawnSync('fst2vcd', [pathOf('out.fst')]).stdout.toString());
    expect(converted).toEqual(traces());
    expect(converted.AN0).toMatch(/:1.25$/);
  });
});

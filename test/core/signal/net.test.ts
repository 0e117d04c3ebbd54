import { Machine } from '../../../core/machine/machine';
import { Driver } from '../../../core/signal/driver';
import type { Drive } from '../../../core/signal/level';
import { Net } from '../../../core/signal/net';
import { Sensor } from '../../../core/signal/sensor';
import { Clock } from '../../../core/time/clock';

function setUp() {
  const machine = new Machine();
  const net = new Net(machine.scope, 'net');
  const [a, b] = ['a', 'b'].map((name) => new Driver(machine.scope, name));
  a.connect(net);
  b.connect(net);
  const clock = new Clock(machine.scope, 'clock');
  clock.oscillate(1e6);
  return { machine, net, a, b, clock };
}

const PWM = { startTick: 0, offsets: [0, 3], drives: [1, 0] as Drive[], periodTicks: 10 };

describe('a net', () => {
  test.each([
    ['z', 'z', 'z', false],
    ['pull-up', 'z', 1, false],
    ['pull-up', 0, 0, false],
    ['pull-down', 1, 1, false],
    [1, 'pull-down', 1, false],
    ['pull-down', 'pull-up', 0, false],
    [1, 0, 0, true],
  ] as const)('driven with %s and %s shows %s', (first, second, level, conflict) => {
    const { net, a, b } = setUp();
    net.onConflict = jest.fn();
    a.set(first);
    b.set(second);
    expect(net.level).toBe(level);
    expect(net.onConflict).toHaveBeenCalledTimes(Number(conflict));
  });

  test('follows a waveform with no events while nothing listens', () => {
    const { machine, net, a, clock } = setUp();
    a.play(clock, PWM);
    expect(machine.nextActivityNs).toBe(Infinity);
    machine.runUntil(1_002_999);
    expect(net.level).toBe(1);
    machine.runUntil(1_003_000);
    expect(net.level).toBe(0);
  });

  test('gives a watcher that comes late the edges from then on, and leaves the state as it was', () => {
    const [watched, unwatched] = [setUp(), setUp()];
    const edges: unknown[] = [];
    for (const { a, clock } of [watched, unwatched]) a.play(clock, PWM);
    watched.machine.runUntil(15_000);
    watched.net.watch((level) => edges.push([watched.machine.nowNs, level]));
    for (const { machine } of [watched, unwatched]) machine.runUntil(31_000);
    expect(edges).toEqual([
      [20_000, 1],
      [23_000, 0],
      [30_000, 1],
    ]);
    expect(watched.machine.save()).toEqual(unwatched.machine.save());
  });

  test('shows a sequence of bits lowest first, and keeps the last', () => {
    const { machine, net, a, clock } = setUp();
    const edges: unknown[] = [];
    a.play(clock, { startTick: 2, ticksPerBit: 3, bits: 0b10_0110, count: 4, drives: [0, 'z'] });
    expect(net.level).toBe(0);
    net.watch((level) => edges.push([machine.nowNs, level]));
    machine.runUntil(100_000);
    expect(edges).toEqual([
      [5_000, 'z'],
      [11_000, 0],
    ]);
  });

  test('reports a conflict that begins with a new waveform, though nothing listens', () => {
    const { net, a, b, clock } = setUp();
    net.onConflict = jest.fn();
    a.play(clock, PWM);
    b.set(1);
    expect(net.onConflict).not.toHaveBeenCalled();
    a.play(clock, { ...PWM, drives: [0, 1] });
    expect(net.onConflict).toHaveBeenCalledTimes(1);
  });

  test('joined to another carries its waveform to that one’s sensors', () => {
    const { machine, net, a, clock } = setUp();
    const far = new Net(machine.scope, 'far');
    const onEdge = jest.fn();
    new Sensor(machine.scope, 'sensor', [far], { floatingAs: 1, onEdge }).setEnabled(true);
    a.play(clock, PWM);
    net.join(far);
    machine.runUntil(13_000);
    expect(onEdge.mock.calls).toEqual([[0], [1], [0]]);
  });

  test('that inverts itself with no delay does not hang', () => {
    const { machine, net, a } = setUp();
    const onEdge = jest.fn((level) => a.set(level ? 0 : 1));
    new Sensor(machine.scope, 'inverter', [net], { floatingAs: 0, onEdge }).setEnabled(true);
    a.set(1);
    expect(onEdge.mock.calls.length).toBeGreaterThan(2);
  });
});

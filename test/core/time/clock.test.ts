import fc from 'fast-check';
import { Machine } from '../../../core/machine/machine';
import { Alarm } from '../../../core/time/alarm';
import { Clock } from '../../../core/time/clock';

function setUp() {
  const machine = new Machine();
  const main = new Clock(machine.scope, 'main');
  const divided = new Clock(machine.scope, 'divided');
  const fired: number[] = [];
  const alarm = new Alarm(machine.scope, 'alarm', () => fired.push(machine.nowNs));
  return { machine, main, divided, fired, alarm };
}

describe('a clock', () => {
  test('puts every edge within a nanosecond after its exact time, for a hundred days', () => {
    const anyTick = fc.tuple(
      fc.integer({ min: 1000, max: 100e6 }),
      fc.double({ min: 0, max: 1, noNaN: true }),
    );
    fc.assert(
      fc.property(anyTick, ([hz, share]) => {
        const { main } = setUp();
        main.oscillate(hz);
        const tick = 1 + Math.floor(share * hz * 8.64e6);
        const exactNs = Number((BigInt(tick) * 10n ** 9n + BigInt(hz - 1)) / BigInt(hz));
        expect(main.timeOfTick(tick)).toBe(exactNs);
        expect([main.ticksAt(exactNs - 1), main.ticksAt(exactNs)]).toEqual([tick - 1, tick]);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  test('carries an alarm through a change of its source’s frequency', () => {
    const { machine, main, divided, fired, alarm } = setUp();
    main.oscillate(1e6);
    divided.follow(main, 10);
    alarm.afterTicks(divided, 10);
    machine.runUntil(25_000);
    main.oscillate(5e6);
    machine.runUntil(1e6);
    expect(fired).toEqual([25_000 + 75 * 200]);
  });

  test('keeps an alarm waiting while it stands still, and counts pulses by hand', () => {
    const { machine, main, fired, alarm } = setUp();
    main.oscillate(1e6);
    alarm.afterTicks(main, 5);
    machine.runUntil(3_000);
    main.stop();
    machine.runUntil(50_000);
    main.pulse();
    machine.runUntil(60_000);
    main.pulse();
    machine.runUntil(70_000);
    expect(fired).toEqual([60_000]);
  });
});

test('alarms due together fire in the order they were made, not the order they were set', () => {
  const machine = new Machine();
  const order: string[] = [];
  const [a, b, c] = ['a', 'b', 'c'].map(
    (name) => new Alarm(machine.scope, name, () => order.push(name)),
  );
  for (const alarm of [c, a, b]) alarm.at(10);
  machine.runUntil(10);
  expect(order).toEqual(['a', 'b', 'c']);
});

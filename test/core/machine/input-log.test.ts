import { MOST_QUEUED_DATA_BYTES, MOST_QUEUED_INPUTS } from '../../../core/machine/input-log';
import { Machine } from '../../../core/machine/machine';
import { Alarm } from '../../../core/time/alarm';

function setUp() {
  const machine = new Machine();
  const state = machine.scope.state('heard', { list: [] as string[] });
  const hear = (word: string) => state.list.push(`${word}@${machine.nowNs}`);
  const say = machine.inputs.door<string>(machine.scope, 'say', hear);
  machine.inputs.setRecording(true);
  return { machine, state, say, hear };
}

describe('inputs', () => {
  test('take effect by time, after the events of that time, and in the order they were sent', () => {
    const { machine, state, say, hear } = setUp();
    say('late', 20);
    say('first', 10);
    say('second', 10);
    say('now');
    new Alarm(machine.scope, 'event', () => hear('event')).at(10);
    machine.runUntil(30);
    expect(state.list).toEqual(['now@0', 'event@10', 'first@10', 'second@10', 'late@20']);
  });

  test('sent in any order come by time, and then as they were sent', () => {
    const { machine, state, say } = setUp();
    const sent = Array.from({ length: 500 }, (_, i) => ({ i, atNs: 1 + ((i * 7919) % 61) }));
    for (const { i, atNs } of sent) say(String(i), atNs);
    machine.runUntil(100);
    const byTime = sent.toSorted((a, b) => a.atNs - b.atNs);
    expect(state.list).toEqual(byTime.map(({ i, atNs }) => `${i}@${atNs}`));
  });

  test('are limited in number, even latest first, but one for the present still gets in', () => {
    const { state, say } = setUp();
    for (let atNs = MOST_QUEUED_INPUTS; atNs > 0; atNs--) say('', atNs);
    expect(() => say('', 1)).toThrow(
      `${MOST_QUEUED_INPUTS} inputs with 0 bytes are already queued`,
    );
    say('now');
    expect(state.list).toEqual(['now@0']);
  });

  test('are limited in size, until some have taken effect', () => {
    const { machine } = setUp();
    const write = machine.inputs.door<{ data: Uint8Array }>(machine.scope, 'write', () => {});
    const data = new Uint8Array(MOST_QUEUED_DATA_BYTES / 256);
    for (let atNs = 1; atNs <= 256; atNs++) write({ data }, atNs);
    expect(() => write({ data }, 300)).toThrow('already queued');
    machine.runUntil(1);
    write({ data }, 300);
  });

  test('for a time that has passed are refused', () => {
    const { machine, say } = setUp();
    machine.runUntil(100);
    expect(() => say('too late', 99)).toThrow('at: 99 ns is in the past; it is now 100 ns');
    expect(() => say('too far', 105 * 86_400e9)).toThrow('within 104 days');
  });

  test('sent by a listener wait for the next nanosecond', () => {
    const { machine, state, say } = setUp();
    new Alarm(machine.scope, 'event', () => say('reply')).at(10);
    machine.runUntil(30);
    expect(state.list).toEqual(['reply@11']);
  });

  test('come again after a rewind', () => {
    const { machine, state, say } = setUp();
    const start = machine.checkpoint();
    machine.runUntil(10);
    say('live');
    machine.runUntil(20);
    machine.rewind(start);
    expect(state.list).toEqual([]);
    machine.runUntil(20);
    expect(state.list).toEqual(['live@10']);
  });

  test('sent in the past drop the old future, but not what was scheduled before then', () => {
    const { machine, state, say } = setUp();
    say('scheduled', 15);
    const start = machine.checkpoint();
    machine.runUntil(10);
    say('live');
    machine.runUntil(20);
    machine.rewind(start);
    machine.runUntil(5);
    say('other');
    machine.runUntil(20);
    expect(state.list).toEqual(['other@5', 'scheduled@15']);
  });

  test('that are still to come travel with a snapshot', () => {
    const [from, to] = [setUp(), setUp()];
    from.say('ahead', 50);
    from.machine.runUntil(20);
    to.machine.restore(from.machine.save());
    to.machine.runUntil(60);
    expect(to.state.list).toEqual(['ahead@50']);
  });
});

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

  test('for a time that has passed are refused', () => {
    const { machine, say } = setUp();
    machine.runUntil(100);
    expect(() => say('too late', 99)).toThrow('at: 99 ns is in the past; it is now 100 ns');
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

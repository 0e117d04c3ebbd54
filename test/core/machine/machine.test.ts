import { Machine } from '../../../core/machine/machine';
import { Alarm } from '../../../core/time/alarm';
import { Chip } from '../../../peripherals/chip';

test('a run in which time is stuck fails, and does not hang', () => {
  const machine = new Machine();
  const alarm: Alarm = new Alarm(machine.scope, 'again', () => alarm.after(0));
  alarm.at(5);
  expect(() => machine.runUntil(10)).toThrow('stuck at 5 ns');
  alarm.cancel();
  expect(() => machine.runUntil(NaN)).toThrow('stuck');
});

test('a stop can be withdrawn by whoever asked for it, and no other with it', () => {
  const machine = new Machine();
  const [mine, theirs] = [{ kind: 'requested' }, { kind: 'requested' }] as const;
  machine.requestStop(theirs);
  machine.cancelStop(mine);
  expect(machine.stopPending).toBe(true);
  machine.cancelStop(theirs);
  expect(machine.stopPending).toBe(false);
});

test('only the first 500 different warnings are shown', () => {
  const { diagnostics } = new Chip();
  let shown = 0;
  diagnostics.warnings.watch(() => shown++);
  for (let i = 0; i < 600; i++) diagnostics.report({ kind: 'rule', message: String(i) });
  expect(shown).toBe(500);
});

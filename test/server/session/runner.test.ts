import { Machine } from '../../../core/machine/machine';
import { Alarm } from '../../../core/time/alarm';
import { SILENT_LOG } from '../../../server/log';
import { Runner } from '../../../server/session/runner';

const DAY_NS = 86_400e9;

test('an endless run stops on day 104, and says why', async () => {
  const machine = new Machine();
  const daily: Alarm = new Alarm(machine.scope, 'daily', () => daily.after(DAY_NS));
  daily.after(DAY_NS);
  const error = jest.fn();
  const runner = new Runner(machine, 'max', { ...SILENT_LOG, error });
  runner.resume();
  await new Promise((resolve) => runner.stopped.watch(resolve));
  expect(Math.floor(machine.nowNs / DAY_NS)).toBe(104);
  expect(error.mock.calls).toEqual([[expect.stringContaining('limit of 104 days')]]);
});

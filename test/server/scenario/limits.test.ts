import { Chip } from '../../../peripherals/chip';
import { FrameLog } from '../../../server/scenario/frame-log';
import { attempt, PUPPET, scenarioText } from './support';

test('a scenario with more than 16 chips is refused', () => {
  const chips = Array.from({ length: 17 }, (_, i) => `c${i}: {firmware: ${PUPPET}}`);
  const { mistake } = attempt(scenarioText(['wait: 1ms'], `chips: {${chips.join(', ')}}`));
  expect(mistake).toContain(':1: chips: a scenario has 1 to 16 chips');
});

test('a pattern may have 1,000 characters, and no more', () => {
  const mistakeWith = (length: number) =>
    attempt(scenarioText([`expect-serial: {pattern: ${'two|'.padEnd(length, 'x')}}`])).mistake;
  expect([mistakeWith(1000), mistakeWith(1001)]).toEqual([
    undefined,
    expect.stringContaining('<=1000'),
  ]);
});

test('of a flood of CAN frames, the latest 10,000 stay to be matched', () => {
  const { bus } = new Chip().can;
  const log = new FrameLog(bus);
  for (let id = 0; id <= 20_000; id++)
    bus.frames.emit({ sender: 'chip', frame: { id, extended: true, data: [] } });
  expect([log.unread[0].id, log.unread.length]).toEqual([10_001, 10_000]);
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatAddress } from '../../../core/format';
import { SymbolTable } from '../../../core/image/symbols';
import { readFirmware } from '../../../server/files/read';
import { collectProfile } from '../../../server/profile';
import type { Profile } from '../../../server/profile/profiler';
import { functionCosts } from '../../../server/profile/table';
import type { Session } from '../../../server/session/session';
import { fixturePath, MS } from '../../support/bench';
import { debug, littleEndian } from '../../support/gdb-client';
import { DEMO_ELF, runCli, tempFolder } from '../../support/server';
import { runFor, sessionOf } from '../coverage/session';

const ELF = fixturePath('profile/programs');
const image = readFirmware([ELF]);
const address = (name: string) => image.symbols.find(name)!.address;
/** Ten NOPs and an RTS. */
const LEAF_CYCLES = 10 + 6;

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const allCycles = ({ tree, pausedCycles }: Profile) =>
  sum([...tree.nodes.map((node) => node.selfCycles), ...Object.values(pausedCycles)]);
const cost = ({ tree }: Profile, name: string) =>
  functionCosts(tree).find(({ routine }) => routine.name === name)!;
const pathsTo = ({ tree }: Profile, name: string) =>
  Object.fromEntries(
    tree.nodes
      .filter(({ routine }) => routine.name === name)
      .map(({ path, calls }) => [path.map((routine) => routine.name).join(' '), calls]),
  );

/** Also checks that the profile has each tick of the CPU's clock once. */
function profileOf(
  program: string,
  act = (session: Session) => runFor(session, 10 * MS),
  named = true,
) {
  const session = sessionOf(ELF);
  if (!named) session.load({ ...image, symbols: new SymbolTable() });
  const pointer = Buffer.from(littleEndian(address(program), 4), 'hex');
  session.chip.probe.writeMemory(address('selected_program'), pointer);
  const collector = collectProfile(session);
  act(session);
  const profile = collector.finish();
  expect(allCycles(profile)).toBe(session.chip.clocks.bclk.ticks);
  expect(profile.pausedCycles.stalled).toBe(0);
  return profile;
}

test('a function has its own cycles, those of its callees, and its calls', () => {
  const profile = profileOf('nested');
  expect(cost(profile, 'leaf')).toMatchObject({ calls: 11, selfCycles: 11 * LEAF_CYCLES });
  const twice = cost(profile, 'twice');
  expect(twice.calls).toBe(5);
  expect(twice.totalCycles - twice.selfCycles).toBe(10 * LEAF_CYCLES);
  expect(cost(profile, 'start').totalCycles).toBe(allCycles(profile) - profile.pausedCycles.reset);
});

test('a handler is apart from what it interrupts, and sleep is apart from both', () => {
  const profile = profileOf('sleeper');
  const [handler] = profile.tree.handlers.values();
  expect(handler.routine.name).toBe('on_tick');
  // A tick every 100 us, once start-up is over.
  expect(handler.calls).toBeGreaterThan(95);
  expect(handler.calls).toBeLessThan(100);
  expect(pathsTo(profile, 'leaf')).toEqual({ 'on_tick leaf': handler.calls });
  expect(profile.asleepNs).toBeGreaterThan(9 * MS);
  expect(profile.pausedCycles.asleep).toBeCloseTo((profile.asleepNs * 32e6) / 1e9, -1);
});

test('time in stop mode, where the CPU has no clock, is time asleep', () => {
  const { asleepNs, durationNs, pausedCycles } = profileOf('stopper');
  expect(durationNs).toBe(10 * MS);
  expect(asleepNs).toBeGreaterThan(9 * MS);
  expect(pausedCycles.asleep).toBe(0);
});

test('a tail call is a call, and its return goes to the first caller', () => {
  expect(pathsTo(profileOf('tail_calls'), 'leaf')).toEqual({
    'start tail_calls jumps_to_leaf leaf': 3,
    'start tail_calls twice leaf': 2,
  });
});

test('deep recursion counts each cycle once in a total', () => {
  const profile = profileOf('recursion');
  const [even, odd] = [cost(profile, 'even'), cost(profile, 'odd')];
  expect([even.calls, odd.calls]).toEqual([200, 200]);
  expect(even.totalCycles).toBe(even.selfCycles + odd.selfCycles);
  expect(pathsTo(profile, 'leaf')).toEqual({ 'start recursion leaf': 1 });
});

test('longjmp leaves the functions that it unwinds', () => {
  expect(pathsTo(profileOf('long_jumps'), 'leaf')).toEqual({ 'start long_jumps leaf': 100 });
});

test('each task of a preemptive kernel keeps its own callers', () => {
  const profile = profileOf('two_tasks');
  expect(Object.keys(pathsTo(profile, 'leaf'))).toEqual([
    'start two_tasks task_a leaf',
    'task_b twice leaf',
  ]);
  const ratio = cost(profile, 'task_a').totalCycles / cost(profile, 'task_b').totalCycles;
  expect(ratio).toBeCloseTo(1, 1);
});

test('a reset starts the program over, wherever it cuts in', () => {
  const profile = profileOf('two_tasks', (session) => {
    for (let i = 0; i < 5; i++) {
      runFor(session, MS + 37 * i);
      session.chip.probe.reset();
    }
  });
  expect(pathsTo(profile, 'start')).toEqual({ start: 5 });
});

test.each(['nested', 'long_jumps', 'two_tasks'])(
  'with no symbols, the functions of %s are told by their addresses',
  (program) => {
    const [named, bare] = [true, false].map((named) => profileOf(program, undefined, named));
    for (const name of [program, 'leaf', 'start']) {
      const { routine, ...figures } = cost(named, name);
      expect(cost(bare, formatAddress(routine.address))).toMatchObject(figures);
    }
  },
);

test('history that is run again is counted once, and a new future is counted too', async () => {
  const { session, gdb, at, chip } = await debug('nested', { firmware: 'profile/programs' });
  const collector = collectProfile(session);
  await gdb.runTo(at('twice'));
  await gdb.runTo(at('nested'), 'bc');
  await gdb.runTo(at('finished'));
  const firstEnd = chip.clocks.bclk.ticks;
  await gdb.runTo(at('leaf'), 'bc');
  const fork = chip.clocks.bclk.ticks;
  await gdb.ok(`M${at('work').toString(16)},1:55`);
  await gdb.runTo(at('finished'));
  const profile = collector.finish();
  expect(cost(profile, 'leaf')).toMatchObject({ calls: 12, selfCycles: 12 * LEAF_CYCLES });
  expect(allCycles(profile)).toBe(firstEnd + chip.clocks.bclk.ticks - fork);
});

test('--profile writes a table, or the same cycles for speedscope', async () => {
  const [table, json] = await Promise.all(
    ['profile.txt', 'profile.json'].map(async (name) => {
      const path = join(tempFolder(), name);
      expect((await runCli(['run', DEMO_ELF, '--for', '100ms', '--profile', path])).status).toBe(0);
      return readFileSync(path, 'utf8');
    }),
  );
  expect(table).toMatch(/Handler\n.* 99 .* timer_isr\n/);
  const { shared, profiles } = JSON.parse(json);
  const [{ samples, weights, endValue }] = profiles;
  const stacks = samples.map((stack: number[]) => stack.map((i) => shared.frames[i].name));
  expect(stacks).toEqual(expect.arrayContaining([['timer_isr', 'heartbeat'], ['(asleep)']]));
  expect(weights).toHaveLength(samples.length);
  expect(sum(weights)).toBe(endValue);
  expect(table).toMatch(new RegExp(`^${endValue} CPU cycles in 100 ms`));
});

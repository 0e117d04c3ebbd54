import { z } from 'zod';
import { ADDRESS_SPACE } from '../../../core/bus/region';
import { FLG } from '../../../core/cpu/contract';
import { formatDuration } from '../../../core/format';
import { UserError } from '../../../core/user-error';
import { armCondition, resolveAddress } from '../../session/conditions';
import { duration, orShort, within } from '../fields';
import { boundsOf, describeRange, type Format, isIn, type Range } from '../range';
import {
  type Action,
  defineStep,
  describeLimit,
  type StepContext,
  type StepTypes,
  whileWatching,
} from './step';

const target = orShort(
  'symbol',
  z.strictObject({
    symbol: z
      .union([z.string(), z.int().min(0).lt(ADDRESS_SPACE)], {
        error: 'expected a symbol or an address',
      })
      .describe('Or an address'),
    within,
  }),
);

/** Stops before the instruction at `address`, the first time that `counts` there. */
function runTo(
  { session, timeline }: StepContext,
  address: number,
  withinNs: number | undefined,
  counts: () => boolean = () => true,
): boolean {
  const breakpoint = armCondition(session, { address });
  let reached = false;
  const unwatch = timeline.breakpointReached.watch(
    (stop) => (reached = breakpoint.met(stop) && counts()),
  );
  const stop = (): void => {
    unwatch();
    breakpoint.disarm();
  };
  return whileWatching(stop, () => timeline.until(() => reached, withinNs));
}

function setMark({ rig, timeline, mark }: StepContext): void {
  mark.timeNs = timeline.nowNs;
  mark.ticks = new Map(
    rig.stations.map(({ session: { chip } }) => [chip, chip.cycles.clock.ticks]),
  );
}

function budget(range: Range, format: Format, spent: () => number): Action {
  return {
    expected: describeRange(range, format),
    run: () => isIn(range, spent()),
    actual: () => format(spent()),
  };
}

export const EXECUTION_STEPS: StepTypes = {
  wait: defineStep('Lets emulated time pass', duration, (ns, { timeline }) => ({
    run: () => timeline.pass(ns),
  })),

  'run-to': defineStep(
    'Runs until the instruction at a symbol is next',
    target,
    (args, context) => {
      const address = context.at('symbol', () => resolveAddress(context.session, args.symbol));
      return {
        expected: `to reach ${context.session.symbols.describe(address)}${describeLimit(args.within)}`,
        run: () => runTo(context, address, args.within),
        actual: () => 'it was not reached',
      };
    },
  ),

  'run-through': defineStep(
    'Runs to a function or a handler, sets the mark, and runs until it has returned',
    target,
    (args, context) => {
      const { session, chip, timeline } = context;
      const address = context.at('symbol', () => resolveAddress(session, args.symbol));
      let entered = false;

      function run(): boolean {
        const endNs = timeline.nowNs + (args.within ?? Infinity);
        entered = runTo(context, address, args.within);
        if (!entered) return false;
        setMark(context);
        const stack = chip.cpu.readRegister('flg') & FLG.U ? 'usp' : 'isp';
        const entrySp = chip.cpu.readRegister(stack);
        // A recursive call comes back to the same address, but deeper in the stack.
        const isOutermost = (): boolean => chip.cpu.readRegister(stack) > entrySp;
        return runTo(context, chip.bus.peek(entrySp, 3), endNs - timeline.nowNs, isOutermost);
      }

      return {
        expected: `${session.symbols.describe(address)} to run and return${describeLimit(args.within)}`,
        run,
        actual: () => (entered ? 'it did not return' : 'it was not reached'),
      };
    },
  ),

  mark: defineStep(
    'Has budgets count from this moment',
    z.null({ error: 'this step takes no value' }),
    (_, context) => ({ run: () => setMark(context) }),
  ),

  'expect-time': defineStep(
    'Checks the time since the mark',
    boundsOf(duration),
    (range, { timeline, mark }) =>
      budget(range, formatDuration, () => timeline.nowNs - mark.timeNs),
  ),

  'expect-cycles': defineStep(
    'Checks the cycles of the CPU clock since the mark',
    boundsOf(z.int().min(0)),
    (range, { chip, mark }) =>
      budget(
        range,
        (cycles) => `${cycles} cycles`,
        () => chip.cycles.clock.ticks - (mark.ticks.get(chip) ?? 0),
      ),
  ),

  'expect-exit': defineStep(
    'Ends the input of a gnu-sim program, and waits for it to exit with this status',
    orShort('status', z.strictObject({ status: z.int(), within })),
    (args, { session, chip, timeline }) => {
      if (!chip.gnuSim) throw new UserError('only a program on chip: gnu-sim can exit');
      return {
        expected: `exit status ${args.status}${describeLimit(args.within)}`,
        run: () => {
          session.console.end();
          timeline.until(() => timeline.exitStatus !== undefined, args.within);
          return timeline.exitStatus === args.status;
        },
        actual: () =>
          timeline.exitStatus === undefined
            ? 'it has not exited'
            : `exit status ${timeline.exitStatus}`,
      };
    },
  ),
};

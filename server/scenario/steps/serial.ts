import { z } from 'zod';
import { messageOf, UserError } from '../../../core/user-error';
import { bytes, oneOf, orShort, text, uart, within } from '../fields';
import { SCENARIO_LIMITS } from '../limits';
import type { SerialLog } from '../serial-log';
import { type Search, searchForBytes, searchForLine, UNFINISHED_LINE_NS } from '../serial-search';
import { formatBytes, quote } from '../wording';
import { defineStep, describeLimit, type StepContext, type StepTypes, whileWatching } from './step';

const SHOWN_TEXT_BYTES = 200;
const SHOWN_RAW_BYTES = 32;

const DATA_KEYS = {
  text: text.optional(),
  bytes: bytes.optional(),
  uart: uart.optional().describe('The console by default'),
};

function dataOf(
  args: { text?: z.output<typeof text>; bytes?: number[] },
  context: StepContext,
): Buffer {
  return args.text === undefined
    ? Buffer.from(args.bytes ?? [])
    : Buffer.from(context.textOf('text', args.text));
}

function compile(pattern: string): RegExp {
  try {
    return new RegExp(pattern);
  } catch (error) {
    throw new UserError(messageOf(error));
  }
}

function describeUnread(log: SerialLog, asBytes: boolean): string {
  if (log.end === 0) return 'nothing was sent';
  if (log.unread === log.end) return 'nothing was sent after the last match';
  const from = Math.max(log.unread, log.end - (asBytes ? SHOWN_RAW_BYTES : SHOWN_TEXT_BYTES));
  const shown = asBytes ? formatBytes(log.slice(from)) : quote(log.slice(from).toString());
  const lost = log.lost > 0 ? `; ${log.lost} earlier bytes were too old to be searched` : '';
  return `${from > log.unread ? '...' : ''}${shown}${lost}`;
}

export const SERIAL_STEPS: StepTypes = {
  'send-serial': defineStep(
    'Starts sending to the console or a UART; no line end is added',
    orShort('text', z.strictObject(DATA_KEYS).refine(...oneOf('text', 'bytes'))),
    (args, context) => {
      const { session, chip } = context;
      const data = dataOf(args, context);
      const channel = args.uart === undefined ? session.console : chip.serial.uarts[args.uart];
      return { run: () => channel.write(data) };
    },
  ),

  'expect-serial': defineStep(
    'Waits for output that no earlier step has consumed',
    orShort(
      'text',
      z
        .strictObject({
          ...DATA_KEYS,
          pattern: z
            .string()
            .min(1)
            .max(SCENARIO_LIMITS.patternCharacters)
            .optional()
            .describe('A regular expression, tried on each line'),
          within,
        })
        .refine(...oneOf('text', 'bytes', 'pattern')),
    ),
    (args, context) => {
      const { station, timeline } = context;
      const log = station.serialLog(args.uart);
      const data = dataOf(args, context);
      const { pattern: source } = args;
      const pattern =
        source === undefined ? undefined : context.at('pattern', () => compile(source));
      const literal = args.bytes ? formatBytes(data) : quote(data.toString());
      const wanted = pattern ? `a line matching ${pattern}` : literal;

      function run(): boolean {
        const endNs = timeline.nowNs + (args.within ?? Infinity);
        const isOver = (): boolean => timeline.nowNs >= endNs || timeline.exitStatus !== undefined;
        const search: Search = pattern
          ? searchForLine(log, pattern, isOver)
          : searchForBytes(log, data);
        const found = (): boolean => {
          const end = search(timeline.nowNs);
          if (end !== undefined) log.consumeUpTo(end);
          return end !== undefined;
        };
        return whileWatching(
          log.grew.watch(() => timeline.wake()),
          () => timeline.until(found, args.within, pattern && UNFINISHED_LINE_NS),
        );
      }

      return {
        expected: `${wanted} from ${log.name}${describeLimit(args.within)}`,
        run,
        actual: () => describeUnread(log, args.bytes !== undefined),
      };
    },
  ),

  'discard-output': defineStep(
    'Consumes all serial output and CAN frames so far',
    z.null({ error: 'this step takes no value' }),
    (_, { rig }) => ({
      run: () => {
        for (const log of rig.stations.flatMap(({ serialLogs }) => serialLogs))
          log.consumeUpTo(log.end);
        rig.frames.unread = [];
      },
    }),
  ),
};

import { z } from 'zod';
import { hex } from '../../../core/format';
import type { Outlet } from '../../../core/signal/outlet';
import { type CanFrame, checkFrame, MOST_DATA_BYTES } from '../../../peripherals/can/frame';
import type { TransactionResult } from '../../../peripherals/devices';
import { byte, bytes, duration, frequency, pin, within } from '../fields';
import { SCENARIO_SENDER } from '../frame-log';
import { formatBytes } from '../wording';
import {
  type Action,
  defineStep,
  describeLimit,
  findPin,
  type StepContext,
  type StepTypes,
  whileWatching,
} from './step';

const USUAL_HZ = 100_000;
const SHOWN_FRAMES = 3;

const bytePattern = z.array(z.union([byte, z.literal('any')], { error: 'expected a byte or any' }));
type BytePattern = z.output<typeof bytePattern>;

const FRAME_KEYS = {
  id: z.int(),
  extended: z.boolean().optional(),
  remote: z.boolean().optional(),
};

function bytesFit(wanted: BytePattern | undefined, found: ArrayLike<number>): boolean {
  if (!wanted) return true;
  return (
    wanted.length === found.length &&
    wanted.every((value, i) => value === 'any' || value === found[i])
  );
}

function describeFrame({
  id,
  extended,
  remote,
  data,
}: Omit<CanFrame, 'data'> & { data?: Readonly<BytePattern> }): string {
  const kind = `${extended ? 'extended ' : ''}${remote ? 'remote ' : ''}frame`;
  return `${kind} 0x${hex(id, 3)}${data && !remote ? ` ${formatBytes(data)}` : ''}`;
}

/** Has a master do one transaction, and checks how it ends and what it reads. */
function transfer<Status extends string>(
  { timeline }: StepContext,
  finished: Outlet<TransactionResult<Status>>,
  wanted: { status?: string; expect?: BytePattern },
  perform: () => void,
): Action {
  const { status = 'ok', expect } = wanted;
  const describe = (end: string, data?: ArrayLike<number | 'any'>): string =>
    data?.length ? `${end}, reading ${formatBytes(data)}` : end;
  let result: TransactionResult<string> | undefined;
  return {
    expected: describe(status, expect),
    run: () => {
      const stop = finished.watch((given) => {
        result = given;
        timeline.wake();
      });
      return whileWatching(stop, () => {
        perform();
        timeline.until(() => result !== undefined);
        return result?.status === status && bytesFit(expect, result.data);
      });
    },
    actual: () => (result ? describe(result.status, result.data) : 'the transfer did not finish'),
  };
}

export const BUS_STEPS: StepTypes = {
  'send-can': defineStep(
    'Queues a CAN frame',
    z.strictObject({ ...FRAME_KEYS, data: z.array(byte).default([]), dlc: z.int().optional() }),
    (frame, { chip }) => {
      checkFrame(frame);
      return { run: () => chip.can.bus.send(frame, undefined, SCENARIO_SENDER) };
    },
  ),

  'expect-can': defineStep(
    'Waits for a CAN frame that no earlier step has consumed',
    z.strictObject({ ...FRAME_KEYS, data: bytePattern.max(MOST_DATA_BYTES).optional(), within }),
    (args, { rig: { frames }, timeline }) => {
      const { id, extended = false, remote = false } = args;
      checkFrame({ id, extended, data: [] });
      const fits = (frame: CanFrame): boolean =>
        frame.id === id &&
        (frame.extended ?? false) === extended &&
        (frame.remote ?? false) === remote &&
        bytesFit(args.data, frame.data);

      function run(): boolean {
        const index = frames.unread.findIndex(fits);
        frames.unread.splice(0, index + 1);
        let found = index >= 0;
        const stop = frames.grew.watch((frame) => {
          if (found || !fits(frame)) return;
          found = true;
          frames.unread = [];
          timeline.wake();
        });
        return whileWatching(stop, () => timeline.until(() => found, args.within));
      }

      function actual(): string {
        const sameId = frames.unread.filter((frame) => frame.id === id);
        const latest = (sameId.length > 0 ? sameId : frames.unread).slice(-SHOWN_FRAMES);
        return latest.length > 0
          ? `lately ${latest.map(describeFrame).join('; ')}`
          : 'no new frame was sent';
      }

      return { expected: `${describeFrame(args)}${describeLimit(args.within)}`, run, actual };
    },
  ),

  'i2c-transfer': defineStep(
    'As an I2C master, writes and then reads as many bytes as are expected',
    z.strictObject({
      scl: pin,
      sda: pin,
      address: z.int().min(0).max(0x7f),
      write: bytes.optional(),
      expect: bytePattern.optional(),
      status: z.enum(['ok', 'address-nack', 'data-nack']).optional(),
      frequency: frequency.default(USUAL_HZ),
    }),
    (args, context) => {
      const { i2cMaster } = context.session.tools;
      const transaction = {
        id: 0,
        hz: args.frequency,
        scl: findPin(context, args.scl, 'scl').name,
        sda: findPin(context, args.sda, 'sda').name,
        address: args.address,
        write: Uint8Array.from(args.write ?? []),
        read: args.expect?.length,
      };
      return transfer(context, i2cMaster.finished, args, () => i2cMaster.perform(transaction));
    },
  ),

  'spi-transfer': defineStep(
    'As an SPI master, exchanges bytes',
    z.strictObject({
      sck: pin,
      mosi: pin.optional(),
      miso: pin.optional(),
      cs: pin.optional(),
      mode: z.literal([0, 1, 2, 3]).optional(),
      'lsb-first': z.boolean().optional(),
      write: bytes,
      expect: bytePattern.optional(),
      frequency: frequency.default(USUAL_HZ),
      gap: duration.optional().describe('A pause before each byte'),
    }),
    (args, context) => {
      const { spiMaster } = context.session.tools;
      const [mosi, miso, cs] = (['mosi', 'miso', 'cs'] as const).map(
        (key) => args[key] && findPin(context, args[key], key).name,
      );
      const transaction = {
        id: 0,
        hz: args.frequency,
        sck: findPin(context, args.sck, 'sck').name,
        mosi,
        miso,
        cs,
        mode: args.mode,
        lsbFirst: args['lsb-first'],
        data: Uint8Array.from(args.write),
        gapNs: args.gap,
      };
      return transfer(context, spiMaster.finished, args, () => spiMaster.perform(transaction));
    },
  ),
};

import { parseImage } from '../../core/image/parse';
import type { Level } from '../../core/signal/level';
import { UserError } from '../../core/user-error';
import type { CanFrame } from '../../peripherals/can';
import type { ExternalDevice } from '../../peripherals/memory';
import { readFirmware } from '../files/read';
import { type Condition, resolveAddress, runAtOnce, type RunResult } from '../session/conditions';
import type { Session } from '../session/session';
import { findUart, type Topic, type TopicValues, watchTopic } from '../session/topics';
import { decodeSnapshot, encodeSnapshot, restoreSnapshot } from '../stored/snapshot';
import { parseDurationNs } from '../values';

/** Nanoseconds, or text with a unit such as `10ms`. */
export type Duration = number | string;

/**
 * A chip in this process. Time passes only inside `runFor` and `runUntil`. Each input takes effect
 * at `at`, in nanoseconds since power-on, or else at once. Bad input throws a `UserError`.
 */
export interface EmulatedChip {
  /** Emulated nanoseconds since power-on. */
  readonly time: number;
  /** Programs files, or the content of one, and powers the chip on afresh. `base` places a raw binary. */
  load(firmware: string | readonly string[] | Uint8Array, options?: { base?: number }): void;
  reset(at?: number): void;
  runFor(duration: Duration): RunResult;
  /** The result's `reason` is `condition` if it was met, and `time` if not. */
  runUntil(condition: Condition, timeout: Duration): RunResult;

  setPin(pin: string, level: Level, at?: number): void;
  getPin(pin: string): Level;
  /** `null` lets go of the pin. */
  setAnalog(pin: string, volts: number | null, at?: number): void;
  getAnalog(pin: string): number;
  writeUart(uart: number, data: string | Uint8Array, at?: number): void;
  sendCan(frame: CanFrame, at?: number): void;
  /** By address or symbol, with no side effects. */
  readMemory(address: number | string, length: number): Uint8Array;
  writeMemory(address: number | string, data: Uint8Array, at?: number): void;
  attachDevice(device: ExternalDevice): void;
  /** Works a device of the board file: `act('start', 'press')`. */
  act(device: string, action: string, value?: number, at?: number): void;
  /** The state of a device of the board file, such as the lines of a display. */
  view(device: string): Readonly<Record<string, unknown>>;

  /**
   * Calls `listener` at the emulated time of each event. Returns the way to stop. What it throws
   * ends the run and comes out of the call that was running the chip, which can go on afterwards.
   */
  on<T extends Exclude<Topic, 'sim'>>(
    topic: T,
    listener: (value: TopicValues[T], time: number) => void,
  ): () => void;

  /** The bytes of a snapshot file. */
  saveSnapshot(): Uint8Array;
  loadSnapshot(snapshot: Uint8Array): void;
}

function nanosecondsOf(duration: Duration): number {
  if (typeof duration === 'string') return parseDurationNs(duration);
  if (Number.isSafeInteger(duration) && duration >= 0) return duration;
  throw new UserError(`${duration} is not a whole number of nanoseconds`);
}

export function emulatedChip(session: Session): EmulatedChip {
  const { chip } = session;
  /** A listener is called in the middle of an instruction, where the machine has no whole state. */
  const checkBetweenRuns = (what: string): void => {
    if (chip.machine.inputs.running) throw new UserError(`A listener cannot ${what}`);
  };
  return {
    get time() {
      return chip.machine.nowNs;
    },
    load: (firmware, options) =>
      session.load(
        ArrayBuffer.isView(firmware)
          ? parseImage(firmware, 'The firmware', options)
          : readFirmware([firmware].flat(), options),
      ),
    reset: (at) => chip.probe.reset('pin', at),
    runFor: (duration) => runAtOnce(session, nanosecondsOf(duration)),
    runUntil: (condition, timeout) => runAtOnce(session, nanosecondsOf(timeout), condition),

    setPin: (pin, level, at) => {
      if (![0, 1, 'z'].includes(level))
        throw new UserError(`level: ${String(level)} is not 0, 1 or "z"`);
      chip.pins.set(pin, level, at);
    },
    getPin: (pin) => chip.pins.find(pin).net.level,
    setAnalog: (pin, volts, at) => {
      if (volts !== null && !Number.isFinite(volts))
        throw new UserError(`volts: ${volts} is not a number`);
      chip.pins.setVolts(pin, volts, at);
    },
    getAnalog: (pin) => chip.pins.find(pin).analog.volts,
    writeUart: (uart, data, at) =>
      findUart(session, uart).write(typeof data === 'string' ? Buffer.from(data) : data, at),
    sendCan: (frame, at) => chip.can.bus.send(frame, at),
    readMemory: (address, length) =>
      chip.probe.readMemory(resolveAddress(session, address), length),
    writeMemory: (address, data, at) =>
      chip.probe.writeMemory(resolveAddress(session, address), data, at),
    attachDevice: (device) => chip.memory.attachDevice(device),
    act: (device, action, value, at) => session.board.find(device).act({ action, value }, at),
    view: (device) => session.board.find(device).view(),

    on: (topic, listener) =>
      watchTopic(session, topic, (value) => {
        try {
          listener(value as never, chip.machine.nowNs);
        } catch (error) {
          chip.machine.fail(error);
        }
      }),

    saveSnapshot: () => {
      checkBetweenRuns('save a snapshot');
      return encodeSnapshot(session);
    },
    loadSnapshot: (snapshot) => {
      checkBetweenRuns('load a snapshot');
      restoreSnapshot(session, decodeSnapshot(snapshot, 'The snapshot'));
    },
  };
}

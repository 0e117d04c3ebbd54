import type { Level } from '../../core/signal/level';
import { nearestName } from '../../core/suggest';
import { quoted, UserError } from '../../core/user-error';
import type { CanFrame } from '../../peripherals/can';
import type { Uart } from '../../peripherals/serial';
import { describeDiagnostic, describeStop, type StopSummary } from './describe';
import type { Session } from './session';

export type SimEvent =
  | { readonly running: true }
  | ({ readonly running: false } & StopSummary)
  | { readonly running: boolean; readonly timeMoved: true };

/** What each kind of topic carries. */
export interface TopicValues {
  [pin: `pin:${string}`]: Level;
  [pin: `analog:${string}`]: number;
  [uart: `uart:${number}`]: Uint8Array;
  [device: `device:${string}`]: Readonly<Record<string, unknown>>;
  console: Uint8Array;
  can: CanFrame;
  sim: SimEvent;
  warning: string;
}

export type Topic = keyof TopicValues;

type Listener = (value: unknown) => void;
type Stop = () => void;

export function findUart(session: Session, name: string | number): Uart {
  const uart = /^\d$/.test(String(name)) ? session.chip.serial.uarts[Number(name)] : undefined;
  if (!uart) throw new UserError(`There is no UART ${String(name).slice(0, 20)}; they are 0 to 4`);
  return uart;
}

function watchSim(
  { runner, timeMoved, symbols }: Session,
  listener: (event: SimEvent) => void,
): Stop {
  const stops = [
    runner.resumed.watch(() => listener({ running: true })),
    runner.stopped.watch((stop) => listener({ running: false, ...describeStop(stop, symbols) })),
    timeMoved.watch(() => listener({ running: runner.running, timeMoved: true })),
  ];
  return () => stops.forEach((stop) => stop());
}

/** Those that end in a colon are followed by a name. */
const SOURCES: Readonly<
  Record<string, (session: Session, listener: Listener, name: string) => Stop>
> = {
  'pin:': ({ chip }, listener, name) => chip.pins.find(name).net.watch(listener),
  'analog:': ({ chip }, listener, name) => chip.pins.find(name).analog.observed.watch(listener),
  'uart:': (session, listener, name) =>
    findUart(session, name).transmitted.watch((word) => listener(Uint8Array.of(word))),
  'device:': ({ board }, listener, name) => board.find(name).changed.watch(listener),
  console: (session, listener) =>
    session.console.output.watch((byte) => listener(Uint8Array.of(byte))),
  can: ({ chip }, listener) => chip.can.bus.frames.watch(({ frame }) => listener(frame)),
  sim: watchSim,
  warning: (session, listener) =>
    session.chip.diagnostics.warnings.watch((warning) =>
      listener(describeDiagnostic(warning, session.symbols)),
    ),
};

/** Calls `listener` at the emulated time of each event of `topic`. Returns the way to stop. */
export function watchTopic(session: Session, topic: string, listener: Listener): Stop {
  const kind = topic.slice(0, topic.indexOf(':') + 1) || topic;
  if (!Object.hasOwn(SOURCES, kind)) {
    const nearest = nearestName(kind, Object.keys(SOURCES)).replace(/:$/, ':NAME');
    throw new UserError(`There is no topic ${quoted(topic)}; the nearest is ${nearest}`);
  }
  return SOURCES[kind](session, listener, topic.slice(kind.length));
}

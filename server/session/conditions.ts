import type { FirmwareSymbol, SymbolTable } from '../../core/image/symbols';
import type { StopReason } from '../../core/machine/stop-reason';
import type { Level } from '../../core/signal/level';
import { nearestName } from '../../core/suggest';
import { END_OF_TIME_NS } from '../../core/time/scheduler';
import { quoted, UserError } from '../../core/user-error';
import { TextMatcher } from '../console/text-matcher';
import { describeStop, type StopSummary } from './describe';
import type { Session } from './session';
import { findUart } from './topics';

/** Something to run until. */
export type Condition =
  /** Met at once if the pin already has the level. Without `level`, any change meets it. */
  | { readonly pin: string; readonly level?: Level }
  /** Text sent from now on, by the console unless `uart` is given. */
  | { readonly text: string; readonly uart?: number }
  /** The next time that an instruction there is about to run. */
  | { readonly address: number | string };

/** A condition being waited for. It stops the machine when it is met. */
export interface ArmedCondition {
  /** Whether it has been met, given the stop that ended the run, if one has. */
  met(stop?: StopReason): boolean;
  disarm(): void;
}

export function findSymbol(symbols: SymbolTable, name: string): FirmwareSymbol {
  const symbol = symbols.find(name);
  if (symbol) return symbol;
  const names = symbols.all.map((known) => known.name);
  const hint =
    names.length > 0 ? `the nearest is ${nearestName(name, names)}` : 'symbols need an ELF file';
  throw new UserError(`The firmware has no symbol ${quoted(name)}; ${hint}`);
}

/** An address as it is, or that of a symbol. */
export function resolveAddress({ symbols }: Session, address: number | string): number {
  return typeof address === 'number' ? address : findSymbol(symbols, address).address;
}

export function armCondition(session: Session, condition: Condition): ArmedCondition {
  const { chip } = session;
  if ('address' in condition) {
    const address = resolveAddress(session, condition.address);
    chip.cpu.addBreakpoint(address);
    return {
      met: (stop) => stop?.kind === 'breakpoint' && stop.address === address,
      disarm: () => chip.cpu.removeBreakpoint(address),
    };
  }

  let met = false;
  const ownStop: StopReason = { kind: 'requested' };
  const meet = (): void => {
    met = true;
    if (chip.machine.inputs.running) chip.machine.requestStop(ownStop);
  };
  const armed = (unwatch: () => void): ArmedCondition => ({
    met: () => met,
    disarm: () => {
      unwatch();
      // If the time ran out within the same instruction, the stop would end the next run.
      chip.machine.cancelStop(ownStop);
    },
  });
  if ('pin' in condition) {
    const { net } = chip.pins.find(condition.pin);
    met = net.level === condition.level;
    return armed(net.watch((level) => level === (condition.level ?? level) && meet()));
  }
  if (condition.text === '') throw new UserError('text: the text to wait for is empty');
  const matcher = new TextMatcher(condition.text);
  const source =
    condition.uart === undefined
      ? session.console.output
      : findUart(session, condition.uart).transmitted;
  return armed(source.watch((word) => matcher.feed(word & 0xff) && meet()));
}

/** How a run ended, and when. */
export type RunResult = StopSummary & { readonly time: number };

export function resultOf(
  session: Session,
  stop: StopReason,
  condition?: ArmedCondition,
): RunResult {
  // A crash in the same instruction is the greater news.
  const met = stop.kind !== 'caught' && condition?.met(stop);
  const summary: StopSummary = met ? { reason: 'condition' } : describeStop(stop, session.symbols);
  return { time: session.chip.machine.nowNs, ...summary };
}

/** Runs for `ns`, or until the condition or a stop, without returning to the event loop. */
export function runAtOnce(session: Session, ns: number, condition?: Condition): RunResult {
  const { machine } = session.chip;
  const armed = condition && armCondition(session, condition);
  try {
    const endNs = armed?.met() ? machine.nowNs : machine.nowNs + ns;
    let stop: StopReason;
    do stop = machine.runUntil(endNs);
    while (stop.kind === 'time' && machine.nowNs < Math.min(endNs, END_OF_TIME_NS));
    return resultOf(session, stop, armed);
  } finally {
    armed?.disarm();
  }
}

import { quoted, UserError } from '../../core/user-error';
import type { Chip } from '../../peripherals/chip';
import { PIN_FUNCTIONS } from '../../peripherals/pins/pin-functions';
import type { Pin } from '../../peripherals/pins/pins';

const INTERRUPTS = 'irq';
const PORT_NAME = /^P(\d|1[0-5])$/i;
const ANALOG_NAME = /^(AN|DA\d|VREF|VCC)/;
/** Recorded as voltages when no signals are chosen. */
const DEFAULT_ANALOG = /^(AN|DA)\d$/;

/** Something to record. `name` is what the file calls it. */
export type RecordedSignal =
  | { readonly kind: 'pins' | 'analog'; readonly name: string; readonly pin: Pin }
  | { readonly kind: 'interrupts'; readonly name: string; readonly source: string };

export function isPortName(name: string): boolean {
  return PORT_NAME.test(name);
}

/** Resolves the user's choice of signals. With none, it is all that a board could show. */
export function chooseSignals(chip: Chip, chosen: readonly string[]): RecordedSignal[] {
  const names = chosen.length > 0 ? chosen : defaultNames(chip);
  const signals = new Map<string, RecordedSignal>();
  for (const signal of names.flatMap((name) => resolve(chip, name.trim()))) {
    signals.set(signal.name, signal);
  }
  return [...signals.values()];
}

function defaultNames({ pins }: Chip): string[] {
  if (pins.names.length === 0) return [INTERRUPTS];
  const digital = pins.names.filter((name) => !ANALOG_NAME.test(name));
  const analog = Object.keys(PIN_FUNCTIONS).filter((name) => DEFAULT_ANALOG.test(name));
  return [...digital, ...analog, INTERRUPTS];
}

function resolve(chip: Chip, given: string): RecordedSignal[] {
  const [, prefix = '', rest] = /^(?:(irq|pin|analog):)?(.*)$/is.exec(given) ?? [];
  const kind = prefix.toLowerCase();
  if (given.toLowerCase() === INTERRUPTS) return interruptSignals(chip);
  if (kind === INTERRUPTS) return interruptSignals(chip, rest);
  if (isPortName(rest))
    return chip.pins.findPort(rest).map((pin) => pinSignal(pin, pin.name, kind));
  const pin = chip.pins.find(rest);
  const label = chip.pins.labelOf(pin.name);
  if (label?.toUpperCase() === rest.toUpperCase()) {
    const name = label.replace(/\s/g, '_');
    return [kind === 'analog' ? voltsSignal(pin, name) : { kind: 'pins', name, pin }];
  }
  const name = Object.keys(PIN_FUNCTIONS).find((one) => one.toUpperCase() === rest.toUpperCase());
  return [pinSignal(pin, name ?? pin.name, kind)];
}

/** A prefix overrides what the name suggests. Some readers ignore scopes, so names stay unique. */
function pinSignal(pin: Pin, name: string, prefix: string): RecordedSignal {
  if (prefix === 'pin')
    return { kind: 'pins', name: ANALOG_NAME.test(name) ? pin.name : name, pin };
  if (ANALOG_NAME.test(name)) return { kind: 'analog', name, pin };
  if (prefix === 'analog') return voltsSignal(pin, name);
  return { kind: 'pins', name, pin };
}

function voltsSignal(pin: Pin, name: string): RecordedSignal {
  return { kind: 'analog', name: `${name}_volts`, pin };
}

function interruptSignals({ interrupts }: Chip, only?: string): RecordedSignal[] {
  const all = interrupts.describe().map(({ name }) => name);
  const sources = all.filter(
    (name) => only === undefined || name.toUpperCase().split('/').includes(only.toUpperCase()),
  );
  if (sources.length === 0) {
    throw new UserError(
      `There is no interrupt source ${quoted(only ?? '')}; there are ${all.join(', ')}`,
    );
  }
  return sources.map((source) => ({
    kind: 'interrupts',
    name: `irq_${source.replace(/\W/g, '_')}`,
    source,
  }));
}

import { nearestName } from '../../core/suggest';
import { quoted, UserError } from '../../core/user-error';
import { PIN_FUNCTIONS } from './pin-functions';

const FUNCTION_PINS = new Map(
  Object.entries(PIN_FUNCTIONS).map(([name, pins]) => [name.toUpperCase(), pins[0]]),
);

/** Turns any usual spelling of a port pin or a function into one of `pinNames`. `labels` are for suggestions. */
export function canonicalPinName(
  given: string,
  pinNames: readonly string[],
  labels: readonly string[],
): string {
  const name = given.trim().toUpperCase().replace('.', '_');
  const joined = /^P(\d+)(\d)$/.exec(name);
  const canonical = joined
    ? splitPortAndBit(given, joined[1], joined[2])
    : (FUNCTION_PINS.get(name) ??
      FUNCTION_PINS.get(name.replace(/^\//, '')) ??
      name.replace(/^\//, ''));
  if (pinNames.includes(canonical)) return canonical;
  const shown = quoted(given);
  if (pinNames.length === 0) throw new UserError(`There is no pin ${shown}: this chip has no pins`);
  const nearest = nearestName(name, [...pinNames, ...labels, ...Object.keys(PIN_FUNCTIONS)]);
  if (/^P1[1-5]_[0-7]$/.test(canonical) && !pinNames.includes('P15_0')) {
    throw new UserError(`There is no pin ${shown}: 100-pin parts lack ports P11 to P15`);
  }
  throw new UserError(`There is no pin ${shown}; the nearest name is ${nearest}`);
}

/** The manual prints P8_2 as P82, which stops being clear at port 10. */
function splitPortAndBit(given: string, port: string, bit: string): string {
  const pin = `P${port}_${bit}`;
  if (port.length === 2) {
    throw new UserError(`Pin "${given}" is ambiguous: write ${pin} for bit ${bit} of port ${port}`);
  }
  if (port === '1' && Number(bit) <= 5) {
    throw new UserError(
      `Pin "${given}" is ambiguous: it is also the name of port 1${bit}. Write ${pin} for bit ${bit} of port 1`,
    );
  }
  return pin;
}

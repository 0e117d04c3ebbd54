import { nearestName } from '../../core/suggest';
import { quoted, UserError } from '../../core/user-error';
import type { Pins } from '../../peripherals/pins/pins';
import { type Variable } from './reader';
import { isPortName } from './signals';

const MOST_NAMES_SHOWN = 12;

/** A signal of the file and the pins it drives, from its leftmost bit on. */
export interface Binding {
  readonly variable: Variable;
  readonly pins: readonly string[];
}

/** One bit of a bus that is declared alone keeps its number: `data[3]`. */
export function labelOf({ name, range, width }: Variable): string {
  return range && width === 1 ? `${name}[${range[0]}]` : name;
}

function inScope({ scope }: Variable, name: string): string {
  return scope === '' ? name : `${scope}.${name}`;
}

function answersTo(variable: Variable, key: string): boolean {
  const wanted = key.trim().replace(/\s+/g, '_').toLowerCase();
  return [variable.name, labelOf(variable)].some(
    (name) => wanted === name.toLowerCase() || wanted === inScope(variable, name).toLowerCase(),
  );
}

function pinsFor(pins: Pins, variable: Variable, target: string): string[] {
  const { isReal, width, range } = variable;
  if (!isPortName(target)) {
    if (isReal || width === 1) return [pins.find(target).name];
    throw new UserError(`it has ${width} bits, so it needs a whole port, such as P0`);
  }
  if (isReal) throw new UserError('a voltage needs one pin, not a port');
  const port = pins.findPort(target);
  const [left, right] = range ?? [width - 1, 0];
  if (width !== Math.abs(left - right) + 1 || width === 0 || Math.max(left, right) >= port.length) {
    throw new UserError(`its bits ${left} to ${right} do not fit a port of ${port.length} pins`);
  }
  return Array.from({ length: width }, (_, i) => port[left + i * Math.sign(right - left)].name);
}

function bindByName(pins: Pins, variable: Variable): Binding[] {
  try {
    return [{ variable, pins: pinsFor(pins, variable, variable.name.replace(/_volts$/, '')) }];
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}

function bindMapped(pins: Pins, variable: Variable, target: string, path: string): Binding {
  try {
    return { variable, pins: pinsFor(pins, variable, target.trim()) };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const what = `${quoted(labelOf(variable))} cannot drive ${quoted(target)}`;
    throw new UserError(`${path}: ${what}: ${error.message}`);
  }
}

/** A pin can have a level and a voltage from different signals. */
function placesOf({ variable, pins }: Binding): string[] {
  return pins.map((pin) => (variable.isReal ? `the voltage on ${pin}` : pin));
}

/** Drops the second names that scopes give one signal, and refuses two signals on a pin. */
function withoutRepeats(bindings: readonly Binding[], path: string): Binding[] {
  const drivers = new Map<string, Variable>();
  return bindings.filter((binding) => {
    const { variable } = binding;
    let isNew = false;
    for (const place of placesOf(binding)) {
      const other = drivers.get(place);
      if (other && other.id !== variable.id) {
        const [first, second] = [other, variable].map((one) => quoted(inScope(one, labelOf(one))));
        throw new UserError(`${path}: both ${first} and ${second} would drive ${place}`);
      }
      isNew ||= !other;
      drivers.set(place, variable);
    }
    return isNew;
  });
}

/** The mapping comes first, and an empty target leaves a signal out. The rest go by their names. */
export function bindSignals(
  pins: Pins,
  variables: readonly Variable[],
  mapping: Readonly<Record<string, string>>,
  path: string,
): Binding[] {
  if (variables.length === 0) throw new UserError(`${path} has no signals`);
  const labels = variables.map(labelOf);
  const unmapped = new Set(variables);
  const mapped = Object.entries(mapping).flatMap(([key, target]) => {
    const matches = variables.filter((variable) => answersTo(variable, key));
    if (matches.length === 0) {
      const nearest = quoted(nearestName(key, labels));
      throw new UserError(`${path} has no signal ${quoted(key)}; the nearest name is ${nearest}`);
    }
    for (const variable of matches) unmapped.delete(variable);
    return target === '' ? [] : matches.map((variable) => bindMapped(pins, variable, target, path));
  });
  const taken = new Set(mapped.flatMap(placesOf));
  const named = [...unmapped]
    .flatMap((variable) => bindByName(pins, variable))
    .filter((binding) => !placesOf(binding).some((place) => taken.has(place)));
  if (mapped.length + named.length > 0) return withoutRepeats([...mapped, ...named], path);
  const shown = labels.slice(0, MOST_NAMES_SHOWN).map(quoted).join(', ');
  throw new UserError(
    `${path}: no signal has the name of a pin (there are ${shown}` +
      `${labels.length > MOST_NAMES_SHOWN ? ' and more' : ''}). Assign them with --stimulus-map SIGNAL=PIN`,
  );
}

import { decodeText } from '../../core/image/text';
import type { Drive } from '../../core/signal/level';
import { END_OF_TIME_NS } from '../../core/time/scheduler';
import { quoted } from '../../core/user-error';
import type { Chip } from '../../peripherals/chip';
import { readUserFile } from '../files/read';
import { type Binding, bindSignals, labelOf } from './binding';
import { VcdReader } from './reader';

const MOST_FILE_BYTES = 256 * 1024 * 1024;
const MOST_CHANGES = 1_000_000;
/** Any other value, such as `x`, lets the pin go. */
const DRIVES: Readonly<Record<string, Drive | undefined>> = {
  0: 0,
  1: 1,
  l: 'pull-down',
  h: 'pull-up',
};

interface StimulusSummary {
  readonly driven: readonly { readonly signal: string; readonly pins: readonly string[] }[];
  /** The signals that drive no pin. */
  readonly ignored: readonly string[];
  readonly changeCount: number;
}

type Step = { readonly pin: string; readonly atNs: number } & (
  { readonly drive: Drive } | { readonly volts: number | null }
);

/** A short vector is filled on the left with 0, or with its first bit if that is no number. */
function extended(bits: string, width: number): string {
  return bits.padStart(width, bits[0] === '1' ? '0' : bits[0]);
}

function readSteps(reader: VcdReader, bindings: readonly Binding[], startNs: number): Step[] {
  const byId = new Map<string, Binding[]>();
  for (const one of bindings)
    byId.set(one.variable.id, [...(byId.get(one.variable.id) ?? []), one]);
  const drives = new Map<string, Drive>();
  const steps: Step[] = [];
  for (const { id, value, timeNs } of reader.changes()) {
    const atNs = startNs + timeNs;
    for (const { variable, pins } of byId.get(id) ?? []) {
      if (atNs > END_OF_TIME_NS) reader.fail('this change lies beyond 104 days of emulated time');
      if (variable.isReal) {
        steps.push({ pin: pins[0], atNs, volts: typeof value === 'number' ? value : null });
      } else if (typeof value === 'number' || value.length > pins.length) {
        reader.fail(
          `the value does not fit the ${pins.length}-bit signal ${quoted(labelOf(variable))}`,
        );
      } else {
        const bits = extended(value, pins.length);
        pins.forEach((pin, i) => {
          const drive = DRIVES[bits[i]] ?? 'z';
          if (drive !== drives.get(pin)) steps.push({ pin, atNs, drive });
          drives.set(pin, drive);
        });
      }
    }
    if (steps.length > MOST_CHANGES) {
      reader.fail(
        `there are over ${MOST_CHANGES} pin changes; shorten the capture or drop signals`,
      );
    }
  }
  return steps;
}

/**
 * Queues a Value Change Dump as inputs to the pins, its time 0 being now. `mapping` takes signal
 * names to pins or ports. A fault anywhere in the file throws a `UserError`, and nothing is queued.
 */
export function applyStimulus(
  chip: Chip,
  path: string,
  mapping: Readonly<Record<string, string>> = {},
): StimulusSummary {
  const reader = new VcdReader(decodeText(readUserFile(path, 'stimulus', MOST_FILE_BYTES)), path);
  const bindings = bindSignals(chip.pins, reader.variables, mapping, path);
  const steps = readSteps(reader, bindings, chip.machine.nowNs);
  for (const step of steps) {
    if ('drive' in step) chip.pins.set(step.pin, step.drive, step.atNs);
    else chip.pins.setVolts(step.pin, step.volts, step.atNs);
  }
  const used = new Set(bindings.map(({ variable }) => variable.id));
  return {
    driven: bindings.map(({ variable, pins }) => ({ signal: labelOf(variable), pins })),
    ignored: reader.variables.filter(({ id }) => !used.has(id)).map(labelOf),
    changeCount: steps.length,
  };
}

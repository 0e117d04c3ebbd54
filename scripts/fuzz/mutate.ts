import { listOf, type Random, randomBytes } from './target';

const ODD_NUMBERS = [0, -1, 1, 0.5, 255, 65_536, 2 ** 24, 2 ** 31, 2 ** 53, 1e300, -1e15];
const ODD_VALUES = [
  ...ODD_NUMBERS,
  ...[null, true, '', 'z', 'chip/clock/main', '__proto__', [], [0], {}],
  ...[{ $: null }, { $: 'number', text: 'NaN' }, { $: 'bytes', text: 'AAAA' }],
];

/** Changes a few values in a stretch, and moves nothing, so that offsets into the file still hold. */
export function overwrite(
  random: Random,
  sample: Uint8Array,
  start = 0,
  length = sample.length,
): Buffer {
  const bytes = Buffer.from(sample);
  for (let edits = 1 + random.below(6); edits > 0; edits--) {
    randomBytes(random, random.pick([1, 1, 2, 4])).copy(bytes, start + random.below(length));
  }
  return bytes;
}

/** Cuts, repeats and replaces pieces, with noise or with `words` of the format. */
export function splice(random: Random, sample: string, words: readonly string[]): string {
  let text = sample;
  for (let edits = random.below(4); edits >= 0; edits--) {
    const [at, from] = listOf(2, () => random.below(text.length + 1));
    const inserted = random.pick([
      '',
      random.pick(words),
      random.pick(words),
      String(random.pick(ODD_NUMBERS)),
      randomBytes(random, 1).toString('latin1'),
      text.slice(from, from + random.below(40)),
    ]);
    text = text.slice(0, at) + inserted + text.slice(at + random.pick([0, 1, 1, 2, 8]));
  }
  return random.oneIn(20) ? text.slice(0, random.below(text.length + 1)) : text;
}

/** A copy of JSON data with one value, at any depth, replaced or left out. */
export function replaceValue(random: Random, value: unknown): unknown {
  if (typeof value === 'number' && random.oneIn(2)) return random.pick(ODD_NUMBERS);
  const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
  if (keys.length === 0 || random.oneIn(12)) return random.pick([...ODD_VALUES, undefined]);
  const key = random.pick(keys);
  const copy = Object.assign(Array.isArray(value) ? [] : {}, value) as Record<string, unknown>;
  copy[key] = replaceValue(random, copy[key]);
  return copy;
}

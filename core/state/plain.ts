/** Data that can be copied, compared and written to a snapshot: no functions, no class instances. */
export type Plain =
  | undefined
  | null
  | boolean
  | number
  | string
  | Uint8Array
  | readonly Plain[]
  | { readonly [key: string]: Plain };

/** `T` itself if it is plain data throughout. Unlike `Plain`, it accepts interfaces. */
export type PlainShape<T> = T extends Plain
  ? T
  : T extends (...args: never[]) => unknown
    ? never
    : { [K in keyof T]: PlainShape<T[K]> };

/** For restoring: refuses what no release has saved, where it would make time itself nonsense. */
export function checkWhole(what: string, ...values: unknown[]): void {
  if (!values.every(Number.isInteger)) throw new Error(`${what} is not a whole number`);
}

function kindOf(value: unknown): string {
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'list';
  if (ArrayBuffer.isView(value)) return 'byte string';
  return typeof value === 'object' ? 'record' : typeof value;
}

/**
 * For restoring: refuses a value of another kind than its key started with. A key that starts as
 * null may hold anything, as may a list, and one that is no object may be optional.
 */
export function checkKinds(what: string, initial: object, saved: object): void {
  for (const [key, first] of Object.entries(initial)) {
    const value: unknown = Reflect.get(saved, key);
    if (first === null || (value === undefined && typeof first !== 'object')) continue;
    const kind = kindOf(first);
    if (kindOf(value) !== kind) throw new Error(`${key} of ${what} is not a ${kind}`);
    if (kind === 'record') checkKinds(what, first, value as object);
  }
}

/** A deep copy. Several times faster than `structuredClone` on small objects. */
export function clonePlain<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(clonePlain) as T;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value as unknown as Uint8Array) as T;
  const copy = { ...value };
  for (const key in copy) copy[key] = clonePlain(copy[key]);
  return copy;
}

import type { AddressRange } from '../../core/bus/region';
import { Vector } from '../../core/cpu/interrupt-entry';
import type { Session } from '../session/session';
import { Replay } from './replay';

/** About as many CPU cycles. Following SP takes the interpreter, which does these in a second. */
const TRACE_EFFORT = 10_000_000;
/** Where a stack's bounds are unknown, this much untouched RAM is taken to lie beyond it. */
const UNTOUCHED_BYTES = 512;
/** So many equal bytes at the far end of a stack are a pattern that firmware filled it with. */
const PATTERN_BYTES = 8;

const POINTERS = ['isp', 'usp'] as const;
type Pointer = (typeof POINTERS)[number];

export interface StackUse {
  /** The pointers that are in it now. */
  readonly pointers: readonly Pointer[];
  /** As stated, or those of the array that holds it. */
  readonly bounds: AddressRange | undefined;
  /** SP of the empty stack. */
  readonly top: number;
  readonly lowest: number;
}

interface Visits {
  readonly values: Readonly<Record<Pointer, Set<number>>>;
  /** They include the values that start-up code loaded. */
  readonly sawReset: boolean;
  /** They run from a reset up to now. */
  readonly isComplete: boolean;
}

function holds({ start, end }: AddressRange, sp: number): boolean {
  return sp > start && sp <= end;
}

function collectVisits(session: Session): Visits {
  const { cpu, bus } = session.chip;
  const resetPc = bus.peek(Vector.Reset, 3);
  const values = { isp: new Set<number>(), usp: new Set<number>() };
  let sawReset = false;
  const note = (): void => {
    values.isp.add(cpu.readRegister('isp'));
    values.usp.add(cpu.readRegister('usp'));
  };
  const reachedNow = Replay.visit(session, (replay) =>
    replay.trace(
      replay.past,
      ({ pc }) => {
        sawReset ||= pc === resetPc;
        note();
      },
      TRACE_EFFORT,
    ),
  );
  note();
  // A reset leaves 0 in both.
  for (const pointer of POINTERS) values[pointer].delete(0);
  return { values, sawReset, isComplete: sawReset && reachedNow === true };
}

/** The lowest byte that is no longer as power-on, or firmware's own fill, left it. */
function lowestTouched(
  { chip }: Session,
  { start, end }: AddressRange,
  isBounded: boolean,
): number {
  const bytes = chip.bus.peekBytes(start, end - start);
  const isFilled = isBounded && bytes.subarray(0, PATTERN_BYTES).every((byte) => byte === bytes[0]);
  const untouched = isFilled ? bytes[0] : 0;
  let lowest = bytes.length;
  for (let i = lowest - 1; i >= 0 && (isBounded || lowest - i <= UNTOUCHED_BYTES); i--) {
    if (bytes[i] !== untouched) lowest = i;
  }
  // Whole words are pushed.
  return start + lowest - ((bytes.length - lowest) % 2 && lowest > 0 ? 1 : 0);
}

/** The RAM around `sp` that no variable has, and that lies above any other stack. */
function roomAround({ chip, symbols }: Session, sp: number, others: number[]): AddressRange {
  let { start, end } = chip.bus.regionAt(sp - 1) ?? { start: sp, end: sp };
  for (const { address, size, kind } of symbols.all) {
    if (kind !== 'object') continue;
    if (address + size <= sp) start = Math.max(start, address + size);
    else if (address >= sp) end = Math.min(end, address);
  }
  for (const other of others) if (other < sp) start = Math.max(start, other);
  return { start, end };
}

function arrayAround({ symbols }: Session, sp: number): AddressRange | undefined {
  const symbol = symbols.at(sp - 1);
  if (symbol?.kind !== 'object' || symbol.size === 0) return undefined;
  return { start: symbol.address, end: symbol.address + symbol.size };
}

/**
 * How deep each stack has been. That is exact where history can be replayed from a reset. Otherwise
 * it is read from RAM, which misses what was reserved but never written.
 */
export function measureStacks(session: Session): { stacks: StackUse[]; isExact: boolean } {
  const { cpu, checks } = session.chip;
  const { values, sawReset, isComplete } = collectVisits(session);
  const inUse = POINTERS.filter((pointer) => cpu.readRegister(pointer) !== 0);
  const bounded = [...checks.stacks];
  const isBounded = (sp: number): boolean => bounded.some((bounds) => holds(bounds, sp));
  for (const sp of inUse.map((pointer) => cpu.readRegister(pointer))) {
    const array = isBounded(sp) ? undefined : arrayAround(session, sp);
    if (array) bounded.push(array);
  }
  const least = (numbers: number[], start: number): number =>
    numbers.reduce((a, b) => Math.min(a, b), start);

  const stacks = bounded.map((bounds): StackUse => {
    const visited = [...values.isp, ...values.usp].filter((sp) => holds(bounds, sp));
    return {
      pointers: inUse.filter((pointer) => holds(bounds, cpu.readRegister(pointer))),
      bounds,
      top: bounds.end,
      lowest: least(visited, isComplete ? bounds.end : lowestTouched(session, bounds, true)),
    };
  });
  for (const pointer of inUse) {
    const sp = cpu.readRegister(pointer);
    if (isBounded(sp)) continue;
    const visited = [...values[pointer]];
    const others = [...values[pointer === 'isp' ? 'usp' : 'isp'], ...bounded.map(({ end }) => end)];
    const room = roomAround(session, sp, others);
    const highest = visited.reduce((a, b) => Math.max(a, b));
    const deepest = least(visited, sp);
    const below = { start: Math.min(room.start, deepest), end: deepest };
    stacks.push({
      pointers: [pointer],
      bounds: undefined,
      top: sawReset ? highest : Math.max(highest, room.end),
      lowest: isComplete ? deepest : lowestTouched(session, below, false),
    });
  }
  return { stacks, isExact: isComplete };
}
